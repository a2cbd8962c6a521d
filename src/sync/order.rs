//! Which stages a run of barriers holds back.
//!
//! A barrier's memory dependency covers one resource, but its execution dependency covers every command in its
//! stages. So one resource's barrier can order the uses of another.

use ash::vk::PipelineStageFlags2 as Stages;

const GRAPHICS: &[Stages] = &[
    Stages::DRAW_INDIRECT,
    Stages::INDEX_INPUT,
    Stages::VERTEX_SHADER,
    Stages::GEOMETRY_SHADER,
    Stages::EARLY_FRAGMENT_TESTS,
    Stages::FRAGMENT_SHADER,
    Stages::LATE_FRAGMENT_TESTS,
    Stages::COLOR_ATTACHMENT_OUTPUT,
];
const COMPUTE: &[Stages] = &[Stages::DRAW_INDIRECT, Stages::COMPUTE_SHADER];

/// A source mask also waits for the stages before those it names.
fn and_earlier(stages: Stages) -> Stages {
    let up_to_last = |line: &'static [Stages]| line.iter().rev().skip_while(move |&&stage| !stages.contains(stage));
    up_to_last(GRAPHICS).chain(up_to_last(COMPUTE)).fold(stages, |all, &stage| all | stage)
}

/// A destination mask also holds back the stages after those it names.
fn and_later(stages: Stages) -> Stages {
    let from_first = |line: &'static [Stages]| line.iter().skip_while(move |&&stage| !stages.contains(stage));
    from_first(GRAPHICS).chain(from_first(COMPUTE)).fold(stages, |all, &stage| all | stage)
}

/// Follows execution dependencies onward from some work: for each of its stages, the stages that now wait for it.
#[derive(Debug, Clone, Default)]
pub struct Chain(Vec<(Stages, Stages)>);

impl Chain {
    pub fn after(work: Stages) -> Self {
        Self::default().and(work)
    }

    /// With newer work, which nothing waits for yet.
    pub fn and(mut self, work: Stages) -> Self {
        self.0.retain(|&(stage, _)| !work.contains(stage));
        let stages = (0..64).map(|bit| Stages::from_raw(1 << bit)).filter(|&stage| work.contains(stage));
        self.0.extend(stages.map(|stage| (stage, Stages::NONE)));
        self
    }

    pub fn work(&self) -> Stages {
        self.0.iter().fold(Stages::NONE, |all, &(stage, _)| all | stage)
    }

    /// Adds the barriers of one call, as (source, destination). Those of one call do not chain with each other.
    pub fn extend(&mut self, barriers: &[(Stages, Stages)]) {
        for (stage, waiting) in &mut self.0 {
            let ends = *stage | *waiting;
            let joined = barriers.iter().filter(|(source, _)| and_earlier(*source).intersects(ends));
            *waiting = joined.fold(*waiting, |all, &(_, destination)| all | and_later(destination));
        }
    }

    /// Whether `stages` of later commands wait for all the work.
    pub fn holds_back(&self, stages: Stages) -> bool {
        self.0.iter().all(|(_, waiting)| waiting.contains(stages))
    }
}
