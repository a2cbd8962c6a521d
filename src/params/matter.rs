//! The [`MatterRules`] of an emitter of liquid or sand.

use std::f32::consts::SQRT_2;

use glam::Vec3;

use crate::{
    effect::{Emitter, MatterResolution},
    interface::{FULL_NODE, MatterRules},
};

/// A block holds 512 particles at rest, so matter can spread over about 16 times the blocks that it fills.
const SLOTS_PER_BLOCK: u32 = 32;
const SPARE_BLOCKS: u32 = 384;
/// In a shorter substep, velocities would be lost in the rounding of the sums. Particles fly through it by themselves.
const LEAST_SUBSTEP_SHARE: f32 = 0.01;
/// The rate, in 1/s, at which a particle's volume is corrected. Much more would keep still liquid stirring.
const SETTLING: f32 = 2.0;
/// In cells. Sand has the friction that the weight of such a layer would give it, even at its surface.
const SURFACE_LAYER: f32 = 0.1;
/// The seconds in which foam fades to 1/e.
const FOAM_LIFE: f32 = 0.7;
/// Liquid foams once its shear passes this many times the frequency of a ripple one cell long.
const CALM_SHEAR: f32 = 0.6;
/// The foam that one unit of shear beyond that makes.
const FOAMING: f32 = 0.18;

/// The places that a search can start at, in the table of one instance with so many `slots` of matter.
pub fn block_homes(slots: u32) -> u32 {
    slots / SLOTS_PER_BLOCK + SPARE_BLOCKS
}

/// What an effect's emitters of matter share in one step.
#[derive(Clone, Copy)]
pub struct SharedMatter {
    pub resolution: MatterResolution,
    pub homes: u32,
    /// The grid is laid around this point.
    pub center: Vec3,
    /// The usual length of a step, in seconds.
    pub step: f32,
}

impl SharedMatter {
    /// The substeps of a step of so many `seconds`. A run can end with a short one, which needs fewer.
    pub fn substeps_in(self, seconds: f32) -> u32 {
        ((self.resolution.substeps as f32 * seconds / self.step - 1e-3).ceil() as u32).max(1)
    }

    /// For such a step. `None` for an emitter that is not matter.
    pub fn rules(self, emitter: &Emitter, seconds: f32) -> Option<MatterRules> {
        let (matter, cell, substeps) = (emitter.matter()?, self.resolution.cell, self.substeps_in(seconds));
        let usual_substep = self.step / self.resolution.substeps as f32;
        let substep = (seconds / substeps as f32).max(LEAST_SUBSTEP_SHARE * usual_substep);
        Some(MatterRules {
            // The nodes stay where they are when the middle moves.
            origin: (self.center / cell).round() * cell,
            cell,
            substep,
            substeps,
            homes: self.homes,
            mass: FULL_NODE * self.resolution.cell_share(matter),
            stiffness: (emitter.speed_of_sound() * substep / cell).powi(2),
            viscosity: matter.viscosity * substep / (cell * cell),
            // This matches Mohr and Coulomb's friction where the sand is strained in a plane, as it is on a slope.
            friction: SQRT_2 * matter.friction_angle.to_radians().sin(),
            settling: 1.0 - (-SETTLING * substep).exp(),
            calm_shear: CALM_SHEAR * (emitter.borne_gravity() / cell).sqrt() * substep,
            foaming: FOAMING * matter.foam,
            foam_kept: (-substep / FOAM_LIFE).exp(),
            pad: Vec3::ZERO,
            substep_share: substep / usual_substep,
            surface_pressure: SURFACE_LAYER * emitter.borne_gravity() * substep * substep / cell,
        })
    }
}
