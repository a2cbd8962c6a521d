//! Flattens a scene into one mesh. Each primitive is morphed, then skinned or placed by its node, once for each of
//! the node's instances.

use glam::Mat4;
use gltf_json::mesh::{Mode, Primitive};
use gltf_json::validation::Checked::{Invalid, Valid};
use gltf_json::{Index, Node};

use super::accessors::Accessors;
use super::buffers::Buffers;
use super::colors::{self, Source};
use super::json::{Root, extension, find};
use super::nodes::{self, Hierarchy, Instancing, PlacedNode};
use super::primitives::Part;
use super::{container, extensions, skins};
use crate::effect::assets::mesh::omission::Omission;
use crate::effect::assets::mesh::palette::Palette;
use crate::effect::assets::mesh::triangles::{Mesh, check_points, check_size};

/// The paths of its buffers are added to the `palette`'s files.
pub fn parse(bytes: &[u8], palette: &mut Palette) -> Result<Mesh, String> {
    let (mut root, embedded) = container::open(bytes)?;
    extensions::check_required(&root)?;
    let scene_roots = scene_roots(&mut root);
    let buffers = Buffers::new(&root, embedded, palette.storage, palette.folder)?;
    let (accessors, hierarchy) = (Accessors::new(&root, &buffers), Hierarchy::new(&root, &scene_roots)?);
    let (mut mesh, sources) = flatten(&accessors, &hierarchy)?;
    colors::paint(&mut mesh, &sources, &accessors, palette);
    palette.files.extend(buffers.into_files());
    Ok(mesh)
}

/// The top nodes of the default scene. A file without a scene is a library of meshes, and each is given a node.
fn scene_roots(root: &mut Root) -> Vec<Index<Node>> {
    if let Some(scene) = root.scenes.get(root.scene.unwrap_or(0)) {
        return scene.nodes.clone();
    }
    let meshes = 0..root.meshes.len() as u32;
    root.nodes = meshes.clone().map(|mesh| Node { mesh: Some(Index::new(mesh)), ..Node::default() }).collect();
    // The last of the roots is placed first.
    meshes.rev().map(Index::new).collect()
}

fn flatten<'a>(accessors: &'a Accessors, hierarchy: &'a Hierarchy) -> Result<(Mesh, Vec<Source<'a>>), String> {
    let mut whole = Mesh::default();
    let mut meshes = Vec::new();
    for placed in &hierarchy.shown {
        match placed.node.mesh {
            Some(_) if placed.is_hidden => whole.leave_out(Omission::HiddenNodes),
            Some(id) => meshes.push((placed, find(&accessors.root.meshes, id, "a node's mesh")?)),
            None => {}
        }
    }
    check_size(3 * meshes.iter().map(|(_, mesh)| mesh.primitives.len()).sum::<usize>())?;
    let is_surface =
        |it: &Primitive| matches!(it.mode, Valid(Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan));
    let has_faces = meshes.iter().any(|(_, mesh)| mesh.primitives.iter().any(is_surface));

    let mut flattener = Flattener { accessors, hierarchy, has_faces, whole, sources: Vec::new() };
    for (placed, mesh) in meshes {
        flattener.add_node(placed, mesh)?;
    }
    Ok((flattener.whole, flattener.sources))
}

struct Flattener<'a> {
    accessors: &'a Accessors<'a>,
    hierarchy: &'a Hierarchy<'a>,
    /// A mesh is triangles or points, and triangles come first.
    has_faces: bool,
    whole: Mesh,
    sources: Vec<Source<'a>>,
}

impl<'a> Flattener<'a> {
    fn add_node(&mut self, placed: &PlacedNode, mesh: &'a gltf_json::Mesh) -> Result<(), String> {
        let instances = self.instances(placed.node)?;
        let weights = placed.node.weights.as_ref().or(mesh.weights.as_ref());
        for primitive in &mesh.primitives {
            match primitive.mode {
                Valid(Mode::Lines | Mode::LineLoop | Mode::LineStrip) => self.whole.leave_out(Omission::Lines),
                Invalid => self.whole.leave_out(Omission::UnknownPrimitives),
                Valid(Mode::Points) if self.has_faces => self.whole.leave_out(Omission::PointsBesideFaces),
                _ => {
                    let (part, to_world) = self.at_rest(placed, primitive, weights)?;
                    self.add_instances(primitive, &part, to_world, &instances)?;
                }
            }
        }
        Ok(())
    }

    fn instances(&mut self, node: &Node) -> Result<Vec<Mat4>, String> {
        let extensions = node.extensions.as_ref().map(|it| &it.others);
        let Some(instancing) = extension::<Instancing>(extensions, "EXT_mesh_gpu_instancing")? else {
            return Ok(vec![Mat4::IDENTITY]);
        };
        // Each instance is at least a point or a triangle. Too many are refused, and not taken for a damaged list.
        for &id in instancing.attributes.values() {
            self.check_room(self.accessors.count(id).unwrap_or(0).saturating_mul(if self.has_faces { 3 } else { 1 }))?;
        }
        let instances = nodes::instances(self.accessors, &instancing);
        Ok(self.if_readable("a node's instancing", instances).unwrap_or_else(|| vec![Mat4::IDENTITY]))
    }

    /// The morphed and skinned primitive, with the transform that it still needs.
    fn at_rest(
        &mut self,
        placed: &PlacedNode,
        primitive: &Primitive,
        weights: Option<&Vec<f32>>,
    ) -> Result<(Part, Mat4), String> {
        let mut part = Part::read(self.accessors, primitive)?;
        if let Some(weights) = weights {
            let morphed = part.morphed(self.accessors, primitive, weights);
            part = self.if_readable("a morph", morphed).unwrap_or(part);
        }
        if let Some(skin) = placed.node.skin {
            let vertices = part.positions.len();
            let transforms = skins::vertex_transforms(self.accessors, self.hierarchy, skin, primitive, vertices);
            if let Some(transforms) = self.if_readable("a skin", transforms) {
                // The joints have put it in the world already, so its own node does not move it.
                return Ok((part.transformed(|vertex| transforms[vertex]), Mat4::IDENTITY));
            }
        }
        Ok((part, placed.to_world))
    }

    fn add_instances(
        &mut self,
        primitive: &'a Primitive,
        part: &Part,
        to_world: Mat4,
        instances: &[Mat4],
    ) -> Result<(), String> {
        if part.indices.is_empty() {
            return Ok(());
        }
        self.check_room(instances.len().saturating_mul(part.indices.len()))?;
        self.accessors.count_work(instances.len().saturating_mul(part.positions.len()))?;
        let mut order = Vec::new();
        for &instance in instances {
            let transform = to_world * instance;
            let placed = part.transformed(|_| transform);
            order.extend(placed.order());
            placed.add_to(&mut self.whole)?;
        }
        self.sources.push(Source { primitive, vertices: part.positions.len(), order });
        Ok(())
    }

    /// Refuses what would take the mesh over its limit, before any time is spent on it.
    fn check_room(&self, indices: usize) -> Result<(), String> {
        if self.has_faces {
            check_size(indices.saturating_add(self.whole.indices.len()))
        } else {
            check_points(indices.saturating_add(self.whole.positions.len()))
        }
    }

    fn if_readable<T>(&mut self, what: &'static str, result: Result<T, String>) -> Option<T> {
        result.map_err(|problem| self.whole.leave_out(Omission::Unreadable { what, problem })).ok()
    }
}
