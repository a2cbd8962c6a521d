//! Gives a finished mesh its colours and UVs.
//!
//! Every parser builds its triangles and normals first, and then says how each corner is painted. So nothing about a
//! colour can change a shape, and a seam in a texture leaves no crease in the normals.

use glam::{Vec2, Vec3, Vec4};

use super::triangles::Mesh;
use crate::effect::format::srgb_to_linear;

/// A corner is compared with at most this many copies of its vertex before it gets its own.
const MOST_COMPARED: usize = 32;

/// The look of one point, or of one corner of a triangle.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Paint {
    /// Linear RGBA.
    pub color: Option<Vec4>,
    /// An index in the mesh's textures, and a place in that texture.
    pub texel: Option<(u8, Vec2)>,
}

impl Paint {
    /// Multiplies the colour by a material's.
    pub fn tinted(self, tint: Option<Vec4>) -> Self {
        Self { color: self.color.zip(tint).map(|(color, tint)| color * tint).or(self.color).or(tint), ..self }
    }
}

impl Mesh {
    /// A cloud of the `points` that are numbers. `paint` is given the index of each in `points`.
    pub(super) fn painted_cloud(points: &[Vec3], paint: impl FnMut(usize) -> Paint) -> Result<Self, String> {
        let mut cloud = Self::default();
        cloud.append_points(points)?;
        cloud.paint((0..points.len()).filter(|&point| !points[point].is_nan()).map(paint));
        Ok(cloud)
    }

    /// Paints each corner of each triangle in turn, or each point of a cloud. It is called once, on a whole mesh.
    pub(super) fn paint(&mut self, paints: impl Iterator<Item = Paint>) {
        if self.is_point_cloud() {
            paints.enumerate().for_each(|(point, paint)| self.set_paint(point, paint));
        } else {
            self.paint_corners(paints);
        }
    }

    /// A vertex is copied where the corners that share it differ.
    fn paint_corners(&mut self, paints: impl Iterator<Item = Paint>) {
        // A vertex and its copies form a chain, from the latest back.
        let mut latest: Vec<Option<u32>> = vec![None; self.positions.len()];
        let mut earlier = latest.clone();
        for (corner, paint) in paints.enumerate() {
            let original = self.indices[corner] as usize;
            let copies = std::iter::successors(latest[original], |&copy| earlier[copy as usize]);
            if let Some(copy) = copies.take(MOST_COMPARED).find(|&copy| self.has_paint(copy as usize, paint)) {
                self.indices[corner] = copy;
                continue;
            }
            if latest[original].is_some() {
                self.indices[corner] = self.positions.len() as u32;
                self.positions.push(self.positions[original]);
                self.normals.push(self.normals[original]);
                earlier.push(latest[original]);
            }
            latest[original] = Some(self.indices[corner]);
            self.set_paint(self.indices[corner] as usize, paint);
        }
    }

    fn has_paint(&self, vertex: usize, paint: Paint) -> bool {
        let texel = self.texture_indices.get(vertex).and_then(|&texture| Some((texture?, self.uvs[vertex])));
        texel == paint.texel && *self.colors.get(vertex).unwrap_or(&Vec4::ONE) == paint.color.unwrap_or(Vec4::ONE)
    }

    /// Each list stays empty until some vertex needs it, and is then as long as the list of positions.
    fn set_paint(&mut self, vertex: usize, Paint { color, texel }: Paint) {
        if color.is_some() || !self.colors.is_empty() {
            self.colors.resize(self.positions.len(), Vec4::ONE);
            self.colors[vertex] = color.unwrap_or(Vec4::ONE);
        }
        if texel.is_some() || !self.uvs.is_empty() {
            self.uvs.resize(self.positions.len(), Vec2::ZERO);
            self.texture_indices.resize(self.positions.len(), None);
            self.uvs[vertex] = texel.map_or(Vec2::ZERO, |(_, uv)| uv);
            self.texture_indices[vertex] = texel.map(|(texture, _)| texture);
        }
    }
}

/// Linear RGBA from sRGB and alpha, which each run from 0 to 1.
pub fn from_srgb(color: Vec4) -> Vec4 {
    color.truncate().map(srgb_to_linear).extend(color.w)
}

/// OBJ and PLY count V from the bottom of a texture.
pub fn from_bottom_left(uv: Vec2) -> Vec2 {
    Vec2::new(uv.x, 1.0 - uv.y)
}

/// The value of a full channel, in a file that does not say whether its `values` run to 1 or to 255. One that runs to
/// 1 may overshoot a little.
pub fn full_scale(mut values: impl Iterator<Item = f32>) -> f32 {
    if values.any(|value| value.is_finite() && value >= 2.0) { 255.0 } else { 1.0 }
}
