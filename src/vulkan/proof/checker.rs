//! Walks through a run of frames, and checks each use of a resource against the specification's rules.
//!
//! It takes nothing on trust but the declared uses. What came before the first frame is unknown, and taken to be safe.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use ash::vk::{ImageLayout as Layout, PipelineStageFlags2 as Stages};

use super::{
    access::{IssuedAccess, Scopes, each_stage},
    resource::{Clash, ResourceState},
    violation::{Actor, Event, Place, Violation},
};
use crate::vulkan::{
    barriers::{
        Barrier, Batch, Hazard, Plan, ResourceId, ResourceUse, SWAPCHAIN_STAGES, Semaphore, Stage, StageAccess, Use,
    },
    device::Queue,
};

/// A barrier or a wait for a semaphore, at one place in a run of frames.
#[derive(Clone, Copy)]
pub struct Dependency<'a> {
    pub id: &'a str,
    pub place: Place,
    /// `None` for a semaphore.
    pub barrier: Option<&'a Barrier>,
}

/// All that is wrong with `frames`, which must follow each other.
pub fn check(frames: &[Plan]) -> Vec<Violation> {
    check_with(frames, None, &|_| true)
}

/// The same, without the barrier or semaphore `id` from frame `first` on.
pub fn check_without(frames: &[Plan], first: usize, id: &str) -> Vec<Violation> {
    check_with(frames, None, &|dependency| dependency.id != id || dependency.place.frame < first)
}

/// Counts only the dependencies that it `keeps`. A barrier that is left out still makes its layout transition. If a
/// resource is given, `only` that one is checked.
pub fn check_with(frames: &[Plan], only: Option<ResourceId>, keeps: &dyn Fn(Dependency) -> bool) -> Vec<Violation> {
    let concurrent = frames.first().map_or(&[][..], |plan| &plan.concurrent);
    let mut checker = Checker { only, keeps, concurrent, resources: BTreeMap::new(), violations: Vec::new() };
    for (frame, plan) in frames.iter().enumerate() {
        checker.begin_frame(frame, plan);
        for batch in &plan.batches {
            checker.run_batch(frame, plan, batch);
        }
    }
    checker.violations
}

struct Checker<'a> {
    only: Option<ResourceId>,
    keeps: &'a dyn Fn(Dependency) -> bool,
    concurrent: &'a [ResourceId],
    resources: BTreeMap<ResourceId, ResourceState>,
    violations: Vec<Violation>,
}

impl Checker<'_> {
    fn begin_frame(&mut self, frame: usize, plan: &Plan) {
        let place = Place { frame, node: 0 };
        let outside = |actor| Event { actor, place, queue: Queue::Graphics, mask: StageAccess::NONE };
        // Nothing but its own wait tells the CPU that a frame has finished.
        if let Some(reused) = plan.frames_in_flight.and_then(|count| frame.checked_sub(count))
            && !self.keeps_semaphore(&Semaphore::HOST, place)
            && self.only.is_none()
        {
            self.violations.push(Violation {
                hazard: Hazard::WriteAfterRead,
                resource: "the command buffers and uploads".into(),
                resource_id: None,
                earlier: Event { place: Place { frame: reused, node: 0 }, ..outside(Actor::Frame) },
                later: outside(Actor::Host),
                follows_safe_read: false,
            });
        }
        for image in presented(&plan.stages) {
            if let Some(state) = self.state_of(image.resource_id) {
                *state = ResourceState::default();
                state.layout = Some(Layout::PRESENT_SRC_KHR);
                state.reads.push((IssuedAccess::new(outside(Actor::Display)), false));
            }
        }
    }

    fn run_batch(&mut self, frame: usize, plan: &Plan, batch: &Batch) {
        let (queue, start) = (batch.queue, Place { frame, node: batch.nodes.start });
        if let Some(value) = batch.waits_for_queue
            && self.keeps_semaphore(&Semaphore::between_queues(queue), start)
        {
            self.accesses().for_each(|access| access.pass_wait(queue, value, batch.wait_stages));
        }
        if batch.waits_for_image && self.keeps_semaphore(&Semaphore::ACQUIRED, start) {
            let by_display = self.accesses().filter(|access| access.event.actor == Actor::Display);
            by_display.for_each(|access| access.pass_image_wait(SWAPCHAIN_STAGES));
        }
        for node in batch.nodes.clone() {
            self.run_barriers(Place { frame, node }, &plan.stages[node]);
            self.run_commands(Place { frame, node }, &plan.stages[node]);
        }
        self.accesses().for_each(|access| access.pass_signal(queue, batch.signals));

        let end = Place { frame, node: batch.nodes.end - 1 };
        let is_awaited = batch.presents && self.keeps_semaphore(&Semaphore::DRAWN, end);
        let stages = if is_awaited { StageAccess::execution_only(batch.present_stages) } else { StageAccess::NONE };
        let signal = Scopes::new(queue, stages, StageAccess::NONE);
        for image in presented(&plan.stages[batch.nodes.clone()]) {
            let display = Event { actor: Actor::Display, place: end, queue, mask: StageAccess::NONE };
            self.report(named(image), display, |state| {
                let unfinished = state.writes.iter().filter(|write| !write.is_ordered_by(&signal));
                unfinished.map(|write| (Hazard::ReadAfterWrite, write.event, false)).collect()
            });
        }
    }

    fn run_barriers(&mut self, place: Place, node: &Stage) {
        let is_kept = |barrier: &Barrier| (self.keeps)(Dependency { id: &barrier.id, place, barrier: Some(barrier) });
        let barriers: Vec<_> = node.barriers.iter().map(|barrier| (barrier, is_kept(barrier))).collect();
        let scopes_of = |barrier: &Barrier, is_kept| match is_kept {
            true => Scopes::new(node.queue, barrier.planned.source, barrier.planned.destination),
            false => Scopes::new(node.queue, StageAccess::NONE, StageAccess::NONE),
        };
        // The call's different scopes, which are few however many barriers it has, and those on each resource.
        let (mut all, mut global, mut own) = (Vec::new(), Vec::new(), BTreeMap::<_, Vec<_>>::new());
        for &(barrier, _) in barriers.iter().filter(|(_, is_kept)| *is_kept) {
            let scopes = scopes_of(barrier, true);
            if !all.contains(&scopes) {
                all.push(scopes);
            }
            if barrier.is_global {
                global.push(scopes);
            } else if self.resources.contains_key(&barrier.resource_id) {
                own.entry(barrier.resource_id).or_default().push(scopes);
            }
        }

        // A barrier's own write is ordered by its own masks alone, so it is checked before the others take effect.
        let mut rewritten = BTreeSet::new();
        for &(barrier, is_kept) in &barriers {
            if barrier.planned.changes_layout() || is_kept && barrier.transfer.is_some() {
                let actor = if barrier.transfer.is_some() { Actor::Transfer } else { Actor::Transition };
                let event = Event { actor, place, queue: node.queue, mask: StageAccess::NONE };
                let scopes = scopes_of(barrier, is_kept);
                let resource = (barrier.resource_id, &barrier.resource);
                self.report(resource, event, |state| state.rewrite(barrier, &scopes, event));
                rewritten.insert(barrier.resource_id);
            }
        }
        for (id, state) in self.resources.iter_mut().filter(|(id, _)| !all.is_empty() && !rewritten.contains(id)) {
            let mut own = own.remove(id).unwrap_or_default();
            own.extend(&global);
            state.writes.iter_mut().for_each(|write| write.pass_barriers(&all, &own));
            state.reads.iter_mut().for_each(|(read, _)| read.pass_barriers(&all, &[]));
        }
    }

    fn run_commands(&mut self, place: Place, node: &Stage) {
        for used in node.uses.iter().filter(|used| used.uses != [Use::Release]) {
            let actor = if used.uses[0].stages() == Stages::HOST { Actor::Host } else { Actor::Commands };
            let whole = Event { actor, place, queue: node.queue, mask: StageAccess::NONE };
            let events = |access: fn(Use) -> _| {
                let mut events = Vec::new();
                for &usage in used.uses.iter().filter(|&&usage| access(usage) != Default::default()) {
                    let masks = each_stage(usage.stages()).map(|stage| StageAccess::new(stage, access(usage)));
                    events.extend(masks.map(|mask| Event { mask, ..whole }));
                }
                events.dedup();
                events
            };
            let (reads, writes) = (events(Use::reads), events(Use::writes));
            self.report(named(used), whole, |state| state.take_use(used, whole));
            reads.iter().for_each(|read| self.report(named(used), *read, |state| state.clashes_with_read(read)));
            writes.iter().for_each(|write| self.report(named(used), *write, |state| state.clashes_with_write(write)));
            if let Some(state) = self.state_of(used.resource_id) {
                state.issue(reads, writes);
            }
        }
    }

    fn keeps_semaphore(&self, semaphore: &Semaphore, place: Place) -> bool {
        (self.keeps)(Dependency { id: semaphore.id, place, barrier: None })
    }

    /// `None` for a resource that is not being checked.
    fn state_of(&mut self, resource: ResourceId) -> Option<&mut ResourceState> {
        self.only.is_none_or(|only| only == resource).then(|| self.resources.entry(resource).or_default())
    }

    fn accesses(&mut self) -> impl Iterator<Item = &mut IssuedAccess> {
        let states = self.resources.values_mut();
        states.flat_map(|state| state.writes.iter_mut().chain(state.reads.iter_mut().map(|(read, _)| read)))
    }

    /// Makes a violation of each clash that `find` returns.
    fn report(
        &mut self,
        (id, name): (ResourceId, &Arc<str>),
        later: Event,
        find: impl FnOnce(&mut ResourceState) -> Vec<Clash>,
    ) {
        let Some(state) = self.state_of(id) else { return };
        for (hazard, earlier, follows_safe_read) in find(state) {
            if hazard != Hazard::QueueOwnership || !self.concurrent.contains(&id) {
                let (resource, resource_id) = (name.clone(), Some(id));
                self.violations.push(Violation { hazard, resource, resource_id, earlier, later, follows_safe_read });
            }
        }
    }
}

fn named(used: &ResourceUse) -> (ResourceId, &Arc<str>) {
    (used.resource_id, &used.resource)
}

fn presented(nodes: &[Stage]) -> impl Iterator<Item = &ResourceUse> {
    nodes.iter().flat_map(|node| &node.uses).filter(|used| used.uses.contains(&Use::Present))
}
