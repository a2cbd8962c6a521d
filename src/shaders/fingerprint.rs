//! Tells whether a shader must be compiled again. `build.rs` and shader reloading share it.

use std::{
    collections::BTreeMap,
    fs,
    hash::{DefaultHasher, Hash, Hasher},
    path::Path,
};

/// It holds the compiler's options.
const COMPILER: &str = include_str!("compile.rs");

/// A hash of all that `folder/name` is compiled from. `interface` is the text of `interface.glsl`.
pub fn fingerprint(folder: &Path, name: &str, interface: &str) -> u64 {
    let (mut texts, mut hasher) = (BTreeMap::new(), DefaultHasher::new());
    read_with_includes(folder, name, &mut texts);
    (COMPILER, interface, texts).hash(&mut hasher);
    hasher.finish()
}

fn read_with_includes(folder: &Path, name: &str, texts: &mut BTreeMap<String, String>) {
    if texts.contains_key(name) {
        return;
    }
    let text = fs::read_to_string(folder.join(name)).unwrap_or_default();
    texts.insert(name.into(), text.clone());
    for line in text.lines().filter(|line| line.contains('#') && line.contains("include")) {
        line.split(['"', '<', '>']).nth(1).into_iter().for_each(|name| read_with_includes(folder, name, texts));
    }
}
