//! Where in its emitter's shape a particle is born.

use std::f32::consts::TAU;

use glam::{BVec3, UVec2, UVec3, Vec2, Vec3, Vec3Swizzles};

use crate::cpu::{
    kernel_inputs::KernelInputs,
    particle::attributes::{direction_at, normalize_or},
};
use crate::interface::{GOLDEN_STEP, RandomStream, ShapeKind};

fn face_of_box(size: Vec3, pick: f32) -> BVec3 {
    let areas = size.yzx() * size.zxy();
    let at = pick * areas.element_sum();
    BVec3::new(at < areas.x, at >= areas.x && at < areas.x + areas.y, at >= areas.x + areas.y)
}

fn on_box(size: Vec3, u: Vec3, pick: f32) -> Vec3 {
    (Vec3::select(face_of_box(size, pick), u.round(), u) - 0.5) * size
}

impl KernelInputs<'_> {
    fn place_in_cube(&self, id: u32) -> Vec3 {
        let streams = [RandomStream::ShapeU, RandomStream::ShapeV, RandomStream::ShapeW];
        let at_random = Vec3::from(streams.map(|stream| self.random(id, stream)));
        if !self.features.is_matter() {
            return at_random;
        }
        let step = UVec3::splat(id.wrapping_add(self.motion.seed));
        let evenly = (step.wrapping_mul(GOLDEN_STEP) >> 8u32).as_vec3() / 16_777_216.0;
        if self.features.shape == ShapeKind::Box {
            return evenly;
        }
        let gap = (self.motion.capacity.max(1) as f32).cbrt().recip();
        (1.0 - (1.0 - (evenly + (at_random - 0.5) * gap).abs()).abs()).min(Vec3::splat(0.999_999_9))
    }

    pub fn place_in_shape(&self, id: u32) -> Vec3 {
        let u = self.place_in_cube(id);
        let size = self.motion.shape_a;
        let either = |on_surface: f32, in_volume: f32| if self.features.on_surface { on_surface } else { in_volume };
        let cube_root = || (1.0 - u.z).cbrt();
        let in_disc = |y| (Vec2::from_angle(TAU * u.x) * either(1.0, u.y.sqrt())).extend(y).xzy();
        match self.features.shape {
            ShapeKind::Point => Vec3::ZERO,
            ShapeKind::Sphere => direction_at(-1.0, u.xy()) * size.x * either(1.0, cube_root()),
            ShapeKind::Cone => in_disc(1.0) * size * either(u.z.sqrt(), cube_root()),
            ShapeKind::Box if self.features.on_surface => on_box(size, u, self.random(id, RandomStream::ShapeFace)),
            ShapeKind::Box => (u - 0.5) * size,
            ShapeKind::Disc => in_disc(0.0) * size.x,
            ShapeKind::Line => self.motion.shape_a.lerp(self.motion.shape_b, u.x),
            ShapeKind::Grid => {
                let side = self.motion.grid_side;
                (UVec2::new(id % side, id / side % side).as_vec2() - 0.5 * (side - 1) as f32).extend(0.0) * size
            }
            ShapeKind::Mesh | ShapeKind::Cloud => self.position_on_mesh(self.point_on_mesh(id)) * size.x,
        }
    }

    pub fn normal_in_shape(&self, id: u32, place: Vec3) -> Vec3 {
        let (size, on_surface) = (self.motion.shape_a, self.features.on_surface);
        let outward = match self.features.shape {
            ShapeKind::Sphere | ShapeKind::Cloud => place,
            ShapeKind::Grid => Vec3::Z,
            ShapeKind::Mesh => self.normal_on_mesh(self.point_on_mesh(id)),
            ShapeKind::Cone if on_surface => normalize_or(place.with_y(0.0), Vec3::ZERO) * size.y - Vec3::Y * size.x,
            ShapeKind::Box if on_surface => {
                Vec3::select(face_of_box(size, self.random(id, RandomStream::ShapeFace)), place, Vec3::ZERO)
            }
            ShapeKind::Point | ShapeKind::Cone | ShapeKind::Box | ShapeKind::Disc | ShapeKind::Line => Vec3::Y,
        };
        normalize_or(outward, Vec3::Y)
    }
}
