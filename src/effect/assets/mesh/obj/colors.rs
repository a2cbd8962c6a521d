//! The colours, UVs and materials of an OBJ file. They are noted as it is read, and looked up when its shape is done.

use std::collections::HashMap;
use std::str::SplitWhitespace;

use glam::{Vec2, Vec4};

use super::mtl::{self, Libraries, Material};
use crate::effect::assets::mesh::paint::{Paint, from_bottom_left, from_srgb, full_scale};
use crate::effect::assets::mesh::palette::{LACKS_UVS, Opacity, Palette};
use crate::effect::assets::mesh::polygons::FaceCorner;
use crate::effect::assets::mesh::triangles::{MOST_POINTS, MOST_TRIANGLES};

/// The largest mesh has this many corners. Colours and UVs after so many are not kept, and count as unreadable.
const MOST_KEPT: usize = 3 * MOST_TRIANGLES;
const MOST_LIBRARIES: usize = 256;

/// An index in [`Colors::material_names`].
#[derive(Clone, Copy)]
struct NameId(u32);

#[derive(Clone, Copy)]
struct Face {
    material: Option<NameId>,
    has_uvs: bool,
}

#[derive(Default)]
pub struct Colors<'a> {
    /// What follows each position, up to the last that has a colour. It is sRGB, and perhaps alpha.
    of_positions: Vec<Option<([f32; 3], Option<f32>)>>,
    has_too_many: bool,
    uvs: Vec<Vec2>,
    /// The number of `vt` statements so far.
    pub uv_count: usize,
    /// An index in `uvs` for each corner of each face.
    corner_uvs: Vec<Option<u32>>,
    faces: Vec<Face>,
    point_materials: Vec<Option<NameId>>,
    libraries: Vec<&'a str>,
    /// The name after the latest `usemtl`, until something uses it.
    chosen_name: Option<&'a str>,
    material: Option<NameId>,
    material_names: Vec<&'a str>,
    name_ids: HashMap<&'a str, NameId>,
}

impl<'a> Colors<'a> {
    /// `words` follow the coordinates of the `position` with this index. One word alone is a weight.
    pub fn add_color(&mut self, position: usize, words: SplitWhitespace) {
        let mut numbers = words.map(number);
        let (Some(red), Some(green), Some(blue)) = (numbers.next(), numbers.next(), numbers.next()) else { return };
        self.has_too_many |= position >= MOST_KEPT;
        if !self.has_too_many {
            self.of_positions.resize(position, None);
            self.of_positions.push(Some(([red, green, blue], numbers.next())));
        }
    }

    pub fn add_uv(&mut self, mut words: SplitWhitespace) {
        self.uv_count += 1;
        if self.uv_count <= MOST_KEPT {
            self.uvs.push(Vec2::new(words.next().map_or(f32::NAN, number), words.next().map_or(0.0, number)));
        }
    }

    /// `line` is a whole `mtllib` statement.
    pub fn add_library(&mut self, line: &'a str) {
        let names = mtl::first_word(line).1;
        if !names.is_empty() && self.libraries.len() < MOST_LIBRARIES && !self.libraries.contains(&names) {
            self.libraries.push(names);
        }
    }

    /// `line` is a whole `usemtl` statement.
    pub fn choose_material(&mut self, line: &'a str) {
        self.chosen_name = Some(mtl::first_word(line).1);
    }

    /// Takes the index of the UV at each corner.
    pub fn add_face(&mut self, uvs: impl Iterator<Item = Option<usize>>) {
        let first = self.corner_uvs.len();
        self.corner_uvs.extend(uvs.map(|uv| Some(uv?.min(MOST_KEPT) as u32)));
        let face = Face { material: self.material(), has_uvs: self.corner_uvs[first..].iter().all(Option::is_some) };
        self.faces.push(face);
    }

    /// The points that are new since the last call, of so many `points` in all, get the current material.
    pub fn add_points(&mut self, points: usize) {
        if (self.point_materials.len() + 1..=MOST_POINTS).contains(&points) {
            let material = self.material();
            self.point_materials.resize(points, material);
        }
    }

    fn material(&mut self) -> Option<NameId> {
        if let Some(name) = self.chosen_name.take() {
            self.material = Some(*self.name_ids.entry(name).or_insert_with(|| {
                self.material_names.push(name);
                NameId(self.material_names.len() as u32 - 1)
            }));
        }
        self.material
    }

    /// Reads the materials.
    pub fn painter(&self, palette: &mut Palette) -> Painter<'_> {
        let libraries = Libraries::read(&self.libraries, palette);
        let definitions: Vec<_> = self.material_names.iter().map(|name| libraries.find(name, palette)).collect();
        if self.has_too_many {
            palette.note(format!("its colours after the first {MOST_KEPT} are left out; remove its unused vertices"));
        }
        let colors = self.of_positions.iter().flatten();
        let alphas = colors.clone().filter_map(|&(_, alpha)| alpha);
        Painter {
            file: self,
            textures: self.read_textures(&libraries.materials, &definitions, palette),
            materials: libraries.materials,
            definitions,
            full_color: full_scale(colors.flat_map(|&(color, _)| color)),
            full_alpha: alphas.clone().any(|alpha| alpha != 0.0).then(|| full_scale(alphas)),
        }
    }

    /// The texture of each material. It is read only if some face can show it.
    fn read_textures(
        &self,
        materials: &[Material],
        definitions: &[Option<usize>],
        palette: &mut Palette,
    ) -> Vec<Option<u8>> {
        let mut textures = vec![None; materials.len()];
        // For each material, whether a face without UVs has been met, and whether one with them has.
        let mut is_met = vec![[false; 2]; materials.len()];
        for face in &self.faces {
            let Some(index) = face.material.and_then(|NameId(id)| definitions[id as usize]) else { continue };
            let is_first = !std::mem::replace(&mut is_met[index][usize::from(face.has_uvs)], true);
            let Some(map) = materials[index].map.as_ref().filter(|_| is_first) else { continue };
            let open = |name: &str| palette.texture_in_file(&map.folder, name, Opacity::FromAlpha);
            match if face.has_uvs { mtl::with_file_name(&map.name, open) } else { Err(LACKS_UVS.into()) } {
                Ok(texture) => textures[index] = Some(texture),
                Err(problem) => palette.leave_out("texture", &map.name, &problem),
            }
        }
        textures
    }
}

pub struct Painter<'a> {
    file: &'a Colors<'a>,
    /// For each [`NameId`], an index in `materials`.
    definitions: Vec<Option<usize>>,
    materials: Vec<Material>,
    /// For each material.
    textures: Vec<Option<u8>>,
    full_color: f32,
    /// `None` if every alpha is zero, which means that the exporter did not fill it in.
    full_alpha: Option<f32>,
}

impl Painter<'_> {
    pub fn position(&self, position: usize) -> Paint {
        let decode = |(color, alpha): ([f32; 3], Option<f32>)| {
            let [red, green, blue] = color.map(|channel| channel / self.full_color);
            let alpha = alpha.zip(self.full_alpha).map_or(1.0, |(alpha, full)| alpha / full);
            from_srgb(Vec4::new(red, green, blue, alpha))
        };
        Paint { color: self.file.of_positions.get(position).copied().flatten().map(decode), texel: None }
    }

    /// The `point` with this index among those of the `p` statements.
    pub fn point(&self, point: usize, position: usize) -> Paint {
        let material = self.definition(self.file.point_materials[point]);
        self.position(position).tinted(material.and_then(|material| self.materials[material].color()))
    }

    pub fn corner(&self, corner: FaceCorner, position: usize) -> Paint {
        let Face { material, has_uvs } = self.file.faces[corner.face];
        let Some(index) = self.definition(material) else { return self.position(position) };
        let material = &self.materials[index];
        let texel = || {
            let uv = self.file.corner_uvs[corner.index].filter(|_| has_uvs)?;
            let uv = self.file.uvs.get(uv as usize).copied().unwrap_or(Vec2::NAN);
            Some((self.textures[index]?, from_bottom_left(material.map.as_ref()?.transform.transform_point2(uv))))
        };
        Paint { texel: texel(), ..self.position(position).tinted(material.color()) }
    }

    fn definition(&self, material: Option<NameId>) -> Option<usize> {
        self.definitions[material?.0 as usize]
    }
}

fn number(word: &str) -> f32 {
    word.parse().unwrap_or(f32::NAN)
}
