//! Gives a frame file's own barriers to the checker.

use std::collections::HashMap;

use ash::vk::PipelineStageFlags2 as Stages;

use super::description::{Frame, WrittenBarrier};
use crate::vulkan::{
    barriers::{
        Barrier, Batch, Holds, Plan, ResourceId, ResourceIndex, ResourceName, ResourceUse, Stage, TimelineValue, Use,
    },
    proof::{Masks, Review, Trial},
};

/// `planned` is what the planner makes of the same commands.
pub fn review(frame: &Frame, planned: &Plan) -> Review {
    let (nodes, mut lines) = (nodes(frame), HashMap::new());
    for (node, command) in nodes.iter().zip(&frame.commands) {
        lines.extend(
            node.barriers.iter().zip(&command.barriers).map(|(barrier, written)| (barrier.id.clone(), written.line)),
        );
    }
    // Every command is in every frame, so no hazard spans more than two.
    let plan = |number| Plan {
        stages: nodes.clone(),
        batches: batches(frame, number),
        concurrent: frame.concurrent.clone(),
        ..Plan::default()
    };
    let frames = (0..=u64::from(frame.repeats)).map(plan).collect();
    let mut review = Review::of(Trial::new(frames), with_planned_masks(&nodes, planned));
    for finding in &mut review.findings {
        let later =
            finding.commands.as_ref().and_then(|[_, later]| frame.commands.iter().find(|it| *it.name == *later));
        finding.line =
            finding.barrier.as_ref().and_then(|id| lines.get(id).copied()).or(later.map(|command| command.line));
    }
    review
}

fn nodes(frame: &Frame) -> Vec<Stage> {
    let all_memory = ResourceName {
        id: ResourceId::unique(),
        name: "all memory".into(),
        side: None,
        holds: Holds::Values,
        is_image: false,
    };
    let (mut nodes, mut on_line) = (Vec::new(), HashMap::<usize, usize>::new());
    for command in &frame.commands {
        let barrier = |WrittenBarrier { line, resource, barrier, .. }: &WrittenBarrier| {
            let guarded = ResourceUse::new(resource.map_or(&all_memory, |it| &frame.resources[it.0]), Vec::new());
            let mut barrier = Barrier::new(
                &command.name,
                command.queue,
                &guarded,
                resource.unwrap_or(ResourceIndex(0)),
                barrier.clone(),
            );
            barrier.id = match *on_line.entry(*line).and_modify(|count| *count += 1).or_insert(1) {
                1 => format!("the barrier on line {line}"),
                number => format!("barrier {number} on line {line}"),
            };
            barrier.is_global = resource.is_none();
            barrier
        };
        let uses =
            command.uses.iter().map(|(resource, uses)| ResourceUse::new(&frame.resources[resource.0], uses.clone()));
        let barriers = command.barriers.iter().map(barrier).collect();
        nodes.push(Stage {
            pass: "",
            name: command.name.to_string(),
            queue: command.queue,
            barriers,
            uses: uses.collect(),
        });
    }
    nodes
}

/// Each command is a batch of its own, which signals its place in the run of frames, counted from 1.
fn batches(frame: &Frame, number: u64) -> Vec<Batch> {
    let value =
        |frame_number: u64, index: usize| TimelineValue(frame_number * frame.commands.len() as u64 + index as u64 + 1);
    let batches = frame.commands.iter().enumerate().map(|(index, command)| Batch {
        queue: command.queue,
        nodes: index..index + 1,
        waits_for_queue: command
            .wait
            .and_then(|wait| Some(value(number.checked_sub((wait.command > index).into())?, wait.command))),
        wait_stages: command.wait.map_or(Stages::ALL_COMMANDS, |wait| wait.stages),
        waits_for_image: frame.waits_for_image(index),
        presents: command.presents(),
        present_stages: Stages::ALL_COMMANDS,
        signals: value(number, index),
    });
    batches.collect()
}

/// The id of each barrier, with the masks of the planner's barriers that it stands for. None of those counts twice.
fn with_planned_masks(nodes: &[Stage], planned: &Plan) -> Vec<(String, Masks)> {
    let (mut unclaimed, mut written) = (with_next_users(&planned.stages), with_next_users(nodes));
    // A barrier on the resource itself has the first claim, and then the nearest to the use.
    written.reverse();
    written.sort_by_key(|(barrier, _)| barrier.is_global);
    let claim = |(barrier, user): (&Barrier, Option<&str>)| {
        let is_alike = |other: &Barrier| match barrier.is_global {
            true => !other.planned.rewrites(),
            false => (other.resource_id, other.transfer) == (barrier.resource_id, barrier.transfer),
        };
        let claimed = unclaimed.extract_if(.., |(other, its_user)| *its_user == user && is_alike(other));
        let masks =
            claimed.take(if barrier.is_global { usize::MAX } else { 1 }).map(|(other, _)| Masks::of(&other.planned));
        (barrier.id.clone(), masks.fold(Masks::default(), Masks::union))
    };
    written.into_iter().map(claim).collect()
}

/// Each barrier, with the name of the next command that uses what it covers.
fn with_next_users(nodes: &[Stage]) -> Vec<(&Barrier, Option<&str>)> {
    let barriers = nodes.iter().enumerate().flat_map(|(index, node)| node.barriers.iter().map(move |it| (index, it)));
    let with_users = barriers.map(|(index, barrier)| {
        let is_covered = |used: &ResourceUse| {
            barrier.is_global || used.resource_id == barrier.resource_id && used.uses != [Use::Release]
        };
        let user = nodes[index..].iter().chain(&nodes[..index]).find(|node| node.uses.iter().any(is_covered));
        (barrier, user.map(|node| node.name.as_str()))
    });
    with_users.collect()
}
