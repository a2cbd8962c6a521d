//! What a frame does with a world: it takes the steps that are due, and looks at the result.

use std::sync::Arc;

use glam::Quat;

use super::{
    clock::{Clock, MOST_STEPS},
    emitter::ScheduledEmitter,
    emitter_inputs::EmitterInputs,
    emitter_instances::SharedStep,
    instance_table::{InstanceTable, Spawner},
    placement::Placed,
    running_effect::{RunningEffect, ScheduledEffect},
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
    pub(crate) fn take_steps(&mut self, camera: Option<&ViewProjection>) -> Vec<Step> {
        let steps = self.clock.take(self.steps_per_frame());
        self.effects.iter_mut().for_each(|effect| effect.steps_in_frame = 0);
        for table in self.effects.iter_mut().flat_map(|effect| &mut effect.instances).filter(|_| !steps.is_empty()) {
            if camera.is_some() {
                table.look_from(camera);
            }
            table.put_unseen_to_sleep();
        }
        let seconds = steps.iter().map(|step| step.dt).sum::<f64>() as f32;
        for effect in self.effects.iter_mut().filter(|effect| effect.matter_grid.is_some() && seconds > 0.0) {
            effect.colliders.measure_velocities(&mut effect.collider_centers, seconds);
        }
        steps
    }

    /// Advances every schedule by one `substep` of `step`. An effect is left out if it has fewer substeps, or if it
    /// has nothing alive or due.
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
        camera: Option<&ViewProjection>,
        depth: Option<&Arc<Image>>,
    ) -> Vec<Vec<EmitterInputs<'_>>> {
        let inputs = |it: &ScheduledEffect| self.effects[it.effect].step_inputs(graph, it, &self.clock, camera, depth);
        scheduled.iter().map(inputs).collect()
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

    /// Makes the effects that run once take every step, as if they always had particles.
    pub(crate) fn keep_awake(&mut self) {
        self.effects.iter_mut().for_each(|effect| effect.activity.last_births = Some(f64::INFINITY));
    }
}

impl RunningEffect {
    /// Advances every schedule by a step, and returns what each emitter does in it. `None` if the step leaves it out.
    fn schedule(&mut self, context: &StepContext) -> Option<Vec<ScheduledEmitter>> {
        let &StepContext { step, full_step, .. } = context;
        self.begin_step_of_instances(context);
        // Each instance has schedules of its own, so with no instance there is nothing to advance.
        if !self.activity.owes_step && self.instances.as_ref().is_some_and(InstanceTable::is_unused) {
            self.activity.is_awake = false;
            return None;
        }
        self.place_instances();
        let mut scheduled = Vec::with_capacity(self.emitters.len());
        for (index, (emitter, spec)) in self.emitters.iter_mut().zip(&self.blueprint.spec.emitters).enumerate() {
            let (pose, properties, emitting) = (emitter.pose, &self.properties, self.emitting);
            let shared = SharedStep { index, spec, pose, properties, step, full_step, emitting };
            scheduled.push(emitter.advance(self.instances.as_mut(), &shared));
        }

        let (activity, substep) = (&mut self.activity, full_step / f64::from(self.blueprint.spec.substeps()));
        if scheduled.iter().any(|emitter| emitter.may_have_births) {
            activity.last_births = Some(activity.last_births.map_or(step.end(), |last| last.max(step.end())));
        }
        activity.is_awake = match &self.instances {
            Some(table) => !table.is_quiet(self.last_birth, with_margin(self.last_trace, substep)),
            None => (activity.last_births)
                .is_some_and(|last| step.start <= last + with_margin(self.longest_aftermath, substep)),
        };
        self.instances.iter_mut().for_each(|table| table.end_step(step.dt, self.last_trace));
        (std::mem::take(&mut activity.owes_step) || activity.is_awake).then_some(scheduled)
    }

    /// Spawns the automatic instances that are due, and decides which instances take the step.
    fn begin_step_of_instances(&mut self, &StepContext { step, full_step, number, seed }: &StepContext) {
        let Some((table, instancing)) = self.instances.as_mut().zip(self.blueprint.instancing.as_ref()) else { return };
        let seconds = if self.emitting { step.dt } else { 0.0 };
        for Placed { instance, moment } in self.placer.due(&instancing.placement, instancing.room, seed, seconds) {
            let (position, rotation) = (instance.position.into(), Quat::from_array(instance.rotation));
            let transform = Transform { position, rotation, scale: instance.scale };
            let spawner =
                moment.map_or(Spawner::Automatic { time: step.start.min(0.0) }, |moment| Spawner::Rate { moment });
            // If the table is full, the instance is not spawned.
            table.spawn((instance, transform), seed, spawner);
        }

        // A program's instances wait for the end of the world's prewarm.
        let is_prewarm = step.start < -0.5 * full_step;
        for cohort in table.cohorts.iter_mut() {
            let is_automatic = cohort.traits.is_automatic;
            cohort.is_running = !cohort.traits.paused && !cohort.is_asleep && (is_automatic || !is_prewarm);
            if !is_automatic && cohort.is_busy(self.last_birth) {
                cohort.mark_busy(number);
            }
        }
    }

    /// Uploads the uniforms of its emitters in a step. `camera` and `depth` are for depth colliders.
    pub fn step_inputs<'a>(
        &'a self,
        graph: &mut FrameGraph,
        scheduled: &ScheduledEffect,
        clock: &'a Clock,
        camera: Option<&ViewProjection>,
        depth: Option<&Arc<Image>>,
    ) -> Vec<EmitterInputs<'a>> {
        let scene = graph.upload(&self.scene_uniforms(camera, 0.0));
        let inputs = |(index, emitter)| EmitterInputs::new(graph, (self, index), clock, &scene, emitter, depth);
        scheduled.emitters.iter().enumerate().map(inputs).collect()
    }

    fn look_from(&mut self, camera: Option<&ViewProjection>) {
        self.place_instances();
        let mut shows_any = self.instances.as_mut().is_none_or(|table| table.look_from(camera));
        // An instance out of view can still cast a shadow or light into it. That does not wake one that sleeps.
        if self.spec().emitters.iter().any(|emitter| emitter.casts_shadows() || emitter.light.is_some()) {
            shows_any = self.instances.as_mut().is_none_or(|table| table.look_from(None));
        }
        let activity = &mut self.activity;
        self.is_drawn =
            camera.is_none() || std::mem::take(&mut activity.owes_drawing) || activity.is_awake && shows_any;
    }

    /// Whether any of its instances may have finished, so that their particles must be counted.
    pub fn needs_instance_counts(&self) -> bool {
        let mut cohorts = self.instances.iter().flat_map(|table| table.cohorts.iter());
        cohorts.any(|cohort| cohort.may_be_finishing(self.last_birth))
    }
}

/// A time by which an age of `seconds` has surely been reached. A kernel adds it up from steps of `dt`, in single
/// precision.
fn with_margin(seconds: f64, dt: f64) -> f64 {
    seconds * (1.001 + seconds / dt * f64::from(f32::EPSILON)) + 2.0 * dt
}
