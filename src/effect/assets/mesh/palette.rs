//! Gathers what a mesh's colours need from outside its file, within limits, and notes whatever cannot be read.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Vec2, Vec4};

use super::triangles::{MOST_BYTES, Mesh};
use crate::effect::assets::texture::Texture;
use crate::effect::assets::{file, storage::Storage};
use crate::effect::format::LARGEST;

pub const MOST_TEXTURES: usize = 16;
/// A larger texture is shrunk, so that all of a mesh's together take at most 256 MiB.
pub const LARGEST_SIDE: u32 = 2048;
/// Damaged images take time too, so the attempts are limited as well as the textures.
const MOST_IMAGES_TRIED: usize = 2 * MOST_TEXTURES;
const MOST_FILES_TRIED: usize = 256;
const MOST_NAME_BYTES: usize = 4096;
pub const MOST_SENTENCES: usize = 20;

/// Whether a material lets its texture's alpha count.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Opacity {
    FromAlpha,
    Opaque,
}

pub struct Palette<'a> {
    pub storage: &'a Storage,
    /// The folder of the mesh's own file.
    pub folder: &'a Path,
    /// Every file that has been read.
    pub files: Vec<PathBuf>,
    files_tried: usize,
    images_tried: usize,
    textures: Vec<Arc<Texture>>,
    texture_of_file: HashMap<(PathBuf, Opacity), u8>,
    left_out: Vec<String>,
}

impl<'a> Palette<'a> {
    /// For the mesh in the file at `path`.
    pub fn new(storage: &'a Storage, path: &'a Path) -> Self {
        Self {
            storage,
            folder: path.parent().unwrap_or(path),
            files: vec![path.to_owned()],
            files_tried: 0,
            images_tried: 0,
            textures: Vec::new(),
            texture_of_file: HashMap::new(),
            left_out: Vec::new(),
        }
    }

    /// Notes that the `noun` with this `name` cannot be used. `problem` ends with its own remedy.
    pub fn leave_out(&mut self, noun: &str, name: &str, problem: &str) {
        let name: String = name.chars().filter(|letter| !letter.is_control()).take(100).collect();
        // An error from a program's own archive has no remedy.
        let remedy = if problem.contains("; ") { "" } else { "; check the file" };
        self.note(format!("its {noun} `{name}` is left out: {problem}{remedy}"));
    }

    /// Each sentence is recorded once.
    pub fn note(&mut self, sentence: String) {
        if self.left_out.len() < MOST_SENTENCES && !self.left_out.contains(&sentence) {
            self.left_out.push(sentence);
        }
    }

    /// The path and bytes of the file that `name` names from `folder`.
    pub fn read(&mut self, folder: &Path, name: &str, limit: u64) -> Result<(PathBuf, Vec<u8>), String> {
        if name.len() > MOST_NAME_BYTES {
            return Err(file::NOT_FOUND.into());
        }
        self.files_tried += 1;
        if self.files_tried > MOST_FILES_TRIED {
            return Err("the mesh names too many files; merge its materials".into());
        }
        let path = self.storage.locate(folder, name);
        match self.storage.read(&path, limit) {
            Ok(bytes) => {
                if !self.files.contains(&path) {
                    self.files.push(path.clone());
                }
                Ok((path, bytes))
            }
            // Exporters write paths of their own machine, and the file is then usually shipped beside the mesh.
            Err(problem) => match name.rsplit_once(['/', '\\']) {
                Some((_, last)) if problem == file::NOT_FOUND => self.read(folder, last, limit).or(Err(problem)),
                _ => Err(problem),
            },
        }
    }

    /// The index of the texture in the file that `name` names from `folder`.
    pub fn texture_in_file(&mut self, folder: &Path, name: &str, opacity: Opacity) -> Result<u8, String> {
        let key = (folder.join(name), opacity);
        if let Some(&index) = self.texture_of_file.get(&key) {
            return Ok(index);
        }
        self.check_room()?;
        let (path, bytes) = self.read(folder, name, MOST_BYTES)?;
        // Two names may lead to one file.
        let known = self.texture_of_file.get(&(path.clone(), opacity)).copied();
        let index = known.map_or_else(|| self.texture_in_bytes(&bytes, opacity), Ok)?;
        self.texture_of_file.extend([(key, index), ((path, opacity), index)]);
        Ok(index)
    }

    /// Decodes an image, and returns its index among the textures.
    pub fn texture_in_bytes(&mut self, bytes: &[u8], opacity: Opacity) -> Result<u8, String> {
        self.check_room()?;
        self.images_tried += 1;
        let mut texture = Texture::decode(bytes)?;
        if opacity == Opacity::Opaque {
            texture = texture.without_alpha();
        }
        if texture.is_high_dynamic_range() || texture.size().iter().any(|&side| side > LARGEST_SIDE) {
            let (size, texels) = texture.srgb_texels(LARGEST_SIDE);
            texture = Texture::from_srgb(size.into(), texels);
        }
        self.textures.push(Arc::new(texture));
        Ok(self.textures.len() as u8 - 1)
    }

    fn check_room(&self) -> Result<(), String> {
        if self.textures.len() < MOST_TEXTURES && self.images_tried < MOST_IMAGES_TRIED {
            return Ok(());
        }
        Err(format!("a mesh may have {MOST_TEXTURES} textures; bake them into fewer"))
    }

    /// Gives a painted `mesh` its textures and its sentences, and returns every file that has been read.
    ///
    /// Parsers pass on an unreadable colour or UV as NaN, and it is replaced here.
    pub fn finish(mut self, mesh: &mut Mesh) -> Vec<PathBuf> {
        if !mesh.colors.iter().all(|color| color.is_finite()) {
            self.note("its colours that are not numbers are left white; export it again".into());
        }
        for color in &mut mesh.colors {
            *color = if color.is_finite() { color.clamp(Vec4::ZERO, Vec4::ONE) } else { Vec4::ONE };
        }
        let is_usable = |uv: &Vec2| uv.abs().cmple(Vec2::splat(LARGEST as f32)).all();
        if !mesh.uvs.iter().all(is_usable) {
            self.note(format!("its UVs that are not numbers within {LARGEST} of zero are left out; export it again"));
        }
        mesh.uvs.iter_mut().filter(|uv| !is_usable(uv)).for_each(|uv| *uv = Vec2::ZERO);
        if !mesh.uvs.is_empty() {
            mesh.textures = self.textures;
        }
        mesh.colors_left_out = self.left_out;
        self.files
    }
}

/// The problem with a texture on a part that has nowhere to put it.
pub const LACKS_UVS: &str = "a part that uses it has no UVs; export the mesh with UVs";
