//! What a frame does with a world: it takes the steps that are due, and looks at the result.

use std::sync::Arc;

use glam::Quat;

use super::{
    clock::MOST_STEPS,
    emitter::ScheduledEmitter,
    emitter_inputs::EmitterInputs,
    emitter_instances::SharedStep,
    instance_table::{Ending, Occupant},
    placement::Placed,
    running_effect::RunningEffect,
    state::World,
    step_cost::step_cost,
};
use crate::{
    params::{Step, Transform, ViewProjection},
    vulkan::{FrameGraph, Image},
};

/// Windows resets a GPU that one submission keeps busy for two seconds. So a frame's steps may cost no more than this
/// many plain updates, which move 4 GiB.
const MOST_UPDATES: f64 = (64 << 20) as f64;

/// What one effect does in one step, or in one of its substeps.
pub struct ScheduledEffect {
    /// Its index among the world's effects.
    pub effect: usize,
    /// How many steps it has taken earlier in this frame.
    pub earlier_steps: u32,
    /// The world's time at its end.
    pub end: f64,
    pub emitters: Vec<ScheduledEmitter>,
}

/// One step of a world, or an effect's substep of it.
struct StepContext {
    step: Step,
    /// The usual length of the world's step.
    full_step: f64,
    /// Counts the world's steps and substeps, from one.
    number: u64,
    seed: u64,
}

impl World {
    /// The most steps that one frame may take.
    pub(crate) fn steps_per_frame(&self) -> u64 {
        let cost: f64 = self.effects.iter().map(|effect| step_cost(effect, self.clock.step)).sum();
        ((MOST_UPDATES / cost.max(1.0)) as u64).clamp(2, MOST_STEPS / u64::from(self.most_substeps()))
    }

    pub(crate) fn most_substeps(&self) -> u32 {
        self.effects.iter().map(|effect| effect.spec().substeps()).max().unwrap_or(1)
    }

    /// Takes one frame's steps off the clock. An instance that may sleep misses them, unless `camera` shows it or some
    /// view has since the last steps.
    pub(crate) fn take_steps(&mut self, camera: &ViewProjection) -> Vec<Step> {
        let steps = self.clock.take(self.steps_per_frame());
        self.effects.iter_mut().for_each(|effect| effect.steps_in_frame = 0);
        for table in self.effects.iter_mut().flat_map(|effect| &mut effect.instances).filter(|_| !steps.is_empty()) {
            table.look_from(Some(camera));
            for occupant in table.occupants() {
                let was_seen = std::mem::take(&mut occupant.was_seen);
                occupant.is_asleep = occupant.instance.sleeps && !was_seen && !occupant.is_fired;
            }
        }
        steps
    }

    /// Advances every schedule by one `substep` of `step`. An effect is left out if it has fewer substeps, or if it
    /// runs as instances and has none.
    pub(crate) fn schedule(&mut self, step: Step, substep: u32) -> Vec<ScheduledEffect> {
        self.steps += 1;
        let (full_step, number, seed) = (self.clock.step, self.steps, self.settings.seed);
        let scheduled = |(index, effect): (usize, &mut RunningEffect)| {
            let step = step.substep(substep, effect.spec().substeps())?;
            let emitters = effect.schedule(&StepContext { step, full_step, number, seed })?;
            effect.steps_in_frame += 1;
            Some(ScheduledEffect { effect: index, earlier_steps: effect.steps_in_frame - 1, end: step.end(), emitters })
        };
        self.effects.iter_mut().enumerate().filter_map(scheduled).collect()
    }

    /// Uploads a step's uniforms, and gives the emitters of each effect that is `scheduled`. `camera` and `depth` are
    /// for depth colliders.
    pub(crate) fn step_inputs(
        &self,
        graph: &mut FrameGraph,
        scheduled: &[ScheduledEffect],
        camera: &ViewProjection,
        depth: Option<&Arc<Image>>,
    ) -> Vec<Vec<EmitterInputs<'_>>> {
        let mut effects = Vec::new();
        for ScheduledEffect { effect, emitters, .. } in scheduled {
            let (effect, clock) = (&self.effects[*effect], &self.clock);
            let scene = graph.upload(&effect.scene_uniforms(camera, 0.0));
            let inputs = |(index, emitter)| EmitterInputs::new(graph, (effect, index), clock, &scene, emitter, depth);
            effects.push(emitters.iter().enumerate().map(inputs).collect());
        }
        effects
    }

    /// Ends a step on the GPU. The state buffers that it wrote become the latest.
    pub(crate) fn swap_buffers(&mut self, scheduled: &[ScheduledEffect]) {
        for ScheduledEffect { effect, .. } in scheduled {
            for emitter in &mut self.effects[*effect].emitters {
                emitter.old_buffers = None;
                emitter.buffers.swap();
            }
        }
    }

    /// Decides which effects and instances the next drawing shows. With no `camera`, it shows them all.
    pub(crate) fn look_from(&mut self, camera: Option<&ViewProjection>) {
        self.effects.iter_mut().for_each(|effect| effect.look_from(camera));
    }
}

impl RunningEffect {
    /// Advances every schedule by a step, and returns what each emitter does in it. `None` if the step leaves it out.
    fn schedule(&mut self, context: &StepContext) -> Option<Vec<ScheduledEmitter>> {
        self.begin_step_of_instances(context);
        if !self.idle_steps.takes_part(self.instances.as_ref().is_none_or(|table| !table.is_idle())) {
            return None;
        }
        let mut scheduled = Vec::new();
        for (emitter, spec) in self.emitters.iter_mut().zip(&self.blueprint.spec.emitters) {
            let (&StepContext { step, full_step, .. }, properties) = (context, &self.properties);
            let shared = SharedStep { spec, pose: emitter.pose, properties, step, full_step, emitting: self.emitting };
            scheduled.push(emitter.advance(self.instances.as_ref(), &shared));
        }
        self.instances.iter_mut().for_each(|table| table.end_step(context.step.dt, self.last_trace));
        Some(scheduled)
    }

    /// Spawns the automatic instances that are due, and decides which instances take the step.
    fn begin_step_of_instances(&mut self, &StepContext { step, full_step, number, seed }: &StepContext) {
        let Some((table, instancing)) = self.instances.as_mut().zip(self.blueprint.instancing.as_ref()) else { return };
        let seconds = if self.emitting { step.dt } else { 0.0 };
        for Placed { instance, is_initial } in self.placer.due(&instancing.placement, instancing.room, seed, seconds) {
            let (position, rotation) = (instance.position.into(), Quat::from_array(instance.rotation));
            let transform = Transform { position, rotation, scale: instance.scale };
            // If the table is full, the instance is not spawned.
            table.spawn(
                (instance, transform),
                seed,
                if is_initial { step.start.min(0.0) } else { 0.0 },
                Ending::Automatic,
            );
        }

        // A program's instances wait for the end of the world's prewarm.
        let is_prewarm = step.start < -0.5 * full_step;
        for occupant in table.occupants() {
            let is_automatic = matches!(occupant.ending, Ending::Automatic);
            occupant.is_running = !occupant.instance.paused && !occupant.is_asleep && (is_automatic || !is_prewarm);
            if !is_automatic && occupant.is_busy(self.last_birth) {
                occupant.ending = Ending::Watched { busy_step: number, empty_since: None };
            }
        }
    }

    fn look_from(&mut self, camera: Option<&ViewProjection>) {
        let mut shows_any = self.instances.as_mut().is_none_or(|table| table.look_from(camera));
        // An instance out of view can still cast a shadow into it. That does not wake one that sleeps.
        if self.spec().emitters.iter().any(|emitter| emitter.casts_shadows()) {
            shows_any = self.instances.as_mut().is_none_or(|table| table.look_from(None));
        }
        self.is_drawn = camera.is_none() || self.idle_frames.takes_part(shows_any);
    }

    /// Whether any of its instances may have finished, so that their particles must be counted.
    pub fn needs_instance_counts(&self) -> bool {
        let may_have_finished = |occupant: &Occupant| {
            matches!(occupant.ending, Ending::Watched { .. }) && !occupant.is_busy(self.last_birth)
        };
        let entries = self.instances.iter().flat_map(|table| table.listed());
        entries.flat_map(|entry| &entry.occupant).any(may_have_finished)
    }
}
