//! What a frame is made of: its commands, counted, and its pipelines.

use std::sync::Arc;

use ash::vk;

use crate::vulkan::{
    graph::{Bound, Launch, Node, NodeCommand, ResolvedCall},
    pipelines::{Pipeline, PipelineReport},
    shaders::ShaderAccess,
};

#[derive(Default)]
pub struct FrameContents {
    pub dispatches: u32,
    pub draws: u32,
    /// Each pipeline once for each pass that uses it.
    pub pipelines: Vec<PipelineReport>,
}

impl FrameContents {
    /// `bound` has the pipeline of each call in `nodes`, in order.
    pub(super) fn of(nodes: &[Node], bound: &[(Arc<Pipeline>, vk::DescriptorSet)]) -> Self {
        let mut contents = Self::default();
        for ((node, call), (pipeline, _)) in calls(nodes).zip(bound) {
            match call.launch {
                Launch::Draw(..) => contents.draws += 1,
                Launch::Dispatch { .. } | Launch::DispatchIndirect(_) => contents.dispatches += 1,
            }
            let (pass, shaders) = (node.pass.0, &pipeline.shaders);
            if !contents.pipelines.iter().any(|known| known.pass == pass && Arc::ptr_eq(&known.shaders, shaders)) {
                let writes = first_written(node, call).unwrap_or_default();
                contents.pipelines.push(PipelineReport { pass, writes, shaders: shaders.clone() });
            }
        }
        contents
    }
}

/// Each dispatch and draw, with its node.
pub(super) fn calls(nodes: &[Node]) -> impl Iterator<Item = (&Node, &ResolvedCall)> {
    nodes.iter().flat_map(|node| {
        node.commands.iter().filter_map(move |command| match command {
            NodeCommand::Run(call) => Some((node, call)),
            NodeCommand::Transfer(_) => None,
        })
    })
}

fn first_written(node: &Node, call: &ResolvedCall) -> Option<Arc<str>> {
    let written = match &node.attachments {
        Some(attachments) => Bound::from(attachments.uses().next()?.0),
        None => call.descriptors.iter().find(|descriptor| descriptor.access != ShaderAccess::READ)?.bound.clone(),
    };
    Some(written.resource()?.tracking().label.name.clone())
}
