//! Execution dependency chains: which pipeline stages a run of barriers makes wait for some earlier work.
//!
//! A barrier's memory dependency covers one resource, but its execution dependency covers every command in its
//! stages. So one resource's barrier can order the uses of another.

use ash::vk::PipelineStageFlags2 as Stages;

/// The stages of the two graphics pipelines and of the compute pipeline, each in the specification's logical order.
const PIPELINES: [&[Stages]; 3] = [
    &[
        Stages::DRAW_INDIRECT,
        Stages::INDEX_INPUT,
        Stages::VERTEX_ATTRIBUTE_INPUT,
        Stages::VERTEX_SHADER,
        Stages::TESSELLATION_CONTROL_SHADER,
        Stages::TESSELLATION_EVALUATION_SHADER,
        Stages::GEOMETRY_SHADER,
        Stages::EARLY_FRAGMENT_TESTS,
        Stages::FRAGMENT_SHADER,
        Stages::LATE_FRAGMENT_TESTS,
        Stages::COLOR_ATTACHMENT_OUTPUT,
    ],
    &[
        Stages::DRAW_INDIRECT,
        Stages::MESH_SHADER_EXT,
        Stages::EARLY_FRAGMENT_TESTS,
        Stages::FRAGMENT_SHADER,
        Stages::LATE_FRAGMENT_TESTS,
        Stages::COLOR_ATTACHMENT_OUTPUT,
    ],
    &[Stages::DRAW_INDIRECT, Stages::COMPUTE_SHADER],
];

/// A source stage mask also includes the logically earlier stages.
fn with_earlier_stages(mask: Stages) -> Stages {
    let mut all = mask;
    for pipeline in PIPELINES {
        if let Some(last) = pipeline.iter().rposition(|&stage| mask.contains(stage)) {
            pipeline[..last].iter().for_each(|&stage| all |= stage);
        }
    }
    all
}

/// A destination stage mask also includes the logically later stages.
fn with_later_stages(mask: Stages) -> Stages {
    let mut all = mask;
    for pipeline in PIPELINES {
        if let Some(first) = pipeline.iter().position(|&stage| mask.contains(stage)) {
            pipeline[first..].iter().for_each(|&stage| all |= stage);
        }
    }
    all
}

/// The execution dependencies of one call of `vkCmdPipelineBarrier2`, as the source and destination stages of each.
pub struct ExecutionDependencies(Vec<(Stages, Stages)>);

impl ExecutionDependencies {
    /// From the stage masks of its barriers. However many those are, only a few differ.
    pub fn new(masks: impl Iterator<Item = (Stages, Stages)>) -> Self {
        let mut masks: Vec<_> = masks.collect();
        masks.sort_unstable();
        masks.dedup();
        Self(masks.into_iter().map(|(from, to)| (with_earlier_stages(from), with_later_stages(to))).collect())
    }
}

/// Some earlier work, and what the barriers since then have made wait for it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ExecutionChain(Vec<Link>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Link {
    /// One stage of the work.
    stage: Stages,
    /// The stages of later commands that wait for it.
    waiting: Stages,
}

impl ExecutionChain {
    /// Adds newer work in `stages`. Nothing waits for that yet.
    pub fn with_work(mut self, stages: Stages) -> Self {
        self.0.retain(|link| !stages.contains(link.stage));
        let each_stage = (0..64).map(|bit| Stages::from_raw(1 << bit)).filter(|&stage| stages.contains(stage));
        self.0.extend(each_stage.map(|stage| Link { stage, waiting: Stages::NONE }));
        self
    }

    /// The stages of the work.
    pub fn stages(&self) -> Stages {
        self.0.iter().fold(Stages::NONE, |all, link| all | link.stage)
    }

    /// Adds the barriers of one call. They do not chain to each other.
    pub fn add_barriers(&mut self, call: &ExecutionDependencies) {
        for link in &mut self.0 {
            let end_of_chain = link.stage | link.waiting;
            for &(source, destination) in &call.0 {
                if source.intersects(end_of_chain) {
                    link.waiting |= destination;
                }
            }
        }
    }

    /// Whether `stages` of later commands wait for all of the work.
    pub fn is_waited_for_by(&self, stages: Stages) -> bool {
        self.0.iter().all(|link| link.waiting.contains(stages))
    }
}
