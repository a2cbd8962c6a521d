//! What a running effect carries from one step to the next.

use std::sync::Arc;

use glam::Vec3;

use super::{
    blueprint::Blueprint,
    emitter::EmitterState,
    emitter_instances::{EmitterInstances, SavedInstances},
    handles::EffectHandle,
    instance_table::InstanceTable,
    particle_buffers::StateBuffers,
    placement::Placer,
    property_values::PropertyValues,
    running_effect::{Activity, RunningEffect},
};
use crate::{
    cpu::CpuEmitter,
    params::{Pose, RecentBirths, Schedule},
    vulkan::Buffer,
};

/// The part that is on the CPU. The rest is in each emitter's [lasting buffers](EmitterState::lasting_buffers).
pub struct SavedEffect {
    handle: EffectHandle,
    blueprint: Blueprint,
    emitting: bool,
    emitters: Vec<SavedEmitter>,
    instances: Option<InstanceTable>,
    properties: PropertyValues,
    placer: Placer,
    activity: Activity,
    collider_centers: Vec<Vec3>,
}

struct SavedEmitter {
    pose: Pose,
    schedule: Schedule,
    recent_births: RecentBirths,
    instances: Option<SavedInstances>,
    cpu: CpuEmitter,
}

impl SavedEffect {
    pub fn of(effect: &RunningEffect) -> Self {
        let emitter = |emitter: &EmitterState| SavedEmitter {
            pose: emitter.pose,
            schedule: emitter.schedule.clone(),
            recent_births: emitter.recent_births.clone(),
            instances: emitter.instances.as_ref().map(EmitterInstances::save),
            cpu: emitter.cpu.clone(),
        };
        Self {
            handle: effect.handle,
            blueprint: effect.blueprint.clone(),
            emitting: effect.emitting,
            emitters: effect.emitters.iter().map(emitter).collect(),
            instances: effect.instances.clone(),
            properties: effect.properties.clone(),
            placer: effect.placer.clone(),
            activity: effect.activity,
            collider_centers: effect.collider_centers.clone(),
        }
    }

    pub fn fits(&self, effect: &RunningEffect) -> bool {
        self.handle == effect.handle && self.blueprint.simulates_as(&effect.blueprint)
    }

    /// It must [fit](Self::fits).
    pub fn restore(&self, effect: &mut RunningEffect) {
        for (emitter, saved) in effect.emitters.iter_mut().zip(&self.emitters) {
            (emitter.pose, emitter.schedule) = (saved.pose, saved.schedule.clone());
            (emitter.recent_births, emitter.cpu) = (saved.recent_births.clone(), saved.cpu.clone());
            emitter.instances.iter_mut().zip(&saved.instances).for_each(|(own, saved)| own.restore(saved));
            emitter.old_buffers = None;
        }
        if let Some((table, saved)) = effect.instances.as_mut().zip(self.instances.as_ref()) {
            // Later instances get the numbers of ones that have been undone, and must not get their handles too.
            let mut run = table.run;
            run.restarts += 1;
            table.clone_from(saved);
            table.run = run;
        }
        (effect.emitting, effect.placer) = (self.emitting, self.placer.clone());
        effect.properties = self.properties.clone();
        effect.collider_centers.clone_from(&self.collider_centers);
        effect.activity = Activity { owes_drawing: effect.activity.owes_drawing, ..self.activity };
    }
}

impl RunningEffect {
    /// About how many bytes a [`SavedEffect`] of it takes.
    pub(super) fn saved_bytes(&self) -> u64 {
        let of_emitter = |EmitterState { cpu, .. }: &EmitterState| {
            let trails = cpu.trail.iter().map(|points| size_of_val(&points[..])).sum::<usize>();
            let ended_trails = size_of_val(&cpu.ended_trails[..]) + size_of_val(&cpu.ended_points[..]);
            let event_sources = size_of_val(cpu.event_sources.as_deref().unwrap_or_default());
            size_of::<SavedEmitter>() + size_of_val(&cpu.particles[..]) + trails + ended_trails + event_sources
        };
        let of_table = |table: &InstanceTable| size_of_val(&table.entries[..]) + size_of_val(table.cohorts.listed());
        (self.emitters.iter().map(of_emitter).sum::<usize>() + self.instances.as_ref().map_or(0, of_table)) as u64
    }
}

impl EmitterState {
    /// Each buffer that a step leaves for the next one, or for drawing. Every step writes the others afresh.
    pub(super) fn lasting_buffers(&self) -> impl Iterator<Item = &Arc<Buffer>> {
        let StateBuffers { state, attributes, trail, stored: _ } = &self.buffers.latest;
        [state, &self.buffers.deaths.output, &self.counters]
            .into_iter()
            .chain(attributes)
            .chain(trail)
            .chain(self.ended_trails.iter().flat_map(|ring| [&ring.trails, &ring.points]))
            .chain(self.collide.iter().map(|collide| &collide.dispatch))
            .chain(self.instances.iter().map(|instances| &instances.counts))
    }
}
