//! The effects of a world.

use super::{running_effect::RunningEffect, step_cost::step_cost};

/// Windows resets a GPU that one submission keeps busy for two seconds. So a frame's steps may cost no more than this
/// many plain updates, which move 4 GiB.
const MOST_UPDATES: f64 = (64 << 20) as f64;
const MOST_STEPS: u64 = 32;

/// One of a world's effects.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct EffectId(usize);

/// Effects that are stepped in the same frames, and that any number of views can draw.
#[derive(Default)]
pub struct World {
    effects: Vec<RunningEffect>,
}

impl World {
    pub fn add(&mut self, effect: RunningEffect) -> EffectId {
        self.effects.push(effect);
        EffectId(self.effects.len() - 1)
    }

    /// Replaces an effect with an edited or restarted version of it.
    pub fn replace(&mut self, id: EffectId, next: RunningEffect) {
        let old = std::mem::replace(&mut self.effects[id.0], next);
        self.effects[id.0].take_cpu_particles(old);
    }

    pub fn effect(&self, id: EffectId) -> &RunningEffect {
        &self.effects[id.0]
    }

    pub fn effect_mut(&mut self, id: EffectId) -> &mut RunningEffect {
        &mut self.effects[id.0]
    }

    pub fn effects(&self) -> impl Iterator<Item = (EffectId, &RunningEffect)> + Clone {
        self.effects.iter().enumerate().map(|(index, effect)| (EffectId(index), effect))
    }

    pub fn effects_mut(&mut self) -> impl Iterator<Item = &mut RunningEffect> {
        self.effects.iter_mut()
    }

    /// Whether any particles collide with the depth buffer.
    pub fn hits_depth(&self) -> bool {
        self.effects.iter().flat_map(|effect| &effect.emitters).any(|emitter| emitter.features.hits_depth())
    }

    /// The most steps that any effect has waiting.
    pub fn steps_due(&self) -> u64 {
        self.effects.iter().map(|effect| effect.clock.steps_due()).max().unwrap_or(0)
    }

    /// The most steps that one frame may take.
    pub fn steps_per_frame(&self) -> u64 {
        let cost: f64 = self.effects.iter().map(step_cost).sum();
        ((MOST_UPDATES / cost.max(1.0)) as u64).clamp(2, MOST_STEPS)
    }
}
