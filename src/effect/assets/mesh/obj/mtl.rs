//! The diffuse colour and texture of each material in an OBJ file's MTL libraries.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::rc::Rc;

use glam::{Affine2, Vec2, Vec3, Vec4};

use crate::effect::assets::file;
use crate::effect::assets::mesh::palette::Palette;

/// For all of a mesh's libraries together. A material takes a few hundred bytes.
const MOST_BYTES: u64 = 8 << 20;
const MOST_MATERIALS: usize = 65_536;

#[derive(Default)]
pub struct Material {
    /// `Kd`. The format names no colour space. It is a reflectance, which Blender writes as linear.
    color: Option<Vec4>,
    pub map: Option<Map>,
}

impl Material {
    /// Maya writes black for a colour that a texture replaces.
    pub fn color(&self) -> Option<Vec4> {
        self.color.filter(|&color| self.map.is_none() || color != Vec4::W)
    }
}

/// `map_Kd`.
pub struct Map {
    /// The folder of the library.
    pub folder: Rc<Path>,
    pub name: String,
    /// From the options `-s` and `-o`.
    pub transform: Affine2,
}

#[derive(Default)]
pub struct Libraries {
    pub materials: Vec<Material>,
    index_of: HashMap<String, usize>,
    bytes_read: u64,
    is_incomplete: bool,
}

impl Libraries {
    /// Each of `statements` is what follows an `mtllib`.
    pub fn read(statements: &[&str], palette: &mut Palette) -> Self {
        let (mut libraries, mut tried) = (Self::default(), HashSet::new());
        for &statement in statements {
            // The format parts several names with spaces, but exporters also write one name that has spaces.
            let Err(problem) = libraries.read_once(statement, &mut tried, palette) else { continue };
            let names = without_comment(statement).split_whitespace();
            let is_list = names.clone().all(|name| name.to_ascii_lowercase().ends_with(".mtl"));
            if !is_list || names.clone().count() < 2 {
                libraries.leave_out(statement, &problem, palette);
                continue;
            }
            for name in names {
                if let Err(problem) = libraries.read_once(name, &mut tried, palette) {
                    libraries.leave_out(name, &problem, palette);
                }
            }
        }
        libraries
    }

    /// The index of the material that `usemtl name` chooses.
    pub fn find(&self, name: &str, palette: &mut Palette) -> Option<usize> {
        let index = self.index_of.get(name).or_else(|| self.index_of.get(without_comment(name)));
        // Exporters write these names for a face without a material.
        if index.is_none() && !self.is_incomplete && !["", "None", "(null)"].contains(&name) {
            palette.leave_out("material", name, "no MTL file defines it; export the mesh with its materials");
        }
        index.copied()
    }

    fn leave_out(&mut self, name: &str, problem: &str, palette: &mut Palette) {
        self.is_incomplete = true;
        palette.leave_out("material file", name, problem);
    }

    fn read_once<'a>(
        &mut self,
        name: &'a str,
        done: &mut HashSet<&'a str>,
        palette: &mut Palette,
    ) -> Result<(), String> {
        if done.contains(name) {
            return Ok(());
        }
        let (path, bytes) = with_file_name(name, |name| palette.read(palette.folder, name, MOST_BYTES))?;
        done.insert(name);
        self.bytes_read += bytes.len() as u64;
        if self.bytes_read > MOST_BYTES {
            return Err(file::too_large(MOST_BYTES));
        }
        self.parse(&file::decode(&bytes)?, &path.parent().unwrap_or(&path).into(), palette)
    }

    fn parse(&mut self, text: &str, folder: &Rc<Path>, palette: &mut Palette) -> Result<(), String> {
        let mut name = None;
        for (keyword, rest) in text.split(['\n', '\r']).map(first_word) {
            match (keyword.to_ascii_lowercase().as_str(), name.zip(self.materials.last_mut())) {
                ("newmtl", _) => {
                    self.add(rest)?;
                    name = Some(rest);
                }
                ("kd", Some((name, material))) => {
                    material.color = color(rest);
                    if material.color.is_none() {
                        palette.leave_out("material's colour", name, "`Kd` is not RGB; give it three numbers");
                    }
                }
                ("map_kd", Some((_, material))) => material.map = map(rest, folder),
                _ => {}
            }
        }
        Ok(())
    }

    /// The first material with a name keeps it. A `#` may start a comment, or be part of a name like `Material #2`.
    fn add(&mut self, name: &str) -> Result<(), String> {
        if self.materials.len() == MOST_MATERIALS {
            return Err(format!("the mesh has more than {MOST_MATERIALS} materials; merge them"));
        }
        for name in [name, without_comment(name)] {
            self.index_of.entry(name.into()).or_insert(self.materials.len());
        }
        self.materials.push(Material::default());
        Ok(())
    }
}

/// Opens a file whose `name` may be in quotes, and may have a `#` in it or a comment after it.
pub fn with_file_name<T>(name: &str, mut open: impl FnMut(&str) -> Result<T, String>) -> Result<T, String> {
    open(name.trim_matches('"')).or_else(|problem| {
        let has_comment = problem == file::NOT_FOUND && name.contains('#');
        if has_comment { open(without_comment(name).trim_matches('"')) } else { Err(problem) }
    })
}

/// The first word, and what follows it.
pub fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim();
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

fn without_comment(text: &str) -> &str {
    text.split('#').next().unwrap_or_default().trim_end()
}

/// One number alone is a grey.
fn color(text: &str) -> Option<Vec4> {
    let numbers = without_comment(text).split_whitespace().take(3).map(|word| word.parse().ok());
    let color = match numbers.collect::<Option<Vec<f32>>>()?[..] {
        [grey] => Vec3::splat(grey),
        [red, green, blue] => Vec3::new(red, green, blue),
        _ => return None,
    };
    color.is_finite().then_some(color.extend(1.0))
}

/// Options come first, and all that follows them is the name.
fn map(mut text: &str, folder: &Rc<Path>) -> Option<Map> {
    let (mut scale, mut offset) = (Vec2::ONE, Vec2::ZERO);
    loop {
        let (option, mut rest) = first_word(text);
        match option.to_ascii_lowercase().as_str() {
            "-s" => scale = take_numbers(&mut rest, Vec2::ONE),
            "-o" => offset = take_numbers(&mut rest, Vec2::ZERO),
            "-t" | "-mm" => _ = take_numbers(&mut rest, Vec2::ZERO),
            "-blendu" | "-blendv" | "-bm" | "-boost" | "-cc" | "-clamp" | "-colorspace" | "-imfchan" | "-texres"
            | "-type" => rest = first_word(rest).1,
            _ => break,
        }
        text = rest;
    }
    let transform = Affine2::from_translation(offset) * Affine2::from_scale(scale);
    (!text.is_empty()).then(|| Map { folder: folder.clone(), name: text.into(), transform })
}

/// Takes up to three numbers off the front of `text`. The first two replace those of `pair`.
fn take_numbers(text: &mut &str, mut pair: Vec2) -> Vec2 {
    for place in 0..3 {
        let (word, rest) = first_word(text);
        let Ok(number) = word.parse() else { break };
        if place < 2 {
            pair[place] = number;
        }
        *text = rest;
    }
    pair
}
