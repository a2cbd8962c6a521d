//! Cuts each node into the *parts* that are timed on their own, and works out what a part did from its counts.
//!
//! A part is a run of commands with the same pipeline and the same account. It waits for all that comes before it, so
//! its time is its own. Timestamps lie end to end, so the waits and the parts of a pass add up to that pass exactly.

use std::{ops::Range, sync::Arc, time::Duration};

use ash::vk::ShaderStageFlags;

use crate::vulkan::{
    account::Account,
    graph::{Bound, Command, Launch, Node, ResolvedCall, Transfer, Vertices},
    pipelines::Pipeline,
    shaders::{DescriptorKind, ShaderId},
};

/// What the device counts while a part runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Counted {
    ComputeInvocations,
    VertexInvocations,
    Samples,
}

impl Counted {
    pub const ALL: [Self; 3] = [Self::ComputeInvocations, Self::VertexInvocations, Self::Samples];
}

pub struct Part {
    /// Among its node's.
    pub commands: Range<usize>,
    pub counted: &'static [Counted],
    /// Whether its samples belong to the frame's occlusion count.
    pub counts_samples: bool,
    account: Option<Account>,
    shader: Option<ShaderId>,
    /// The bytes that its transfers read and write.
    transferred: u64,
    stages: Vec<StageWork>,
}

/// What one invocation of a shader does.
struct StageWork {
    per: Counted,
    operations: u64,
    /// For each buffer or image that it reads, and again for each that it writes: its bytes, and those that are bound.
    traffic: Vec<[u64; 2]>,
    samples: bool,
}

/// The time of one node in a finished frame.
pub struct NodeResult {
    /// From the end of the node before it to the end of its barriers.
    pub wait: Duration,
    pub parts: Vec<PartResult>,
}

/// What is `None` was not counted.
pub struct PartResult {
    pub account: Option<Account>,
    /// The first of its pipeline's. Transfers have none.
    pub shader: Option<ShaderId>,
    pub time: Duration,
    pub invocations: Option<u64>,
    pub vertices: Option<u64>,
    /// With multisampling, all of one pixel's samples count as one.
    pub fragments: Option<u64>,
    pub operations: Option<u64>,
    pub bytes: Option<u64>,
    /// Whether its last shader filters a texture.
    pub is_textured: bool,
}

/// `calls` and `pipelines` are those of the node's dispatches and draws.
pub fn parts_of(node: &Node, calls: &[ResolvedCall], pipelines: &[Arc<Pipeline>]) -> Vec<Part> {
    let (mut calls, mut commands) = (calls.iter().zip(pipelines), Vec::new());
    for command in &node.commands {
        let call = if let Command::Run(..) = command { calls.next() } else { None };
        commands.push((command, call, (command.account(), call.map(|(_, pipeline)| Arc::as_ptr(pipeline)))));
    }
    let mut parts = Vec::new();
    for run in commands.chunk_by(|(.., a), (.., b)| a == b) {
        let (first, (command, call, (account, _))) = (parts.last().map_or(0, |it: &Part| it.commands.end), &run[0]);
        let calls: Vec<_> = run.iter().filter_map(|(_, call, _)| call.map(|(call, _)| call)).collect();
        let rounds = if let Command::Run(call, _) = command { call.0.rounds } else { 1 };
        parts.push(Part {
            commands: first..first + run.len(),
            counted: counted_for(command),
            counts_samples: matches!(command, Command::Run(call, _) if call.0.counts_samples),
            account: account.clone(),
            shader: if let Command::Run(call, _) = command { call.0.shaders[0] } else { None },
            transferred: run.iter().map(|(command, ..)| transferred(command)).sum(),
            stages: call.map(|(_, pipeline)| stages(pipeline, &calls, rounds)).unwrap_or_default(),
        });
    }
    // A rendering with no draws still clears its attachments.
    if parts.is_empty() && node.attachments.is_some() {
        let (account, shader, stages) = (None, None, Vec::new());
        parts.push(Part {
            commands: 0..0,
            counted: &[],
            counts_samples: false,
            account,
            shader,
            transferred: 0,
            stages,
        });
    }
    parts
}

fn counted_for(command: &Command) -> &'static [Counted] {
    match command {
        // Vulkan forbids counting vertex shader invocations around a draw of mesh tasks.
        Command::Run(_, Launch::Draw(_, Vertices::MeshTasksIndirect(_))) => &[Counted::Samples],
        Command::Run(_, Launch::Draw(..)) => &[Counted::VertexInvocations, Counted::Samples],
        Command::Run(..) => &[Counted::ComputeInvocations],
        Command::Transfer(_) => &[],
    }
}

fn transferred(command: &Command) -> u64 {
    match command {
        Command::Run(..) => 0,
        Command::Transfer(Transfer::Zero(buffer)) => buffer.size,
        Command::Transfer(Transfer::CopyImage { from, .. }) => 2 * bytes_in(&from.into()),
        Command::Transfer(
            Transfer::Copy { from, .. } | Transfer::CopyToImage { from, .. } | Transfer::ReadBack { from, .. },
        ) => 2 * bytes_in(from),
    }
}

fn bytes_in(bound: &Bound) -> u64 {
    let Bound::Image(image) = bound else { return bound.size() };
    let texels = image.shape.size.as_u64vec2().element_product() * u64::from(image.shape.layers.unwrap_or(1));
    texels * image.shape.samples as u64 * image.shape.bytes_per_texel()
}

/// The shaders whose invocations are counted. `calls` all run `pipeline`.
fn stages(pipeline: &Pipeline, calls: &[&ResolvedCall], rounds: u32) -> Vec<StageWork> {
    let bound_to = |number| -> u64 {
        let descriptors = calls.iter().flat_map(|call| &call.descriptors);
        let large = descriptors.filter(|it| it.number == number && it.layout.kind != DescriptorKind::UniformBuffer);
        large.map(|it| bytes_in(&it.bound)).sum()
    };
    let mut stages = Vec::new();
    for (shader, work) in calls[0].program.shaders.iter().zip(pipeline.work(calls[0])) {
        let per = match shader.interface.stage {
            ShaderStageFlags::COMPUTE => Counted::ComputeInvocations,
            ShaderStageFlags::VERTEX => Counted::VertexInvocations,
            ShaderStageFlags::FRAGMENT => Counted::Samples,
            _ => continue,
        };
        let traffic = work.read.iter().chain(&work.written).map(|(&number, &each)| [each, bound_to(number)]).collect();
        stages.push(StageWork { per, operations: work.operations * u64::from(rounds), traffic, samples: work.samples });
    }
    stages
}

impl Part {
    pub fn result(&self, time: Duration, count: impl Fn(Counted) -> Option<u64>) -> PartResult {
        let over_stages = |of: fn(&StageWork, u64) -> u64| -> Option<u64> {
            self.stages.iter().filter_map(|stage| Some(of(stage, count(stage.per)?))).reduce(u64::saturating_add)
        };
        // Bytes that are read again come from a cache, so no more count than are bound.
        let moved =
            |stage: &StageWork, runs: u64| stage.traffic.iter().map(|[each, bound]| (each * runs).min(*bound)).sum();
        PartResult {
            account: self.account.clone(),
            shader: self.shader,
            time,
            invocations: count(Counted::ComputeInvocations),
            vertices: count(Counted::VertexInvocations),
            fragments: count(Counted::Samples),
            operations: over_stages(|stage, runs| stage.operations.saturating_mul(runs)),
            bytes: if self.transferred > 0 { Some(self.transferred) } else { over_stages(moved) },
            is_textured: self.stages.last().is_some_and(|stage| stage.samples),
        }
    }
}
