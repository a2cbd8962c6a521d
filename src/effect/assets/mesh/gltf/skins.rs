//! Linear blend skinning, with each joint where its node stands.
//!
//! A joint's inverse bind matrix takes a vertex into that joint's space, and the joint's node takes it from there into
//! the world. Each vertex is moved by a weighted mean of these matrices.

use glam::Mat4;
use gltf_json::mesh::Primitive;
use gltf_json::mesh::Semantic::{Joints, Weights};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Index, Skin};

use super::accessors::{Accessors, of_length};
use super::json::find;
use super::nodes::Hierarchy;
use crate::effect::assets::mesh::triangles::damaged;

/// The matrix that takes each of a primitive's vertices into the world.
pub fn vertex_transforms(
    accessors: &Accessors,
    hierarchy: &Hierarchy,
    skin: Index<Skin>,
    primitive: &Primitive,
    vertices: usize,
) -> Result<Vec<Mat4>, String> {
    let joints = joint_matrices(accessors, hierarchy, find(&accessors.root.skins, skin, "a skin")?)?;
    let joint = |index: f32| joints.get(index as usize).ok_or_else(|| damaged("a vertex lacks its joint"));
    // Each pair of attributes holds four of a vertex's joints.
    let attribute = |semantic| primitive.attributes.get(&Valid(semantic)).copied();
    let sets: Vec<_> = (0..).map_while(|set| attribute(Joints(set)).zip(attribute(Weights(set)))).collect();
    let Some(&(first_indices, _)) = sets.first() else {
        return Err(damaged("a skinned primitive has no joints and weights"));
    };

    let mut sums = vec![(Mat4::ZERO, 0.0); vertices];
    for (indices, weights) in sets {
        let indices = of_length(vertices, accessors.floats::<4>(indices)?)?;
        let weights = of_length(vertices, accessors.floats::<4>(weights)?)?;
        for ((matrix, total), (indices, weights)) in sums.iter_mut().zip(indices.into_iter().zip(weights)) {
            // An unused place has a weight of zero, and may have any index.
            for (index, weight) in indices.into_iter().zip(weights).filter(|&(_, weight)| weight > 0.0) {
                *matrix += *joint(index)? * weight;
                *total += weight;
            }
        }
    }
    // Weights should sum to 1, but are rounded. A vertex with none would fall to the origin, so it follows its first
    // joint.
    let mean = |((matrix, total), [first, ..]): ((Mat4, f32), [f32; 4])| {
        if total > 0.0 { Ok(matrix / total) } else { joint(first).copied() }
    };
    sums.into_iter().zip(accessors.floats(first_indices)?).map(mean).collect()
}

fn joint_matrices(accessors: &Accessors, hierarchy: &Hierarchy, skin: &Skin) -> Result<Vec<Mat4>, String> {
    accessors.count_work(skin.joints.len())?;
    let inverse_binds = skin.inverse_bind_matrices.map(|id| accessors.floats::<16>(id)).transpose()?;
    let inverse_bind = |joint: usize| match &inverse_binds {
        Some(all) => all.get(joint).map(Mat4::from_cols_array).ok_or_else(|| damaged("a joint lacks its matrix")),
        None => Ok(Mat4::IDENTITY),
    };
    skin.joints.iter().enumerate().map(|(joint, &node)| Ok(hierarchy.to_world(node)? * inverse_bind(joint)?)).collect()
}
