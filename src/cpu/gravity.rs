//! The twin of `shaders/gravity/`.

use glam::{Vec3, Vec4, Vec4Swizzles};
use rayon::prelude::*;

use super::{
    emitter::CpuEmitter, kernel_inputs::KernelInputs, particle::attributes::is_dead, simulate::update::Interactions,
};
use crate::{interface::Particle, params::BodyList};

fn body_of(kernel: &KernelInputs, particle: &Particle, strength: f32) -> Vec4 {
    let to_middle = if kernel.features.is_anchored() { 0.0 } else { 0.5 * kernel.motion.dt };
    let middle = kernel.world_position(particle.position + particle.velocity * to_middle);
    if is_dead(particle) { Vec4::ZERO } else { middle.map(|part| part.clamp(-1e15, 1e15)).extend(strength) }
}

fn pull_on(position: Vec3, bodies: &[Vec4], softness_squared: f32) -> Vec3 {
    let pull = |body: &Vec4| {
        let toward = body.xyz() - position;
        let nearness = (toward.length_squared() + softness_squared).sqrt().recip();
        toward * (body.w * nearness * (nearness * nearness))
    };
    bodies.iter().map(pull).sum()
}

/// The whole gravity pass. It adds to the accelerations in `interactions`, which has an entry for each of `emitters`.
pub fn gravity_accelerations(
    emitters: &[(KernelInputs, &CpuEmitter)],
    list: &BodyList,
    interactions: &mut [Interactions],
) {
    let mut pulling = Vec::new();
    for range in list.ranges.iter().filter(|range| range.push.strength != 0.0) {
        let (kernel, cpu) = &emitters[range.emitter];
        pulling.extend(cpu.particles.iter().map(|particle| body_of(kernel, particle, range.push.strength)));
    }
    for range in &list.ranges {
        let ((kernel, cpu), accelerations) = (&emitters[range.emitter], &mut interactions[range.emitter].accelerations);
        accelerations.resize(cpu.particles.len(), Vec3::ZERO);
        accelerations.par_iter_mut().zip(&cpu.particles).with_min_len(64).for_each(|(acceleration, particle)| {
            let sum = pull_on(body_of(kernel, particle, 0.0).xyz(), &pulling, range.push.softness_squared);
            *acceleration += kernel.vector_in_force_space(kernel.out_of_effect_space(sum));
        });
    }
}
