//! From a camera to the [`CameraUniforms`] that shaders take.

use glam::{
    Mat4, UVec2, Vec2, Vec3, Vec4,
    camera::rh::{proj::vulkan, view::look_to_mat4},
};

use crate::{
    effect::{Camera, Projection},
    interface::CameraUniforms,
};

/// A camera's view and projection matrices, and the size of the picture.
#[derive(Debug, Clone, Copy)]
pub struct ViewProjection {
    pub from_world: Mat4,
    pub projection: Mat4,
    pub size: UVec2,
    pub reversed_depth: bool,
}

pub fn half_size(size: UVec2) -> UVec2 {
    size.map(|side| side.div_ceil(2))
}

impl ViewProjection {
    /// Depth is reversed, which with a floating-point buffer is precise at any distance.
    pub fn new(camera: &Camera, size: UVec2) -> Self {
        let eye = Vec3::from(camera.position);
        let toward = Vec3::from(camera.target) - eye;
        let (direction, distance) = (toward.normalize_or(Vec3::NEG_Z), toward.length().max(1e-3));
        let up = if direction.y.abs() < 0.999_999 { Vec3::Y } else { Vec3::Z * direction.y };
        let (fov, aspect) = (camera.fov.clamp(1.0, 179.0).to_radians(), size.x as f32 / size.y as f32);
        let projection = match camera.projection {
            Projection::Perspective => vulkan::perspective_infinite_reverse(fov, aspect, (0.01 * distance).min(0.05)),
            Projection::Orthographic => {
                let top = distance * (fov / 2.0).tan();
                vulkan::orthographic(-top * aspect, top * aspect, -top, top, (20.0 * distance).max(1000.0), 0.0)
            }
        };
        // Clip space is two units high and two wide.
        let shift = Vec2::from(camera.shift) * Vec2::new(2.0 / aspect, 2.0);
        let projection = Mat4::from_translation(shift.extend(0.0)) * projection;
        Self { from_world: look_to_mat4(eye, direction, up), projection, size, reversed_depth: true }
    }

    /// The same view at half the width and height. Each of its pixels covers exactly 2 x 2 of these, so if a side is
    /// odd, it sees one pixel further.
    pub fn halved(&self) -> Self {
        let size = half_size(self.size);
        let share = self.size.as_vec2() / (2 * size).as_vec2();
        let fit = Mat4::from_translation((share - 1.0).extend(0.0)) * Mat4::from_scale(share.extend(1.0));
        Self { projection: fit * self.projection, size, ..*self }
    }

    fn pixels_per_metre(&self) -> Vec2 {
        Vec2::new(self.projection.x_axis.x, self.projection.y_axis.y) * self.size.as_vec2() / 2.0
    }

    /// The pixels that a metre covers at a point in the world.
    pub fn scale_at(&self, point: Vec3) -> f32 {
        self.pixels_per_metre().y.abs() / (self.projection * self.from_world * point.extend(1.0)).w.abs().max(1e-6)
    }

    /// The four side planes of the frustum in view space, facing in, one to a column.
    fn sides(&self) -> Mat4 {
        let [x, y, w] = [0, 1, 3].map(|row| self.projection.row(row));
        let unit = |plane: Vec4| plane / plane.truncate().length();
        Mat4::from_cols(unit(w + x), unit(w - x), unit(w + y), unit(w - y))
    }

    /// A function of a sphere's centre and radius that is false only if none of it is in view.
    pub fn sphere_test(&self) -> impl Fn(Vec3, f32) -> bool + use<> {
        let to_distances = self.sides().transpose() * self.from_world;
        move |center, radius| (to_distances * center.extend(1.0)).min_element() >= -radius
    }

    pub fn uniforms(&self, lag: f32) -> CameraUniforms {
        CameraUniforms {
            from_world: self.from_world,
            to_world: self.from_world.inverse(),
            projection: self.projection,
            unprojection: self.projection.inverse(),
            sides: self.sides(),
            size: self.size.as_vec2(),
            pixels_per_metre: self.pixels_per_metre(),
            nearer: if self.reversed_depth { 1.0 } else { -1.0 },
            perspective: if self.projection.z_axis.w == 0.0 { 0.0 } else { 1.0 },
            lag,
            pad: 0.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lens_shift_moves_near_and_far_points_by_the_same_pixels() {
        let size = UVec2::new(400, 200);
        for projection in [Projection::Perspective, Projection::Orthographic] {
            for point in [Vec3::ZERO, Vec3::new(1.0, -0.5, 3.0), Vec3::new(-2.0, 1.0, -40.0)] {
                let [centred, shifted] = [[0.0; 2], [0.25, -0.1]].map(|shift| {
                    let view = ViewProjection::new(&Camera { projection, shift, ..Camera::default() }, size);
                    (view.projection * view.from_world).project_point3(point) * (size.as_vec2() / 2.0).extend(1.0)
                });
                assert!((shifted - centred).abs_diff_eq(Vec3::new(50.0, -20.0, 0.0), 1e-3), "{projection:?} {point}");
            }
        }
    }
}
