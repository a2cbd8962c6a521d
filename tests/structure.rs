//! The shape of the source, as `docs/architecture.md` describes it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use syn::visit::{self, Visit};
use syn::{Item, UseTree};

/// A module's path from its crate's root, such as `["vulkan", "barriers", "planner"]`.
type ModulePath = Vec<String>;

/// What one source file says, apart from its tests.
#[derive(Default)]
struct Module {
    /// Every path that it writes, in `use` items and in code.
    paths: Vec<Vec<String>>,
    /// The paths that its `use` items bring in, by the name that each gets.
    imports: BTreeMap<String, Vec<String>>,
    /// The modules from which it brings in every name.
    globs: Vec<Vec<String>>,
    /// Whether it holds anything but `mod` and `use` items.
    has_code: bool,
}

impl Module {
    fn add_imports(&mut self, tree: &UseTree, mut path: Vec<String>) {
        let (item, name) = match tree {
            UseTree::Path(tree) => {
                path.push(tree.ident.to_string());
                return self.add_imports(&tree.tree, path);
            }
            UseTree::Group(group) => return group.items.iter().for_each(|tree| self.add_imports(tree, path.clone())),
            UseTree::Glob(_) => return self.globs.push(path),
            UseTree::Name(tree) => (tree.ident.to_string(), tree.ident.to_string()),
            UseTree::Rename(tree) => (tree.ident.to_string(), tree.rename.to_string()),
        };
        if item != "self" {
            path.push(item);
        }
        let name = if name == "self" { path.last().unwrap().clone() } else { name };
        self.paths.push(path.clone());
        self.imports.insert(name, path);
    }
}

impl Visit<'_> for Module {
    fn visit_item(&mut self, item: &Item) {
        match item {
            Item::Use(item) => self.add_imports(&item.tree, Vec::new()),
            Item::Mod(_) => {}
            _ => {
                self.has_code = true;
                visit::visit_item(self, item);
            }
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

struct Crate(BTreeMap<ModulePath, Module>);

impl Crate {
    fn read(folder: &str) -> Self {
        let root = repository().join(folder);
        let mut modules = BTreeMap::new();
        for file in files_in(&root).into_iter().filter(|file| file.extension().is_some_and(|it| it == "rs")) {
            let relative = file.strip_prefix(&root).unwrap().with_extension("");
            let mut path: ModulePath = relative.iter().map(|part| part.to_string_lossy().into_owned()).collect();
            path.retain(|part| !["mod", "lib", "main"].contains(&part.as_str()));
            if !path.iter().any(|part| ["bin", "tests", "testing"].contains(&part.as_str())) {
                let mut module = Module::default();
                module.visit_file(&syn::parse_file(&fs::read_to_string(file).unwrap()).unwrap());
                modules.insert(path, module);
            }
        }
        Self(modules)
    }

    /// The module that defines what `path` names in `from`, found through any re-exports. `None` for other crates.
    fn resolve(&self, from: &ModulePath, path: &[String]) -> Option<ModulePath> {
        let Some((first, rest)) = path.split_first() else { return Some(from.clone()) };
        let child = [from.as_slice(), std::slice::from_ref(first)].concat();
        match first.as_str() {
            "crate" => self.resolve(&Vec::new(), rest),
            "self" => self.resolve(from, rest),
            "super" => self.resolve(&from[..from.len() - 1].to_vec(), rest),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest),
            _ => match self.0[from].imports.get(first) {
                Some(import) if import[0] != *first => self.resolve(from, &[import, rest].concat()),
                _ => Some(from.clone()),
            },
        }
    }

    /// For each file that holds code, the other files whose code it names.
    fn dependencies(&self) -> BTreeMap<ModulePath, BTreeSet<ModulePath>> {
        let used_by = |from: &ModulePath| {
            let Module { paths, globs, .. } = &self.0[from];
            let used = paths.iter().chain(globs).filter_map(|path| self.resolve(from, path));
            used.filter(|module| module != from && self.0[module].has_code).collect()
        };
        self.0.iter().filter(|(_, module)| module.has_code).map(|(path, _)| (path.clone(), used_by(path))).collect()
    }

    /// The files that are part of a cycle of imports, or lie between two cycles.
    fn files_in_cycles(&self) -> Vec<String> {
        let mut graph = self.dependencies();
        loop {
            let before = graph.clone();
            graph.retain(|file, used| {
                let uses_another = used.iter().any(|other| before.contains_key(other));
                uses_another && before.values().any(|used| used.contains(file))
            });
            if graph.len() == before.len() {
                return graph.keys().map(|path| path.join("::")).collect();
            }
        }
    }
}

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

/// The names in a folder, without their extensions.
fn names_in(folder: &Path) -> BTreeSet<String> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.map(|path| path.file_stem().unwrap().to_string_lossy().into_owned()).collect()
}

#[test]
fn no_files_import_each_other() {
    for folder in ["src", "src/bin/lutin"] {
        assert_eq!(Crate::read(folder).files_in_cycles(), [""; 0], "in {folder}");
    }
}

#[test]
fn a_cycle_through_a_re_export_is_found() {
    let module = |(path, source): (&str, &str)| {
        let mut module = Module::default();
        module.visit_file(&syn::parse_file(source).unwrap());
        (path.split_whitespace().map(String::from).collect(), module)
    };
    let files = [
        ("", "mod a; mod b; mod c; pub use b::B;"),
        ("a", "use crate::B; pub struct A(B);"),
        ("b", "pub struct B(Box<super::a::A>);"),
        ("c", "pub struct C(crate::a::A);"),
    ];
    assert_eq!(Crate(files.map(module).into()).files_in_cycles(), ["a", "b"]);
}

#[test]
fn the_vulkan_layer_knows_nothing_of_the_engine() {
    for (file, used) in Crate::read("src").dependencies() {
        if file.first().is_some_and(|layer| layer == "vulkan") {
            for other in used {
                assert!(["vulkan", "error", "mutex"].contains(&other[0].as_str()), "{file:?} uses {other:?}");
            }
        }
    }
    for file in files_in(&repository().join("src/vulkan")) {
        let text = fs::read_to_string(&file).unwrap().to_lowercase();
        for word in ["particle", "emitter", "sprite"] {
            assert!(!text.contains(word), "{} speaks of a {word}", file.display());
        }
    }
}

#[test]
fn every_cpu_twin_has_the_path_of_its_shader() {
    let twins = repository().join("src/cpu");
    for folder in fs::read_dir(&twins).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()) {
        let shaders = names_in(&repository().join("shaders").join(folder.strip_prefix(&twins).unwrap()));
        for twin in names_in(&folder).into_iter().filter(|name| name != "mod") {
            assert!(shaders.contains(&twin), "{}: no shader is called `{twin}`", folder.display());
        }
    }
}

/// The anchors that GitHub gives a page's headings: in lower case, with a hyphen for each space and no other
/// punctuation but `-` and `_`. One that is taken gets a number.
fn anchors_of(page: &str) -> Vec<String> {
    let (mut anchors, mut is_code) = (Vec::new(), false);
    for line in page.lines() {
        is_code ^= line.trim_start().starts_with("```");
        let title = line.trim_start_matches('#');
        if is_code || !line.starts_with('#') || !title.starts_with(' ') {
            continue;
        }
        // A link counts as its label.
        let parts = title.trim().split("](").enumerate();
        let shown = parts.map(|(index, part)| part.split_once(')').filter(|_| index > 0).map_or(part, |it| it.1));
        let mut plain = String::from_iter(shown).to_lowercase().replace(' ', "-");
        plain.retain(|letter| letter.is_alphanumeric() || "-_".contains(letter));
        let mut choices = std::iter::once(plain.clone()).chain((1..).map(|number| format!("{plain}-{number}")));
        anchors.push(choices.find(|choice| !anchors.contains(choice)).unwrap());
    }
    anchors
}

#[test]
fn headings_get_the_anchors_that_github_gives_them() {
    let page = "# One, `two_2` & [three](a.md) (3)\n```sh\n# code\n```\n#text\n## Step-by-step\n### Step by step";
    assert_eq!(anchors_of(page), ["one-two_2--three-3", "step-by-step", "step-by-step-1"]);
}

#[test]
fn every_link_from_the_manual_leads_to_a_file_and_to_its_heading() {
    let pages = files_in(&repository().join("docs")).into_iter().chain([repository().join("README.md")]);
    let mut dead = Vec::new();
    for page in pages.filter(|page| page.extension().is_some_and(|it| it == "md")) {
        for after_label in fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let target = after_label.split(')').next().unwrap();
            // A package leaves out the pictures, and the packages within it.
            if ["https:", "images/", "benches/hanabi", "examples/wgpu"].iter().any(|part| target.contains(part)) {
                continue;
            }
            let (file, anchor) = target.split_once('#').map_or((target, None), |(file, anchor)| (file, Some(anchor)));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has = |anchor| anchors_of(&fs::read_to_string(&file).unwrap()).iter().any(|it| it == anchor);
            if !(file.exists() && anchor.is_none_or(has)) {
                dead.push(format!("{}: {target}", page.display()));
            }
        }
    }
    assert!(dead.is_empty(), "{dead:#?}");
}

#[test]
fn every_shader_folder_has_the_name_of_its_pass() {
    let passes = names_in(&repository().join("src/passes"));
    let shared_by_passes = ["algorithms", "common", "particle"];
    for folder in names_in(&repository().join("shaders")) {
        assert!(passes.contains(&folder) || shared_by_passes.contains(&folder.as_str()), "shaders/{folder}");
    }
}
