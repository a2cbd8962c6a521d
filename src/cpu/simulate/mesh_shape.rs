//! A mesh or a point cloud as an emitter's shape.

use glam::{UVec2, UVec4, Vec2, Vec3, Vec4, Vec4Swizzles};

use crate::{
    cpu::{kernel_inputs::KernelInputs, particle::attributes::normalize_or},
    interface::{RandomStream, ShapeKind},
    params::{unpack_direction, unpack_with_alpha},
};

#[derive(Clone, Copy)]
pub struct MeshPoint {
    triangle: u32,
    shares: Vec2,
}

fn floats(vector: UVec4) -> Vec4 {
    Vec4::from_array(vector.to_array().map(f32::from_bits))
}

fn shuffled_point(number: u32, count: u32, key: u32) -> u32 {
    let bits = count.ilog2() + 1;
    let round = |point: u32| {
        (0..3).fold(point, |point, i| {
            let point = point.wrapping_add(key >> (8 * i)).wrapping_mul(0x9e37_79b1) & ((1 << bits) - 1);
            point ^ point >> bits.div_ceil(2)
        })
    };
    let mut point = round(number % count);
    while point >= count {
        point = round(point);
    }
    point
}

impl KernelInputs<'_> {
    fn vector_of(&self, triangle: u32, index: u32) -> UVec4 {
        self.triangles[(triangle * if self.features.has_shape_details() { 6 } else { 3 } + index) as usize]
    }

    fn triangle_by_area(&self, pick: f32) -> u32 {
        let (mut low, mut high) = (0, self.motion.shape_items - 1);
        while low < high {
            let middle = low.midpoint(high);
            if floats(self.vector_of(middle, 0)).w > pick { high = middle } else { low = middle + 1 }
        }
        low
    }

    pub fn point_on_mesh(&self, id: u32) -> MeshPoint {
        if self.features.shape == ShapeKind::Cloud {
            return MeshPoint {
                triangle: shuffled_point(id, self.motion.shape_items, self.motion.seed),
                shares: Vec2::ZERO,
            };
        }
        let shares = Vec2::new(self.random(id, RandomStream::ShapeV), self.random(id, RandomStream::ShapeU).sqrt());
        MeshPoint { triangle: self.triangle_by_area(self.random(id, RandomStream::ShapeW)), shares }
    }

    /// `value` takes each of the triangle's three vectors from the `first` on.
    fn between_corners(&self, point: MeshPoint, first: u32, value: impl Fn(UVec4) -> Vec4) -> Vec4 {
        let [a, b, c] = [0, 1, 2].map(|corner| value(self.vector_of(point.triangle, first + corner)));
        a.lerp(b.lerp(c, point.shares.x), point.shares.y)
    }

    pub fn position_on_mesh(&self, point: MeshPoint) -> Vec3 {
        self.between_corners(point, 0, floats).xyz()
    }

    pub fn normal_on_mesh(&self, point: MeshPoint) -> Vec3 {
        normalize_or(self.between_corners(point, 3, |it| unpack_direction(it.x).extend(0.0)).xyz(), Vec3::Y)
    }

    pub fn color_on_mesh(&self, point: MeshPoint) -> Vec4 {
        let color = self.between_corners(point, 3, |it| unpack_with_alpha(it.y));
        let packed_size = self.vector_of(point.triangle, 2).w;
        if packed_size == 0 {
            return color;
        }
        let (size, uv) =
            (UVec2::new(packed_size & 0xffff, packed_size >> 16), self.between_corners(point, 3, floats).zw());
        let texel = (uv.fract_gl() * size.as_vec2()).as_uvec2().min(size - 1);
        let word = (self.vector_of(point.triangle, 1).w + texel.y * size.x + texel.x) as usize;
        color * unpack_with_alpha(self.triangles[word / 4][word % 4])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_of_as_many_births_as_points_takes_each_once() {
        for count in (1..70).chain([1023, 1024, 1025, 100_000]) {
            let mut points: Vec<_> = (5..5 + count).map(|id| shuffled_point(id, count, count * 7919)).collect();
            points.sort_unstable();
            assert!(points.into_iter().eq(0..count), "{count}");
        }
    }

    #[test]
    fn the_first_births_are_spread_over_the_whole_cloud() {
        let mut tenths = [0; 10];
        (0..10_000).for_each(|id| tenths[shuffled_point(id, 1_000_000, 1) as usize / 100_000] += 1);
        assert!(tenths.iter().all(|count| (880..1120).contains(count)), "{tenths:?}");
    }
}
