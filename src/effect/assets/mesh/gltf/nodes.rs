//! Where the nodes of a scene are, and the instances of a node.

use std::collections::BTreeMap;

use glam::{Mat4, Quat, Vec3, Vec4};
use gltf_json::{Accessor, Index, Node};
use serde::Deserialize;

use super::accessors::{Accessors, of_length};
use super::json::{Root, extension};
use crate::effect::assets::mesh::triangles::damaged;

/// `KHR_node_visibility`.
#[derive(Deserialize)]
struct Visibility {
    visible: Option<bool>,
}

/// `EXT_mesh_gpu_instancing`.
#[derive(Deserialize)]
pub struct Instancing {
    /// Accessors by their meaning, such as `SCALE`.
    #[serde(default)]
    pub attributes: BTreeMap<String, Index<Accessor>>,
}

pub struct PlacedNode<'a> {
    pub node: &'a Node,
    pub to_world: Mat4,
    /// Whether it or any node above it is hidden.
    pub is_hidden: bool,
}

pub struct Hierarchy<'a> {
    /// The nodes of the scene.
    pub shown: Vec<PlacedNode<'a>>,
    /// The transform of every node that is part of a tree, by its index.
    to_world: Vec<Option<Mat4>>,
}

impl<'a> Hierarchy<'a> {
    pub fn new(root: &'a Root, scene_roots: &[Index<Node>]) -> Result<Self, String> {
        let mut to_world = vec![None; root.nodes.len()];
        let shown = walk(root, scene_roots, &mut to_world)?;

        // Some exporters leave a skeleton out of the scene. A fault among such nodes matters only if a skin uses them.
        let mut is_root = vec![true; root.nodes.len()];
        for child in root.nodes.iter().flat_map(|node| node.children.iter().flatten()) {
            is_root.get_mut(child.value()).into_iter().for_each(|is_root| *is_root = false);
        }
        for index in (0..root.nodes.len()).filter(|&index| is_root[index]) {
            walk(root, &[Index::new(index as u32)], &mut to_world).ok();
        }
        Ok(Self { shown, to_world })
    }

    pub fn to_world(&self, node: Index<Node>) -> Result<Mat4, String> {
        self.to_world.get(node.value()).copied().flatten().ok_or_else(not_a_tree)
    }
}

/// Places `roots` and every node below them, and notes each in `to_world`.
fn walk<'a>(
    root: &'a Root,
    roots: &[Index<Node>],
    to_world: &mut [Option<Mat4>],
) -> Result<Vec<PlacedNode<'a>>, String> {
    let mut placed = Vec::new();
    let mut pending: Vec<_> = roots.iter().map(|&id| (id, Mat4::IDENTITY, false)).collect();
    while let Some((id, parent_to_world, parent_is_hidden)) = pending.pop() {
        let node = root.nodes.get(id.value()).filter(|_| to_world[id.value()].is_none()).ok_or_else(not_a_tree)?;
        let transform = parent_to_world * to_parent(node);
        let visibility = extension(node.extensions.as_ref().map(|it| &it.others), "KHR_node_visibility")?;
        let is_hidden = parent_is_hidden || matches!(visibility, Some(Visibility { visible: Some(false) }));
        to_world[id.value()] = Some(transform);
        pending.extend(node.children.iter().flatten().map(|&child| (child, transform, is_hidden)));
        placed.push(PlacedNode { node, to_world: transform, is_hidden });
    }
    Ok(placed)
}

fn not_a_tree() -> String {
    damaged("its nodes do not form a tree")
}

fn to_parent(node: &Node) -> Mat4 {
    node.matrix.as_ref().map(Mat4::from_cols_array).unwrap_or_else(|| {
        let rotation = node.rotation.map_or(Quat::IDENTITY, |rotation| Quat::from_array(rotation.0));
        let (scale, translation) = (node.scale.unwrap_or([1.0; 3]), node.translation.unwrap_or_default());
        Mat4::from_scale_rotation_translation(scale.into(), rotation, translation.into())
    })
}

/// The transform of each copy that `EXT_mesh_gpu_instancing` makes of a node's mesh, within that node.
pub fn instances(accessors: &Accessors, Instancing { attributes }: &Instancing) -> Result<Vec<Mat4>, String> {
    let first = ["TRANSLATION", "ROTATION", "SCALE"].iter().find_map(|&name| attributes.get(name));
    let Some(&first) = first else { return Ok(vec![Mat4::IDENTITY]) };
    let count = accessors.count(first)?;
    let vectors = |name: &str| attributes.get(name).map(|&id| of_length(count, accessors.vectors(id)?)).transpose();
    let (translations, scales) = (vectors("TRANSLATION")?, vectors("SCALE")?);
    let rotations = attributes.get("ROTATION").map(|&id| of_length(count, accessors.floats(id)?)).transpose()?;
    let instance = |i: usize| {
        // A quantized quaternion is not quite of unit length, and would scale the mesh.
        let rotation = rotations.as_ref().and_then(|all| Vec4::from_array(all[i]).try_normalize());
        Mat4::from_scale_rotation_translation(
            scales.as_ref().map_or(Vec3::ONE, |all| all[i]),
            rotation.map_or(Quat::IDENTITY, Quat::from_vec4),
            translations.as_ref().map_or(Vec3::ZERO, |all| all[i]),
        )
    };
    Ok((0..count).map(instance).collect())
}
