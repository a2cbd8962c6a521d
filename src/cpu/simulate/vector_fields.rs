//! Grids of vectors from files.

use glam::{BVec3, UVec3, Vec3, Vec4, Vec4Swizzles};

use crate::{cpu::kernel_inputs::KernelInputs, interface::VectorField};

impl KernelInputs<'_> {
    pub fn sample_field(&self, field: &VectorField, position: Vec3) -> Vec4 {
        let (mut point, size) = (field.into_grid.transform_point3(position), field.voxels.as_vec3());
        if field.repeats != 0 {
            point = size * (point / size).fract_gl();
        }
        if !point.cmpge(Vec3::ZERO).all() || !point.cmple(size).all() {
            return Vec4::ZERO;
        }

        let below = (point - 0.5).floor();
        let (share, last) = (point - 0.5 - below, field.voxels - 1);
        let low = UVec3::select(below.cmplt(Vec3::ZERO), last * field.repeats, below.as_uvec3());
        let high = UVec3::select((below + 1.0).cmpge(size), last * (1 - field.repeats), (below + 1.0).as_uvec3());
        let term = |corner: u32| {
            let is_high = BVec3::from([1, 2, 4].map(|bit| corner & bit != 0));
            let (voxel, weight) = (UVec3::select(is_high, high, low), Vec3::select(is_high, share, 1.0 - share));
            let index = (voxel.z * field.voxels.y + voxel.y) * field.voxels.x + voxel.x;
            weight.element_product() * self.field_vectors[(field.start + index) as usize].xyz()
        };
        field.to_acceleration.transform_vector3((0..8).map(term).sum()).extend(field.drag)
    }
}
