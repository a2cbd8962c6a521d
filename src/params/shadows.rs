//! The region that has shadows, and the area that each particle blocks.

use std::f32::consts::PI;

use glam::{Mat4, UVec2, Vec3, Vec3Swizzles, camera::rh::view::look_to_mat4};

use super::{sprite_array::texture_coverage, view_projection::ViewProjection};
use crate::{
    effect::{Effect, Emitter, Facing, Mesh, SpriteShape},
    interface::{SHADOW_MAP_DETAIL, SHADOW_MAP_MARGIN, SHADOW_SLICES},
};

/// From the world to shadow space, for a cube that faces the sun and is `cells` across.
///
/// The cube's centre is moved to the nearest whole cell. So a region that follows a camera samples the same cells of
/// the world from frame to frame, and its shadows stay still.
pub fn to_shadow_space(sun_direction: Vec3, center: Vec3, width: f32, cells: u32) -> Mat4 {
    let up = if sun_direction.y.abs() < 0.999 { Vec3::Y } else { Vec3::Z };
    let in_widths = Mat4::from_scale(Vec3::new(1.0, 1.0, -1.0) / width) * look_to_mat4(Vec3::ZERO, -sun_direction, up);
    let counts = Vec3::new(cells as f32, cells as f32, SHADOW_SLICES as f32);
    let snapped = (in_widths.transform_point3(center) * counts).round() / counts;
    Mat4::from_translation(0.5 - snapped) * in_widths
}

/// The camera that draws the scenery's shadow map.
pub fn sun_camera(to_shadow_space: Mat4, cells: u32) -> ViewProjection {
    let depth_range = 1.0 + 2.0 * SHADOW_MAP_MARGIN;
    let projection = Mat4::from_translation(Vec3::new(-1.0, -1.0, SHADOW_MAP_MARGIN / depth_range))
        * Mat4::from_scale(Vec3::new(2.0, 2.0, 1.0 / depth_range));
    let size = UVec2::splat(cells * SHADOW_MAP_DETAIL);
    ViewProjection { from_world: to_shadow_space, projection, size, reversed_depth: false }
}

/// The shape of an emitter's particles, as far as their shadows show it.
#[derive(Clone, Copy)]
pub struct ShadowCaster {
    /// The area that one blocks at full alpha, as a share of its width times its height. If it `elongates`, those are
    /// as the sun sees them.
    pub coverage: f32,
    /// The sides of a mesh's box, as shares of the longest.
    pub proportions: Vec3,
    /// Whether one can be clearly longer than it is wide.
    pub elongates: bool,
}

impl ShadowCaster {
    pub fn new(effect: &Effect, emitter: &Emitter) -> Self {
        let mesh = emitter.sprite.mesh.as_ref().map(|name| effect.mesh(name));
        let sides =
            mesh.map(|mesh| mesh.bounds()).map_or(Vec3::ONE, |(low, high)| (high - low).max(Vec3::splat(1e-12)));
        let proportions = (sides / sides.max_element()).max(Vec3::splat(1e-3));
        let is_stretched = emitter.has_separate_sides() || emitter.facing == Facing::Velocity && emitter.stretch > 0.0;
        let elongates = !emitter.sprite.is_sphere() && (is_stretched || proportions.min_element() < 0.6);

        let of_shape = match emitter.sprite.shape {
            SpriteShape::Square => 1.0,
            SpriteShape::Dot | SpriteShape::Sphere | SpriteShape::Liquid => PI / 4.0,
            SpriteShape::Glow => PI / 16.0,
        };
        let coverage =
            mesh.map(|mesh| mesh_coverage(mesh, sides.max_element())).or_else(|| texture_coverage(effect, emitter));
        // The root mean square of the outline of an ellipsoid with those proportions, over all directions.
        let outline = if elongates { (proportions * proportions.yzx()).length() / 3f32.sqrt() } else { 1.0 };
        Self { coverage: emitter.shadow_strength * coverage.unwrap_or(of_shape) / outline, proportions, elongates }
    }
}

/// Averaged over all directions, a convex body's outline has a quarter of the area of its surface. That is too much
/// for a mesh with many folds, so it is held to a cube's.
fn mesh_coverage(mesh: &Mesh, longest_side: f32) -> f32 {
    let area = |[a, b, c]: [Vec3; 3]| ((b - a) / longest_side).cross((c - a) / longest_side).length() / 2.0;
    (mesh.triangles().map(area).sum::<f32>() / 4.0).min(1.5)
}
