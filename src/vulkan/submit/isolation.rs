//! Keeps passes from overlapping, so that each one's time is its own.
//!
//! A timestamp waits for the commands before it, but does not hold back those after it. A pass that needs nothing from
//! the one before can start early, and part of its time then lands in that one's interval. An execution barrier between
//! the two prevents that. It flushes no cache, and the plan's own barriers stay as they are.

use ash::vk::{self, PipelineStageFlags2 as Stages};

use crate::vulkan::{
    device::Queue,
    graph::{Command, Node},
};

/// The barrier between the nodes of two passes. With none `before`, it waits for whatever ended the previous batch.
pub fn barrier_between(before: &[Node], after: &[Node]) -> vk::MemoryBarrier2<'static> {
    // A source stage includes the logically earlier stages of a draw, and a destination stage the later ones.
    let (last_of_draw, first_of_draw) = (Stages::COLOR_ATTACHMENT_OUTPUT, Stages::DRAW_INDIRECT);
    let source = match (before, after[0].queue) {
        ([], Queue::Graphics) => last_of_draw | Stages::COMPUTE_SHADER | Stages::COPY,
        ([], Queue::Compute) => Stages::COMPUTE_SHADER | Stages::COPY,
        (nodes, _) => stages_of(nodes, last_of_draw),
    };
    vk::MemoryBarrier2::default().src_stage_mask(source).dst_stage_mask(stages_of(after, first_of_draw))
}

fn stages_of(nodes: &[Node], for_draws: Stages) -> Stages {
    let mut stages = Stages::NONE;
    for node in nodes {
        if node.attachments.is_some() {
            stages |= for_draws;
            continue;
        }
        for command in &node.commands {
            stages |= match command {
                Command::Run(..) => Stages::COMPUTE_SHADER,
                Command::Transfer(_) => Stages::COPY | Stages::CLEAR,
            };
        }
    }
    stages
}
