//! The hooks where an effect's own formulas run. Here they are interpreted.

use glam::{Vec3, Vec4};

use crate::{
    cpu::kernel_inputs::KernelInputs,
    effect::formula::Moment,
    interface::{FormulaVariables, Particle},
    params::unpack_direction,
};

/// Keeps each component within `most` of zero.
pub fn bounded(vector: Vec3, most: f32) -> Vec3 {
    vector.clamp(Vec3::splat(-most), Vec3::splat(most))
}

impl KernelInputs<'_> {
    pub fn are_finite(&self, custom: [Vec4; 2]) -> bool {
        self.features.custom_words == 0 || custom.iter().all(|numbers| numbers.is_finite())
    }

    pub fn run_formula(&self, moment: Moment, variables: FormulaVariables) -> FormulaVariables {
        self.features.formulas.at(moment).run(variables)
    }

    fn birth_normal_of(&self, particle: &Particle) -> Vec3 {
        if !self.features.uses_normal {
            return Vec3::Y;
        }
        self.vector_in_force_space(unpack_direction(particle.birth_normal)).normalize()
    }

    pub fn variables_of(&self, particle: &Particle, before_end: f32) -> FormulaVariables {
        FormulaVariables {
            position: self.point_in_force_space(particle.position, before_end),
            velocity: self.vector_in_force_space(particle.velocity),
            age: particle.age,
            lifetime: self.lifetime_of(particle.id),
            dt: self.motion.full_step,
            time: self.motion.time.x + (self.motion.time.y - before_end),
            id: particle.id,
            random_key: self.random_key(particle.id),
            properties: self.motion.properties,
            birth_position: particle.birth_position.extend(0.0),
            birth_normal: self.birth_normal_of(particle).extend(0.0),
            custom: particle.custom,
            ..FormulaVariables::default()
        }
    }

    pub fn changed(&self, own: Vec3, before: Vec3, after: Vec3) -> Vec3 {
        if self.features.world_forces { own + self.out_of_force_space(after - before) } else { after }
    }
}
