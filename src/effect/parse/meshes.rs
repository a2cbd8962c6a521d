//! The values that depend on what an effect's mesh files hold.

use glam::Vec4;
use serde_json::{Value as Json, json};

use super::source::Source;
use crate::effect::assets::Assets;
use crate::effect::format::{Color, Geometry, Shape, ShapeContents, Spec};

/// Counts what each mesh shape has, and makes white the default colour of scenery that shows its mesh's own.
pub fn resolve(spec: &mut Spec, values: &mut Json, source: &Source, assets: &Assets) {
    for emitter in &mut spec.emitters {
        let Shape::Mesh { file, .. } = &emitter.shape else { continue };
        let mesh = &assets.meshes[file].value;
        emitter.shape_contents = Some(match mesh.is_point_cloud() {
            true => ShapeContents::Points(mesh.positions.len() as u32),
            false => ShapeContents::Triangles(mesh.indices.len() as u32 / 3),
        });
    }

    let colliders = spec.colliders.iter_mut().enumerate();
    let colliders = colliders.filter_map(|(i, it)| Some(("collider", i, &it.geometry, it.surface.as_mut()?)));
    let solids = spec.solids.iter_mut().enumerate().map(|(i, it)| ("solid", i, &it.geometry, &mut it.surface));
    for (list, index, geometry, surface) in colliders.chain(solids) {
        let has_colors = matches!(geometry, Geometry::Mesh { file, .. } if assets.meshes[file].value.has_colors());
        surface.mesh_colors &= has_colors && !surface.glass;
        if surface.mesh_colors && source.position(&format!("{list}.{index}.surface.color")).is_none() {
            surface.color = Color(Vec4::ONE);
            values[list][index]["surface"]["color"] = json!([1.0, 1.0, 1.0]);
        }
    }
}
