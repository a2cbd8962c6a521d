//! What a frame does with a world: it takes the steps that are due, and looks at the result.

use super::{
    clock::MOST_STEPS,
    emitter::ScheduledEmitter,
    instance_table::{Ending, Occupant},
    running_effect::{RunningEffect, StepContext},
    state::World,
    step_cost::step_cost,
};
use crate::params::{Step, ViewProjection};

/// Windows resets a GPU that one submission keeps busy for two seconds. So a frame's steps may cost no more than this
/// many plain updates, which move 4 GiB.
const MOST_UPDATES: f64 = (64 << 20) as f64;

/// What one effect does in one step.
pub struct ScheduledEffect {
    /// Its index among the world's effects.
    pub effect: usize,
    pub emitters: Vec<ScheduledEmitter>,
}

impl World {
    /// The most steps that one frame may take.
    pub(crate) fn steps_per_frame(&self) -> u64 {
        let cost: f64 = self.effects.iter().map(|effect| step_cost(effect, self.clock.step)).sum();
        ((MOST_UPDATES / cost.max(1.0)) as u64).clamp(2, MOST_STEPS)
    }

    /// Takes one frame's steps off the clock. An instance that may sleep misses them, unless `camera` shows it or some
    /// view has since the last steps.
    pub(crate) fn take_steps(&mut self, camera: &ViewProjection) -> Vec<Step> {
        let steps = self.clock.take(self.steps_per_frame());
        for table in self.effects.iter_mut().flat_map(|effect| &mut effect.instances).filter(|_| !steps.is_empty()) {
            table.look_from(Some(camera));
            for occupant in table.occupants() {
                let was_seen = std::mem::take(&mut occupant.was_seen);
                occupant.is_asleep = occupant.instance.sleeps && !was_seen && !occupant.is_fired;
            }
        }
        steps
    }

    /// Advances every schedule by `step`. Effects with no instances are left out.
    pub(crate) fn schedule(&mut self, step: Step) -> Vec<ScheduledEffect> {
        self.steps += 1;
        let context = StepContext { step, full_step: self.clock.step, number: self.steps, seed: self.settings.seed };
        let scheduled = |(index, effect): (usize, &mut RunningEffect)| {
            effect.schedule(&context).map(|emitters| ScheduledEffect { effect: index, emitters })
        };
        self.effects.iter_mut().enumerate().filter_map(scheduled).collect()
    }

    /// Decides which effects and instances the next drawing shows. With no `camera`, it shows them all.
    pub(crate) fn look_from(&mut self, camera: Option<&ViewProjection>) {
        self.effects.iter_mut().for_each(|effect| effect.look_from(camera));
    }
}

impl RunningEffect {
    /// Whether any of its instances may have finished, so that their particles must be counted.
    pub fn needs_census(&self) -> bool {
        let may_have_finished = |occupant: &Occupant| {
            matches!(occupant.ending, Ending::Watched { .. }) && !occupant.is_busy(self.last_birth)
        };
        let entries = self.instances.iter().flat_map(|table| table.listed());
        entries.flat_map(|entry| &entry.occupant).any(may_have_finished)
    }
}
