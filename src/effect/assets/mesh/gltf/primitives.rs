//! The shape of one primitive, which is a part of a glTF mesh that could be one draw call.

use glam::{Mat3, Mat4, Vec3};
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::validation::Checked::{self, Valid};
use gltf_json::{Accessor, Index};

use super::accessors::{Accessors, of_length};
use super::extensions::check_draco;
use crate::effect::assets::mesh::triangles::{Mesh, check_points, lacks_vertex};

/// Vertices, and the order in which they are drawn: in threes for triangles, and one by one for points.
#[derive(Clone)]
pub struct Part {
    pub positions: Vec<Vec3>,
    /// Empty unless there is one for each position.
    normals: Vec<Vec3>,
    pub indices: Vec<u32>,
    is_points: bool,
}

impl Part {
    pub fn read(accessors: &Accessors, primitive: &Primitive) -> Result<Self, String> {
        check_draco(accessors.root, primitive)?;
        let is_points = primitive.mode == Valid(Mode::Points);
        // The specification has a primitive without positions skipped.
        let Some(&positions) = primitive.attributes.get(&Valid(Semantic::Positions)) else {
            return Ok(Self { positions: Vec::new(), normals: Vec::new(), indices: Vec::new(), is_points });
        };
        if is_points {
            check_points(accessors.count(primitive.indices.unwrap_or(positions))?)?;
        }
        let positions = accessors.vectors(positions)?;
        let normals =
            primitive.attributes.get(&Valid(Semantic::Normals)).map(|&id| accessors.vectors(id)).transpose()?;
        let normals = normals.filter(|normals| normals.len() == positions.len()).unwrap_or_default();
        let in_order = || Ok((0..positions.len() as u32).collect());
        let order = primitive.indices.map_or_else(in_order, |id| accessors.indices(id))?;
        let indices = if is_points { order } else { triangles(primitive.mode, &order).into_flattened() };
        if indices.iter().any(|&index| index as usize >= positions.len()) {
            return Err(lacks_vertex());
        }
        Ok(Self { positions, normals, indices, is_points })
    }

    /// Adds the offsets of each morph target, times its weight.
    pub fn morphed(&self, accessors: &Accessors, primitive: &Primitive, weights: &[f32]) -> Result<Self, String> {
        let add = |vectors: &mut [Vec3], offsets: Option<Index<Accessor>>, weight: f32| {
            if let Some(id) = offsets.filter(|_| weight != 0.0 && !vectors.is_empty()) {
                let offsets = of_length(vectors.len(), accessors.vectors(id)?)?;
                vectors.iter_mut().zip(offsets).for_each(|(vector, offset)| *vector += weight * offset);
            }
            Ok::<_, String>(())
        };
        accessors.count_work(weights.len())?;
        let mut part = self.clone();
        for (target, &weight) in primitive.targets.iter().flatten().zip(weights) {
            add(&mut part.positions, target.positions, weight)?;
            add(&mut part.normals, target.normals, weight)?;
        }
        Ok(part)
    }

    /// `transform` is given the index of a vertex, since a skin moves each in its own way.
    pub fn transformed(&self, transform: impl Fn(usize) -> Mat4) -> Self {
        let linear = |vertex: usize| Mat3::from_mat4(transform(vertex));
        let position = |(i, &point): (usize, &Vec3)| linear(i) * point + transform(i).w_axis.truncate();
        // The inverse transpose keeps a normal perpendicular to a surface that is stretched.
        let normal = |(i, &normal): (usize, &Vec3)| linear(i).inverse().transpose() * normal;
        let mut indices = self.indices.clone();
        if !self.is_points {
            // A mirror turns a triangle's winding, which would turn the mesh inside out.
            let triangles = indices.as_chunks_mut::<3>().0.iter_mut();
            triangles.filter(|it| linear(it[0] as usize).determinant() < 0.0).for_each(|it| it.swap(1, 2));
        }
        Self {
            positions: self.positions.iter().enumerate().map(position).collect(),
            normals: self.normals.iter().enumerate().map(normal).collect(),
            indices,
            is_points: self.is_points,
        }
    }

    /// The vertex of each corner or point that [`add_to`](Self::add_to) adds.
    pub fn order(&self) -> impl Iterator<Item = u32> {
        self.indices.iter().copied().filter(|&vertex| !(self.is_points && self.positions[vertex as usize].is_nan()))
    }

    pub fn add_to(self, whole: &mut Mesh) -> Result<(), String> {
        let Self { positions, normals, indices, is_points } = self;
        if is_points {
            whole.append_points(&Vec::from_iter(indices.iter().map(|&index| positions[index as usize])))
        } else {
            whole.append(Mesh { positions, normals, indices, ..Mesh::default() })
        }
    }
}

fn triangles(mode: Checked<Mode>, order: &[u32]) -> Vec<[u32; 3]> {
    match mode {
        // Every second triangle of a strip is wound the other way, and is turned here.
        Valid(Mode::TriangleStrip) => {
            order.windows(3).enumerate().map(|(i, w)| [w[0], w[1 + i % 2], w[2 - i % 2]]).collect()
        }
        Valid(Mode::TriangleFan) => order.windows(2).skip(1).map(|edge| [order[0], edge[0], edge[1]]).collect(),
        _ => order.as_chunks().0.to_vec(),
    }
}
