//! The space that an emitter's particles live in, and the one that its forces act in.

use glam::Vec3;

use crate::cpu::kernel_inputs::KernelInputs;

impl KernelInputs<'_> {
    pub fn world_position(&self, position: Vec3) -> Vec3 {
        if self.features.local_space { self.motion.to_world.transform_point3(position) } else { position }
    }

    pub fn world_velocity(&self, velocity: Vec3) -> Vec3 {
        if self.features.local_space {
            self.motion.to_world.transform_vector3(velocity) + self.motion.space_velocity
        } else {
            velocity
        }
    }

    pub fn vector_in_effect_space(&self, vector: Vec3) -> Vec3 {
        if self.features.local_space { self.motion.to_world.transform_vector3(vector) } else { vector }
    }

    pub fn out_of_effect_space(&self, vector: Vec3) -> Vec3 {
        if self.features.local_space { self.motion.from_world.transform_vector3(vector) } else { vector }
    }

    pub fn point_in_force_space(&self, position: Vec3, before_end: f32) -> Vec3 {
        if self.features.world_forces {
            self.world_position(position) - self.motion.space_velocity * before_end
        } else {
            position
        }
    }

    pub fn vector_in_force_space(&self, vector: Vec3) -> Vec3 {
        if self.features.world_forces { self.motion.to_world.transform_vector3(vector) } else { vector }
    }

    pub fn out_of_force_space(&self, vector: Vec3) -> Vec3 {
        if self.features.world_forces { self.motion.from_world.transform_vector3(vector) } else { vector }
    }
}
