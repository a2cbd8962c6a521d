//! What a frame is made of: its commands, counted, and its pipelines.

use std::{collections::HashSet, sync::Arc};

use crate::vulkan::{
    graph::{Bound, Node, PlannedFrame, ResolvedCall},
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
    /// `pipelines` has that of each call, in order.
    pub(super) fn of(frame: &PlannedFrame, pipelines: &[Arc<Pipeline>]) -> Self {
        let (mut contents, mut seen) = (Self::default(), HashSet::new());
        let calls = frame.nodes.iter().zip(&frame.calls).flat_map(|(node, all)| all.iter().map(move |it| (node, it)));
        for ((node, call), pipeline) in calls.zip(pipelines) {
            match call.graphics {
                Some(_) => contents.draws += 1,
                None => contents.dispatches += 1,
            }
            if seen.insert((node.pass, Arc::as_ptr(pipeline))) {
                let writes = first_written(node, call).unwrap_or_default();
                contents.pipelines.push(PipelineReport {
                    pass: node.pass.0,
                    writes,
                    shaders: pipeline.shaders.clone(),
                });
            }
        }
        contents
    }
}

fn first_written(node: &Node, call: &ResolvedCall) -> Option<Arc<str>> {
    let written = match &node.attachments {
        Some(attachments) => Bound::from(attachments.uses().next()?.0),
        None => call.descriptors.iter().find(|descriptor| descriptor.access != ShaderAccess::READ)?.bound.clone(),
    };
    Some(written.resource()?.tracking().label.name.clone())
}
