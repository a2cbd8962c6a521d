//! Finds and loads every asset that an effect names.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::distance_field::DistanceField;
use super::interning::Interner;
use super::mesh::{self, Mesh};
use super::storage::Storage;
use super::texture::Texture;
use super::vector_grid::VectorGrid;
use super::{built_in, file};
use crate::effect::diagnostic::Diagnostic;
use crate::effect::format::{Geometry, Modifier, Shape, Spec, Sprite};

static TEXTURES: Interner<Texture> = Interner::new();
static MESHES: Interner<Mesh> = Interner::new();
static FIELDS: Interner<DistanceField> = Interner::new();
static VECTOR_GRIDS: Interner<VectorGrid> = Interner::new();

#[derive(Default)]
pub struct Assets {
    pub textures: BTreeMap<String, Asset<Texture>>,
    pub meshes: BTreeMap<String, Asset<Mesh>>,
    pub fields: BTreeMap<(String, u32), Arc<DistanceField>>,
    pub vector_grids: BTreeMap<String, Asset<VectorGrid>>,
}

pub struct Asset<T> {
    pub value: Arc<T>,
    files: Vec<PathBuf>,
}

impl Assets {
    /// Loads what `spec` names, in all of its looks, unless `cache` already holds it.
    pub fn load(spec: &Spec, storage: &Storage, folder: &Path, cache: &Self) -> Result<Self, Diagnostic> {
        let mut assets = Self::default();
        for (key, name) in texture_uses(spec) {
            let added =
                add(&mut assets.textures, &cache.textures, &TEXTURES, name, || load_texture(storage, folder, name));
            added.map_err(|problem| Diagnostic::new(key, problem))?;
        }
        for (key, name, role) in mesh_uses(spec) {
            let added = add(&mut assets.meshes, &cache.meshes, &MESHES, name, || load_mesh(storage, folder, name));
            let added = added.and_then(|()| role.check(name, &assets.meshes[name].value));
            added.map_err(|problem| Diagnostic::new(key, problem))?;
        }
        for (key, name) in vector_field_uses(spec) {
            let load = || load_vector_grid(storage, folder, name);
            add(&mut assets.vector_grids, &cache.vector_grids, &VECTOR_GRIDS, name, load)
                .map_err(|it| Diagnostic::new(key, it))?;
        }
        for (i, collider) in spec.colliders.iter().enumerate() {
            let Geometry::Mesh { file, resolution, .. } = &collider.geometry else { continue };
            let id = (file.clone(), *resolution);
            let field = match assets.fields.get(&id).or(cache.fields.get(&id)) {
                Some(field) => field.clone(),
                None => DistanceField::bake(&assets.meshes[file].value, *resolution)
                    .map(|field| FIELDS.intern(field))
                    .map_err(|problem| Diagnostic::new(format!("collider.{i}.resolution"), problem))?,
            };
            assets.fields.insert(id, field);
        }
        Ok(assets)
    }

    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        let textures: BTreeSet<_> = self.textures.values().flat_map(|asset| &asset.files).collect();
        let meshes: BTreeSet<_> = self.meshes.values().flat_map(|asset| &asset.files).collect();
        let grids: BTreeSet<_> = self.vector_grids.values().flat_map(|asset| &asset.files).collect();
        textures.into_iter().chain(meshes).chain(grids)
    }
}

fn add<T: PartialEq>(
    assets: &mut BTreeMap<String, Asset<T>>,
    cache: &BTreeMap<String, Asset<T>>,
    interner: &Interner<T>,
    name: &str,
    load: impl FnOnce() -> Result<(T, Vec<PathBuf>), String>,
) -> Result<(), String> {
    let (value, files) = match assets.get(name).or(cache.get(name)) {
        Some(asset) => (asset.value.clone(), asset.files.clone()),
        None => load().map(|(value, files)| (interner.intern(value), files))?,
    };
    assets.insert(name.into(), Asset { value, files });
    Ok(())
}

/// The key of each `sprite` table, in all looks, with that table.
fn sprites(spec: &Spec) -> impl Iterator<Item = (String, &Sprite)> {
    spec.emitters.iter().enumerate().flat_map(|(i, emitter)| {
        let of_look = move |(j, sprite)| Some((format!("emitter.{i}.look.{j}.sprite"), sprite?));
        let looks = emitter.looks.iter().map(|look| look.sprite.as_ref()).enumerate().filter_map(of_look);
        std::iter::once((format!("emitter.{i}.sprite"), &emitter.sprite)).chain(looks)
    })
}

/// Each key that names a texture, with that name.
fn texture_uses(spec: &Spec) -> impl Iterator<Item = (String, &str)> {
    let of_sprites = sprites(spec).flat_map(|(key, sprite)| {
        [(format!("{key}.texture"), &sprite.texture), (format!("{key}.normal_map"), &sprite.normal_map)]
    });
    let strips = spec.emitters.iter().enumerate().filter_map(|(i, emitter)| Some((i, emitter.strip()?)));
    let of_strips = strips.map(|(i, strip)| (format!("emitter.{i}.{}.texture", strip.key), strip.texture));
    of_sprites.map(|(key, name)| (key, name.as_deref())).chain(of_strips).filter_map(|(key, name)| Some((key, name?)))
}

/// Each key that names a vector field, with that name.
fn vector_field_uses(spec: &Spec) -> impl Iterator<Item = (String, &str)> {
    let lists = spec.emitters.iter().enumerate().flat_map(|(i, emitter)| {
        let looks = emitter.looks.iter().enumerate();
        let looks = looks.map(move |(j, look)| (format!("emitter.{i}.look.{j}"), &look.modifiers));
        std::iter::once((format!("emitter.{i}"), &emitter.modifiers)).chain(looks)
    });
    lists.flat_map(|(owner, modifiers)| {
        modifiers.iter().enumerate().filter_map(move |(index, modifier)| match modifier {
            Modifier::VectorField { file, .. } => Some((format!("{owner}.modifier.{index}.file"), file.as_str())),
            _ => None,
        })
    })
}

/// What an effect uses a mesh for.
#[derive(Clone, Copy)]
pub enum Role {
    EmitterShape,
    /// A collider, a solid or a particle.
    Surface,
}

impl Role {
    fn check(self, name: &str, mesh: &Mesh) -> Result<(), String> {
        match self {
            Self::Surface if mesh.is_point_cloud() => {
                Err(format!("{name} is a point cloud, which can only be an emitter's shape; export it with faces"))
            }
            _ => Ok(()),
        }
    }
}

/// Each key that names a mesh, with that name.
pub fn mesh_uses(spec: &Spec) -> impl Iterator<Item = (String, &str, Role)> {
    let shapes = spec.emitters.iter().enumerate().filter_map(|(i, emitter)| match &emitter.shape {
        Shape::Mesh { file, .. } => Some((format!("emitter.{i}.shape.file"), file.as_str(), Role::EmitterShape)),
        _ => None,
    });
    let colliders = spec.colliders.iter().enumerate().map(|(i, collider)| ("collider", i, &collider.geometry));
    let solids = spec.solids.iter().enumerate().map(|(i, solid)| ("solid", i, &solid.geometry));
    let particles = sprites(spec).filter_map(|(key, it)| Some((key + ".mesh", it.mesh.as_deref()?, Role::Surface)));
    shapes.chain(particles).chain(colliders.chain(solids).filter_map(|(list, i, geometry)| match geometry {
        Geometry::Mesh { file, .. } => Some((format!("{list}.{i}.file"), file.as_str(), Role::Surface)),
        _ => None,
    }))
}

/// Why the file `name` could not be loaded. If there is none, the user may have meant one of the `built_ins`.
fn explain<T: Copy>(name: &str, path: &Path, problem: &str, built_ins: &[(&'static str, T)]) -> String {
    match built_in::find("", name, built_ins) {
        Ok((known, _)) if problem == file::NOT_FOUND => {
            format!("{name}: no such file; did you mean `builtin:{known}`?")
        }
        _ => format!("{}: {problem}", path.display()),
    }
}

fn load_texture(storage: &Storage, folder: &Path, name: &str) -> Result<(Texture, Vec<PathBuf>), String> {
    if let Some(name) = built_in::name_in(name) {
        return Ok((Texture::decode(built_in::find("texture", name, built_in::SPRITES)?.1)?, Vec::new()));
    }
    let path = storage.locate(folder, name);
    let texture = storage.read(&path, Texture::MOST_BYTES).and_then(|bytes| Texture::decode(&bytes));
    Ok((texture.map_err(|problem| explain(name, &path, &problem, built_in::SPRITES))?, vec![path]))
}

fn load_mesh(storage: &Storage, folder: &Path, name: &str) -> Result<(Mesh, Vec<PathBuf>), String> {
    if let Some(name) = built_in::name_in(name) {
        return Ok((built_in::find("mesh", name, mesh::BUILT_IN)?.1(), Vec::new()));
    }
    let path = storage.locate(folder, name);
    mesh::load(storage, &path).map_err(|problem| explain(name, &path, &problem, mesh::BUILT_IN))
}

fn load_vector_grid(storage: &Storage, folder: &Path, name: &str) -> Result<(VectorGrid, Vec<PathBuf>), String> {
    let path = storage.locate(folder, name);
    let text = storage.read(&path, VectorGrid::MOST_BYTES).and_then(|bytes| file::decode(&bytes));
    let grid = text.and_then(|text| VectorGrid::parse(&text));
    Ok((grid.map_err(|problem| format!("{}: {problem}", path.display()))?, vec![path]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::effect::{Alpha, Effect, Sheet};

    #[test]
    fn edits_reuse_what_is_loaded() {
        let text = r#"format = 1
            emitter = [{ look = [{ name = "a" }, { name = "b", sprite = { texture = "builtin:spark" } }] }]
            collider = [{ kind = "mesh", file = "builtin:torus", resolution = 8 }]"#;
        let before = Effect::parse(text).unwrap();
        let mut after = before.clone();
        after.set("emitter.0.use_look", "b").unwrap();
        assert!(Arc::ptr_eq(before.texture("builtin:spark"), after.texture("builtin:spark")));
        assert!(Arc::ptr_eq(before.mesh("builtin:torus"), after.mesh("builtin:torus")));
        assert!(Arc::ptr_eq(before.field("builtin:torus", 8), after.field("builtin:torus", 8)));
        assert_eq!(after.0.assets.textures.len(), 1);
    }

    #[test]
    fn every_built_in_sprite_shows_something() {
        for (name, bytes) in built_in::SPRITES {
            let texture = &Texture::decode(bytes).unwrap();
            let alpha = Alpha { mode: texture.alpha_mode(), from_brightness: false };
            assert_ne!(Sheet { texture, grid: [1, 1], alpha }.outline(0, 0.0), [0.0; 8], "{name}");
        }
    }
}
