//! Replaces a world's effects. Everything new is built before anything old is given up, so that a failure changes
//! nothing.

use std::sync::Arc;

use super::{
    blueprint::Blueprint,
    clock::Clock,
    collider::SharedColliders,
    draw_buffers::DrawLists,
    running_effect::{Change, RunningEffect, Surroundings},
    state::World,
};
use crate::{
    error::Result,
    frame, limits,
    resource_cache::ResourceCache,
    settings::{Simulation, WorldSettings},
    vulkan::Rehearsal,
};

/// One effect of the world that is being built. An index is into the old effects.
pub(super) enum Next {
    Kept(usize),
    Changed(usize, Blueprint, Change),
    Started(Blueprint),
}

/// What a world is to become.
pub(super) struct Rebuild {
    pub next: Vec<Next>,
    pub settings: WorldSettings,
    pub colliders: SharedColliders,
    /// When the effects that are started do so. With `None` they have their prewarm, before time zero.
    pub now: Option<f64>,
    pub shared_resources: ResourceCache,
}

/// The new parts of that world.
pub(super) struct Built {
    /// For each of its effects: any new version, and the index of any old one.
    pub effects: Vec<(Option<RunningEffect>, Option<usize>)>,
    pub lists: DrawLists,
    /// One step of each new version.
    pub steps: Rehearsal,
    settings: WorldSettings,
    colliders: SharedColliders,
}

impl World {
    /// A rebuild that changes nothing yet.
    pub(super) fn begin_rebuild(&self) -> Rebuild {
        Rebuild {
            next: (0..self.effects.len()).map(Next::Kept).collect(),
            settings: self.settings,
            colliders: self.colliders.clone(),
            now: None,
            shared_resources: self.shared_resources(),
        }
    }

    pub(super) fn edit_one(&mut self, index: usize, blueprint: Blueprint) -> Result<()> {
        let mut rebuild = self.begin_rebuild();
        rebuild.next[index] = Next::Changed(index, blueprint, Change::Edit { now: self.clock.now() });
        self.rebuild(rebuild)
    }

    /// Rebuilds every effect for a greater number of shared `colliders`.
    pub(super) fn add_collider_places(&mut self, colliders: SharedColliders) -> Result<()> {
        let changed = |(index, effect): (usize, &RunningEffect)| {
            Next::Changed(index, effect.blueprint.clone(), Change::MoreColliders)
        };
        let next = self.effects.iter().enumerate().map(changed).collect();
        self.rebuild(Rebuild { next, colliders, ..self.begin_rebuild() })?;
        // An emitter that has only now begun to collide needs one step to set up its dispatch.
        self.clock.refresh();
        Ok(())
    }

    /// Builds what is new, compiles the pipelines of its steps, and puts it in place.
    pub(super) fn rebuild(&mut self, rebuild: Rebuild) -> Result<()> {
        let Built { effects, lists, steps, settings, colliders } = self.build(rebuild)?;
        let pipelines = Arc::new(self.gpu.pipelines.prepare(&steps)?);

        let mut old_effects: Vec<_> = self.effects.drain(..).map(Some).collect();
        for (new, index) in effects {
            let old = index.and_then(|index| old_effects[index].take());
            let Some(mut new) = new else {
                self.effects.extend(old);
                continue;
            };
            if new.needs_refresh() {
                self.clock.refresh();
            }
            new.pipelines = pipelines.clone();
            old.into_iter().for_each(|old| new.take_cpu_particles(old));
            self.effects.push(new);
        }
        (self.lists, self.settings, self.colliders) = (lists, settings, colliders);
        self.note_change();
        Ok(())
    }

    pub(super) fn build(
        &self,
        Rebuild { next, settings, colliders, now, mut shared_resources }: Rebuild,
    ) -> Result<Built> {
        let (gpu, shared_colliders) = (&self.gpu, colliders.places.as_slice());
        let blueprints: Vec<_> = (next.iter())
            .map(|next| match next {
                Next::Kept(index) => &self.effects[*index].blueprint,
                Next::Changed(_, blueprint, _) | Next::Started(blueprint) => blueprint,
            })
            .collect();
        limits::check_world(&gpu.device, &blueprints, shared_colliders, &settings)?;
        let lists = DrawLists::new(gpu, &blueprints, &mut shared_resources, &self.lists)?;

        let surroundings = &mut Surroundings { gpu, seed: settings.seed, shared_colliders, shared_resources };
        let mut effects = Vec::new();
        for next in next {
            effects.push(match next {
                Next::Kept(index) => (None, Some(index)),
                Next::Changed(index, blueprint, change) => {
                    (Some(self.effects[index].changed(surroundings, blueprint, change)?), Some(index))
                }
                Next::Started(blueprint) => (Some(RunningEffect::start(surroundings, blueprint, now)?), None),
            });
        }
        effects.iter_mut().flat_map(|(new, _)| new).for_each(RunningEffect::place_instances);
        let steps = self.rehearse_steps(effects.iter().flat_map(|(new, _)| new), &settings);
        Ok(Built { effects, lists, steps, settings, colliders })
    }

    /// Their instances must have been placed.
    pub(super) fn rehearse_steps<'a>(
        &self,
        effects: impl Iterator<Item = &'a RunningEffect>,
        settings: &WorldSettings,
    ) -> Rehearsal {
        let (mut graph, clock) = (self.submitter.new_graph(), Clock::new(settings.step_rate, 0.0));
        for effect in effects.filter(|_| settings.simulation == Simulation::Gpu) {
            frame::rehearse_step(&mut graph, effect, &clock);
        }
        let mut rehearsal = Rehearsal::default();
        rehearsal.add(graph);
        rehearsal
    }
}
