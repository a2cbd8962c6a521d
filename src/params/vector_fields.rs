//! An emitter's vector fields, as its kernels take them.

use std::sync::Arc;

use glam::{Mat4, Vec3, Vec4};

use crate::{
    effect::{Effect, Emitter, FieldMode, Modifier, VectorGrid, rotation_quat},
    interface::VectorField,
};

#[derive(Default)]
pub struct VectorFieldSet {
    pub fields: [VectorField; Modifier::MOST_VECTOR_FIELDS],
    /// One for each field that is in use, in the order that [`vectors`](Self::vectors) joins them.
    pub grids: Vec<Arc<VectorGrid>>,
}

impl VectorFieldSet {
    pub fn new(effect: &Effect, emitter: &Emitter) -> Self {
        let mut set = Self::default();
        for modifier in &emitter.modifiers {
            let Modifier::VectorField { ref file, mode, strength, rate, position, rotation, scale, tile } = *modifier
            else {
                continue;
            };
            let grid = effect.vector_grid(file);
            let placed = Mat4::from_scale_rotation_translation(Vec3::splat(scale), rotation_quat(rotation), position);
            let voxels_per_unit = grid.voxels.as_vec3() / (grid.upper_corner - grid.lower_corner);
            let from_file = Mat4::from_scale(voxels_per_unit) * Mat4::from_translation(-grid.lower_corner);
            // Following a velocity u is the acceleration rate * (u - v).
            let (factor, drag) = if mode == FieldMode::Velocity { (strength * rate, rate) } else { (strength, 0.0) };
            set.fields[set.grids.len()] = VectorField {
                into_grid: from_file * placed.inverse(),
                to_acceleration: placed * factor,
                voxels: grid.voxels,
                start: set.grids.iter().map(|earlier| earlier.vectors.len() as u32).sum(),
                drag,
                repeats: tile.into(),
                ..VectorField::default()
            };
            set.grids.push(grid.clone());
        }
        set
    }

    pub fn vectors(&self) -> Vec<Vec4> {
        self.grids.iter().flat_map(|grid| &grid.vectors).map(|vector| vector.extend(0.0)).collect()
    }
}
