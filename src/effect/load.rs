//! Loads an [`Effect`]. An edit changes the effect's text and loads it again in the same way, so an effect always
//! matches its source.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use serde_json::Value as Json;

use super::assets::{Assets, DistanceField, Mesh, Storage, Texture, VectorGrid, built_in, file};
use super::format::{Camera, Spec, published_schema};
use super::parse::source::{Source, Text};
use super::parse::{check, formulas, meshes, properties, resolve};
use super::population;
use super::value::Value;
use crate::error::{Error, Result};

const MOST_BYTES: u64 = 1 << 20;

/// A checked particle effect, with its textures and meshes. Clones share all of it.
///
/// ```
/// let mut effect = lutin::Effect::parse("format = 1\n[[emitter]]\nrate = 500\nlifetime = 2")?;
/// effect.set("emitter.0.lifetime", [2, 4])?;
/// assert_eq!(effect.population(), 1500);
/// # Ok::<(), lutin::Error>(())
/// ```
#[derive(Clone)]
pub struct Effect(pub(super) Arc<Loaded>);

pub(super) struct Loaded {
    origin: Origin,
    pub source: Source,
    /// Every key's value, defaults included.
    pub values: Json,
    pub leaves: check::Leaves,
    pub spec: Spec,
    pub assets: Assets,
    /// The proportions that `set_population` scales. They are kept across calls, so its rounding does not accumulate.
    pub shares: Vec<population::Share>,
}

#[derive(Clone)]
struct Origin {
    name: String,
    storage: Storage,
    file: Option<PathBuf>,
}

impl Loaded {
    fn new(origin: Origin, text: Text, cache: &Assets) -> Result<Self> {
        let label = origin.file.as_ref().map_or_else(|| origin.name.clone(), |file| file.display().to_string());
        if text.content.len() as u64 > MOST_BYTES {
            return Err(Error::input(format!("{label}: {}", file::too_large(MOST_BYTES))));
        }
        let (source, mut written) = Source::parse(&label, text)?;
        let located = |diagnostic| source.error(diagnostic);
        let property_uses = properties::substitute(&mut written).map_err(located)?;
        let (mut values, mut leaves) = check::check(&written).map_err(located)?;
        let mut spec = Spec::deserialize(&values).map_err(|error| Error::input(format!("{label}: {error}")))?;
        properties::bind(&mut spec, &property_uses);
        resolve::resolve(&mut spec, &source).map_err(located)?;
        formulas::compile(&mut spec).map_err(located)?;
        let folder = origin.file.as_ref().and_then(|file| file.parent()).unwrap_or("".as_ref());
        let assets = Assets::load(&spec, &origin.storage, folder, cache).map_err(located)?;
        meshes::resolve(&mut spec, &mut values, &source, &assets);
        resolve::record_defaults(&spec, &mut values);
        properties::restore_names(&spec, &property_uses, &mut values, &mut leaves);
        resolve::apply_looks(&mut spec);
        Ok(Self { shares: population::shares(&spec.emitters), origin, source, values, leaves, spec, assets })
    }
}

impl Effect {
    /// Reads an effect file, and the textures and meshes that it names relative to itself.
    ///
    /// # Errors
    /// For the first mistake found, as `file:line: key: problem; remedy`. In a formula, it is `file:line:column:`.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_in(Storage::Disk, path.as_ref())
    }

    /// Like [`load`](Self::load), for files in memory or in an archive. Nothing is read from the disk.
    ///
    /// `read` is asked for `path`, and then for each file that the effect names, relative to that. Each name has
    /// forward slashes and keeps its letter case. It has no `.`, and `..` only at its start, if the effect points above
    /// its root. The effect keeps `read`, for an edit that names another file.
    ///
    /// ```
    /// let files = [
    ///     ("effects/dust.toml", "format = 1\n[[emitter]]\nshape = { kind = 'mesh', file = '../meshes/floor.obj' }"),
    ///     ("meshes/floor.obj", "v 0 0 0\nv 1 0 0\nv 0 0 1\nf 1 2 3"),
    /// ];
    /// let effect = lutin::Effect::load_from("effects/dust.toml", move |name| {
    ///     let (_, contents) = files.iter().find(|(known, _)| *known == name).ok_or(std::io::ErrorKind::NotFound)?;
    ///     Ok(contents.as_bytes().to_vec())
    /// })?;
    /// assert_eq!(effect.name(), "dust");
    /// # Ok::<(), lutin::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`load`](Self::load).
    pub fn load_from(
        path: &str,
        read: impl Fn(&str) -> std::io::Result<Vec<u8>> + Send + Sync + 'static,
    ) -> Result<Self> {
        let storage = Storage::archive(read);
        let path = storage.locate("".as_ref(), path);
        Self::load_in(storage, &path)
    }

    fn load_in(storage: Storage, path: &Path) -> Result<Self> {
        let text = storage.read(path, MOST_BYTES).and_then(|bytes| file::decode(&bytes));
        let text = text.map_err(|problem| Error::input(format!("{}: {problem}", path.display())))?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
        Self::new(Origin { name, storage, file: Some(path.into()) }, &text)
    }

    /// Reads an effect from text. It is named `effect`, and its paths are relative to the working directory.
    ///
    /// # Errors
    /// As for [`load`](Self::load).
    pub fn parse(text: &str) -> Result<Self> {
        Self::new(Origin { name: "effect".into(), storage: Storage::Disk, file: None }, text)
    }

    /// One of the effects that come with Lutin, by its name in any letter case.
    ///
    /// # Errors
    /// If the name is not among [`built_in_names`](Self::built_in_names).
    pub fn built_in(name: &str) -> Result<Self> {
        let (name, text) = built_in::find("effect", name, built_in::EFFECTS).map_err(Error::input)?;
        Self::new(Origin { name: name.into(), storage: Storage::Disk, file: None }, text)
    }

    /// The names of the effects that come with Lutin.
    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        built_in::EFFECTS.iter().map(|&(name, _)| name)
    }

    /// The JSON Schema of effect files, for completion and checks in an editor.
    pub fn json_schema() -> String {
        format!("{:#}\n", published_schema())
    }

    /// The built-in name, or the file's name without its extension.
    pub fn name(&self) -> &str {
        &self.0.origin.name
    }

    /// The file's `description`, which may be empty.
    pub fn description(&self) -> &str {
        &self.spec().description
    }

    /// The view that the effect opens with.
    pub fn camera(&self) -> Camera {
        self.spec().camera
    }

    /// The text of the effect with every edit made, and its comments and line endings kept.
    pub fn source(&self) -> &str {
        &self.0.source.text
    }

    /// The files to watch for changes: the effect's own, if it has one, then its textures, meshes and vector fields.
    /// After [`load_from`](Self::load_from), these are the names that were read.
    pub fn files(&self) -> Vec<PathBuf> {
        self.0.origin.file.iter().chain(self.0.assets.files()).cloned().collect()
    }

    /// The number of particles expected to be alive once the effect has settled, sub-emitters included.
    ///
    /// Bursts are counted just after one, and births that stop are counted at their peak. Collisions cannot be
    /// foreseen, so `die_after` is left out, and a particle is taken to have four impacts. The effect's own
    /// `[[instances]]` are all counted.
    pub fn population(&self) -> u64 {
        population::population(&self.spec().emitters, &self.spec().instances)
    }

    /// The seconds that the effect takes to reach its [`population`](Self::population).
    pub fn settle_time(&self) -> f32 {
        population::settle_time(&self.spec().emitters)
    }

    pub(crate) fn spec(&self) -> &Spec {
        &self.0.spec
    }

    /// An effect with no emitters, which no file can describe. It is what `Renderer::effect` gives in an empty one.
    pub(crate) fn blank() -> Result<Self> {
        let origin = Origin { name: "empty".into(), storage: Storage::Disk, file: None };
        let text = Text { content: "format = 1\n[[emitter]]\ncapacity = 1\n".into(), is_edited: false };
        let mut loaded = Loaded::new(origin, text, &Assets::default())?;
        loaded.spec.emitters.clear();
        loaded.shares.clear();
        Ok(Self(Arc::new(loaded)))
    }

    /// Panics unless the spec names this texture.
    pub(crate) fn texture(&self, name: &str) -> &Arc<Texture> {
        &self.0.assets.textures[name].value
    }

    /// Panics unless the spec names this mesh.
    pub(crate) fn mesh(&self, file: &str) -> &Arc<Mesh> {
        &self.0.assets.meshes[file].value
    }

    /// Panics unless the spec has this mesh collider.
    pub(crate) fn field(&self, file: &str, resolution: u32) -> &Arc<DistanceField> {
        &self.0.assets.fields[&(file.into(), resolution)]
    }

    /// Panics unless the spec names this vector field.
    pub(crate) fn vector_grid(&self, file: &str) -> &Arc<VectorGrid> {
        &self.0.assets.vector_grids[file].value
    }

    fn new(origin: Origin, text: &str) -> Result<Self> {
        let text = Text { content: text.trim_start_matches('\u{feff}').into(), is_edited: false };
        Ok(Self(Arc::new(Loaded::new(origin, text, &Assets::default())?)))
    }

    pub(super) fn edited(&self, edits: &[(String, Value)]) -> Result<Loaded> {
        self.with_text(self.0.source.edited(edits))
    }

    pub(super) fn with_text(&self, content: String) -> Result<Loaded> {
        Loaded::new(self.0.origin.clone(), Text { content, is_edited: true }, &self.0.assets)
    }
}

impl fmt::Debug for Effect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Effect").field("name", &self.name()).field("spec", self.spec()).finish_non_exhaustive()
    }
}
