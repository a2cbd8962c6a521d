//! Gives a frame file's commands to the planner.

use std::collections::HashSet;

use ash::vk::PipelineStageFlags2 as Stages;

use super::description::{Command, Frame, Wait, WrittenBarrier};
use crate::vulkan::{
    Queue,
    barriers::{
        Batch, Hazard, History, NodeUses, OwnershipTransfer, Plan, ResourceIndex, Stage, StageAccess, Timelines, Use,
        plan_frame,
    },
};

/// The first frame starts from nothing, and the second can still depend on that.
const FRAMES_UNTIL_STEADY: usize = 3;

/// Commands that use nothing are left out, and the planner adds its own for releases.
pub fn plan(frame: &Frame) -> Plan {
    let resources = || (0..frame.resources.len()).map(ResourceIndex);
    let mut histories: Vec<_> = resources().map(|resource| first_history(frame, resource)).collect();
    let starts_on_compute =
        |&it: &ResourceIndex| frame.uses_of(it).next().is_some_and(|(user, _)| user.queue == Queue::Compute);
    let handed_back: Vec<_> = resources().filter(|it| frame.repeats && starts_on_compute(it)).collect();
    let (mut timelines, mut plan) = (Timelines::default(), Plan::default());
    for _ in 0..if frame.repeats { FRAMES_UNTIL_STEADY } else { 1 } {
        resources().filter(|&it| frame.is_presented(it)).for_each(|it| histories[it.0] = History::just_acquired());
        let commands = frame.commands.iter().filter(|command| !command.uses.is_empty());
        let nodes = commands.map(|it| NodeUses { name: it.name.clone(), queue: it.queue, uses: it.uses.clone() });
        let schedule = plan_frame(&mut histories, &mut timelines, nodes.collect(), &handed_back);
        plan = Plan::new(schedule, std::iter::repeat(""), &frame.resources);
    }

    let mut names: HashSet<_> =
        frame.commands.iter().filter(|it| !it.uses.is_empty()).map(|it| it.name.to_string()).collect();
    for node in &mut plan.stages {
        node.pass = kind_of_work(node);
        if node.pass == "release" {
            let numbered = (2..).map(|number| format!("{}-{number}", node.name));
            node.name = std::iter::once(node.name.clone())
                .chain(numbered)
                .find(|name| names.insert(name.clone()))
                .unwrap_or_default();
        }
        without_transfers_of_concurrent(node, frame);
    }
    Plan { concurrent: frame.concurrent.clone(), ..plan }
}

/// An image that is read before it is written must have come in the right layout.
fn first_history(frame: &Frame, resource: ResourceIndex) -> History {
    match frame.uses_of(resource).next() {
        _ if !frame.resources[resource.0].is_image => History::new_buffer(),
        Some((_, uses)) if uses.iter().any(|usage| usage.needs_contents()) => History::image_in(uses[0].layout()),
        _ => History::new_image(),
    }
}

/// What a diagram calls it.
fn kind_of_work(node: &Stage) -> &'static str {
    let uses = || node.uses.iter().flat_map(|used| &used.uses);
    let is_within = |allowed: Stages| uses().all(|usage| allowed.contains(usage.stages()));
    match uses().next() {
        Some(Use::Release | Use::PassOn) => "release",
        Some(Use::Present) => "present",
        _ if is_within(Stages::HOST) => "host",
        _ if is_within(Stages::COPY | Stages::BLIT | Stages::RESOLVE | Stages::CLEAR) => "transfer",
        _ if is_within(Stages::COMPUTE_SHADER | Stages::DRAW_INDIRECT) && !is_within(Stages::DRAW_INDIRECT) => {
            "dispatch"
        }
        _ => "draw",
    }
}

/// A concurrent resource needs only the semaphore. A change of its layout chains to that wait.
fn without_transfers_of_concurrent(node: &mut Stage, frame: &Frame) {
    node.barriers.retain_mut(|barrier| {
        match barrier.transfer.filter(|_| frame.concurrent.contains(&barrier.resource_id)) {
            None => true,
            Some(half) => {
                (barrier.transfer, barrier.planned.transfer, barrier.hazard) = (None, None, Hazard::LayoutTransition);
                barrier.planned.source = StageAccess::execution_only(barrier.planned.destination.stages);
                half == OwnershipTransfer::Acquire && barrier.planned.changes_layout()
            }
        }
    });
}

/// The same frame with the planner's barriers and waits in place of its own.
pub fn with_planned_barriers(frame: &Frame) -> Frame {
    let plan = plan(frame);
    let command = |node: &Stage| {
        let barriers = node.barriers.iter().map(|it| WrittenBarrier {
            line: 0,
            resource: Some(it.resource_index),
            barrier: it.planned.clone(),
            why: it.why(),
        });
        let given = frame.commands.iter().find(|command| *command.name == node.name);
        let uses = given.map(|command| command.uses.clone()).unwrap_or_default();
        Command {
            name: node.name.as_str().into(),
            queue: node.queue,
            barriers: barriers.collect(),
            uses,
            ..Command::default()
        }
    };
    let mut commands: Vec<_> = plan.stages.iter().map(command).collect();
    for batch in &plan.batches {
        let signaller = signaller_of(&plan.batches, batch);
        commands[batch.nodes.start].wait =
            signaller.map(|it| Wait { command: it.nodes.end - 1, stages: batch.wait_stages });
    }
    Frame { commands, resources: frame.resources.clone(), concurrent: frame.concurrent.clone(), ..*frame }
}

/// The batch that `waiter` waits for, in this frame or the one before.
fn signaller_of<'a>(batches: &'a [Batch], waiter: &Batch) -> Option<&'a Batch> {
    let (value, others) = (waiter.waits_for_queue?.0, batches.iter().filter(|batch| batch.queue != waiter.queue));
    let in_a_frame = others.clone().count() as u64;
    others.into_iter().find(|batch| batch.signals.0 % in_a_frame == value % in_a_frame)
}
