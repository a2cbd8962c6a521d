//! The colours and UVs on a PLY file's vertices and faces. The format has no standard for them, only customs.

use glam::{Vec2, Vec4};

use super::header::{Element, Property};
use super::values::{Scalar, Values};
use crate::effect::assets::mesh::paint::{Paint, from_bottom_left, from_srgb, full_scale};
use crate::effect::assets::mesh::palette::{LACKS_UVS, Opacity, Palette};
use crate::effect::assets::mesh::polygons::FaceCorner;
use crate::effect::assets::mesh::triangles::MOST_TRIANGLES;

/// What a property means.
#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    /// Red, green, blue or alpha, by its place in that order.
    Channel(usize),
    /// U or V.
    Axis(usize),
    /// A list with U and V for each corner of a face.
    CornerUvs,
    /// Which of the header's textures a face has.
    TextureNumber,
}

impl Meaning {
    fn of(property: &Property) -> Option<Self> {
        if property.length.is_some() {
            return matches!(property.name.as_str(), "texcoord" | "texcoords").then_some(Self::CornerUvs);
        }
        Some(match property.name.as_str() {
            "red" | "r" | "diffuse_red" | "diffuse_r" => Self::Channel(0),
            "green" | "g" | "diffuse_green" | "diffuse_g" => Self::Channel(1),
            "blue" | "b" | "diffuse_blue" | "diffuse_b" => Self::Channel(2),
            "alpha" | "a" | "diffuse_alpha" | "diffuse_a" => Self::Channel(3),
            "s" | "u" | "texture_s" | "texture_u" => Self::Axis(0),
            "t" | "v" | "texture_t" | "texture_v" => Self::Axis(1),
            "texnumber" => Self::TextureNumber,
            _ => return None,
        })
    }
}

/// The colours and UVs of one element's vertices or faces.
#[derive(Default)]
pub struct Colors {
    /// For each property.
    meanings: Vec<Option<Meaning>>,
    /// The type of each channel that the element has.
    channels: [Option<Scalar>; 4],
    has_uvs: bool,
    row: Row,
    /// As the file has them, until they are decoded.
    colors: Vec<Vec4>,
    /// For each vertex, or for each corner of each face up to the last that has any.
    uvs: Vec<Vec2>,
    faces: Vec<Face>,
}

/// The values of the row that is being read.
#[derive(Default)]
struct Row {
    color: Vec4,
    uv: Vec2,
    corner_uvs: Vec<f32>,
    texture: f32,
}

#[derive(Clone, Copy)]
struct Face {
    /// Its index among the header's textures. MeshLab writes -1 for none.
    texture: Option<u32>,
    has_uvs: bool,
}

impl Colors {
    pub fn new(element: &Element) -> Self {
        let meanings: Vec<_> = element.properties.iter().map(Meaning::of).collect();
        let scalar = |meaning| Some(element.properties[meanings.iter().rposition(|&it| it == Some(meaning))?].scalar);
        let channels = [0, 1, 2, 3].map(|channel| scalar(Meaning::Channel(channel)));
        let has_uvs = scalar(Meaning::Axis(0)).and(scalar(Meaning::Axis(1))).is_some();
        Self { meanings, channels, has_uvs, ..Self::default() }
    }

    /// Goes on to another `element` of faces. Their colours count only if every such element has them.
    pub fn continue_with(&mut self, element: &Element) {
        let next = Self::new(element);
        if self.faces.is_empty() {
            *self = next;
        } else {
            let is_kept = next.channels.map(|it| it.is_some()) == self.channels.map(|it| it.is_some());
            self.channels = if is_kept { self.channels } else { [None; 4] };
            self.colors.truncate(if is_kept { usize::MAX } else { 0 });
            (self.meanings, self.row) = (next.meanings, next.row);
        }
    }

    /// Reads or passes over the row's `property` with this `index`. A value that is not a number is no error.
    pub fn read(&mut self, index: usize, property: &Property, values: &mut Values) -> Result<(), String> {
        let items = property.length.map_or(Ok(1), |scalar| values.length(scalar))?;
        let mut number = || values.number_or_nan(property.scalar).map(|number| number as f32);
        match self.meanings[index] {
            Some(Meaning::Channel(channel)) => self.row.color[channel] = number()?,
            Some(Meaning::Axis(axis)) => self.row.uv[axis] = number()?,
            Some(Meaning::TextureNumber) => self.row.texture = number()?,
            Some(Meaning::CornerUvs) if items <= 6 * MOST_TRIANGLES => {
                self.row.corner_uvs.clear();
                (0..items).try_for_each(|_| number().map(|number| self.row.corner_uvs.push(number)))?;
            }
            _ => (0..items).try_for_each(|_| values.skip(property.scalar))?,
        }
        Ok(())
    }

    /// Keeps the row that has been read, as a vertex.
    pub fn end_vertex(&mut self) {
        self.colors.extend(self.has_colors().then_some(self.row.color));
        self.uvs.extend(self.has_uvs.then_some(self.row.uv));
    }

    /// Keeps the row that has been read, for each face that it made. `sizes` has the number of corners of each face so
    /// far, and those add up to `corners`.
    pub fn end_faces(&mut self, sizes: &[u32], corners: usize) {
        let Row { color, corner_uvs, texture, .. } = &mut self.row;
        let has_uvs = matches!(sizes[self.faces.len()..], [size] if 2 * size as usize == corner_uvs.len());
        if has_uvs {
            self.uvs.resize(corners - corner_uvs.len() / 2, Vec2::ZERO);
            self.uvs.extend(corner_uvs.chunks(2).map(Vec2::from_slice));
        }
        corner_uvs.clear();
        self.faces.resize(sizes.len(), Face { texture: (*texture >= 0.0).then_some(*texture as u32), has_uvs });
        let color = *color;
        if self.has_colors() {
            self.colors.resize(sizes.len(), color);
        }
    }

    fn has_colors(&self) -> bool {
        self.channels[..3].iter().all(Option::is_some)
    }

    /// Turns the colours into linear RGBA. They are sRGB, whether they are integers or floats.
    fn decode(&mut self, palette: &mut Palette) {
        // One channel alone is more likely something else, such as `r` for a radius.
        if self.channels[..3].iter().flatten().count() == 2 {
            palette.note("its colours are left out, as they lack red, green or blue; export it again".into());
        }
        let [Some(scalar), _, _, alpha] = self.channels else { return };
        let full = full_value(scalar, self.colors.iter().flat_map(|color| color.truncate().to_array()));
        let alphas = self.colors.iter().map(|color| color.w);
        // Where every alpha is zero, the exporter did not fill it in.
        let alpha = alpha.filter(|_| alphas.clone().any(|alpha| alpha != 0.0));
        let full_alpha = alpha.map(|scalar| (scalar, full_value(scalar, alphas)));
        for color in &mut self.colors {
            let alpha = full_alpha.map_or(1.0, |(scalar, full)| unsigned(scalar, color.w) / full);
            *color = from_srgb((color.truncate().map(|it| unsigned(scalar, it)) / full).extend(alpha));
        }
    }
}

/// The value of a full channel. Wide types often hold only bytes.
fn full_value(scalar: Scalar, mut values: impl Iterator<Item = f32>) -> f32 {
    match scalar {
        Scalar::F32 | Scalar::F64 => full_scale(values),
        Scalar::I8 | Scalar::U8 => 255.0,
        _ if values.any(|value| unsigned(scalar, value) > 255.0) => 65_535.0,
        _ => 255.0,
    }
}

/// Some programs declare a signed type, and fill all of its bits.
fn unsigned(scalar: Scalar, value: f32) -> f32 {
    match scalar {
        Scalar::I8 if value < 0.0 => value + 256.0,
        Scalar::I16 if value < 0.0 => value + 65_536.0,
        _ => value,
    }
}

pub struct Painter<'a, 'b> {
    vertices: Colors,
    faces: Colors,
    /// The name of each texture in the header.
    names: &'a [String],
    /// For each of those, once it has been needed: its index in the mesh, if it could be read.
    textures: Vec<Option<Option<u8>>>,
    /// Whether a texture has been wanted where there are no UVs.
    lacks_uvs: bool,
    palette: &'a mut Palette<'b>,
}

impl<'a, 'b> Painter<'a, 'b> {
    pub fn new(mut vertices: Colors, mut faces: Colors, names: &'a [String], palette: &'a mut Palette<'b>) -> Self {
        vertices.decode(palette);
        faces.decode(palette);
        let lacks_name = |face: &Face| face.texture.is_some_and(|number| number as usize >= names.len().max(1));
        if faces.faces.iter().any(lacks_name) {
            palette.note("its textures without a `comment TextureFile` are left out; export it again".into());
        }
        // Where a file has both, one is usually a constant that the exporter filled in.
        let varies = |colors: &[Vec4]| colors.iter().any(|color| *color != colors[0]);
        if !vertices.colors.is_empty() && (varies(&vertices.colors) || !varies(&faces.colors)) {
            faces.colors.clear();
        }
        Self { vertices, faces, names, textures: vec![None; names.len()], lacks_uvs: false, palette }
    }

    pub fn point(&mut self, vertex: usize) -> Paint {
        let uv = self.vertices.uvs.get(vertex).copied();
        Paint { color: self.vertices.colors.get(vertex).copied(), texel: self.texel(0, uv) }
    }

    pub fn corner(&mut self, FaceCorner { face, index, vertex }: FaceCorner) -> Paint {
        let Face { texture, has_uvs } = self.faces.faces[face];
        let color = self.faces.colors.get(face).or(self.vertices.colors.get(vertex)).copied();
        let uv = if has_uvs { self.faces.uvs.get(index) } else { self.vertices.uvs.get(vertex) }.copied();
        Paint { color, texel: texture.and_then(|number| self.texel(number as usize, uv)) }
    }

    /// A place in the header's texture with this `number`.
    fn texel(&mut self, number: usize, uv: Option<Vec2>) -> Option<(u8, Vec2)> {
        let (name, palette) = (self.names.get(number)?, &mut *self.palette);
        if uv.is_none() && !std::mem::replace(&mut self.lacks_uvs, true) {
            palette.leave_out("texture", name, LACKS_UVS);
        }
        let uv = from_bottom_left(uv?);
        let texture = self.textures[number].get_or_insert_with(|| {
            let texture = palette.texture_in_file(palette.folder, name, Opacity::FromAlpha);
            texture.map_err(|problem| palette.leave_out("texture", name, &problem)).ok()
        });
        Some(((*texture)?, uv))
    }
}
