//! Collects a frame's report: first what the CPU knows while it builds the frame, and later what the GPU wrote.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use super::{
    draw_cost::{DrawCost, GroupPaths, LatestCost},
    events::PendingEvents,
    frame_report::{EmitterReport, FrameReport, PassReport},
    nodes::{PendingCoverage, node_reports},
    traffic::{FrameCounts, GroupCounts},
};
use crate::{
    interface::{DrawCounters, EmitterCounters},
    mutex::lock,
    params::Step,
    passes::PassKind,
    settings::{DrawPath, Reporting},
    vulkan::{
        FrameContents, FrameResults, Pass, Queue, Readback, SampleCount, Timeline,
        barriers::{Plan, SharedPlan},
    },
};

/// What is known of a frame before the GPU has run it.
pub struct PendingReport {
    pub began: Instant,
    pub events: PendingEvents,
    /// A frame that only takes steps has no report, but may have events. So has one whose reporting is off.
    pub has_report: bool,
    /// Where its view wants to be told what it cost.
    pub latest_cost: Option<LatestCost>,
    /// Those that were compiled for it before it was built.
    pub compiled_pipelines: u32,
    pub(super) instances: u32,
    cpu: Duration,
    steps: u32,
    pub(super) is_simulated_on_cpu: bool,
    /// The time that the CPU spent in place of these two passes.
    cpu_simulate: Duration,
    cpu_sort: Option<Duration>,
    pub(super) pixels: u64,
    pub(super) samples: SampleCount,
    pub(super) shadow_columns: u64,
    pub(super) emitters: Vec<PendingEmitter>,
    pub(super) groups: Vec<PendingGroup>,
}

pub(super) struct PendingEmitter {
    pub(super) name: Arc<str>,
    pub(super) capacity: u32,
    pub(super) counters: Readback,
}

pub(super) struct PendingGroup {
    pub(super) members: Vec<PendingMember>,
    pub(super) is_sorted: bool,
    pub(super) has_lit_sprites: bool,
    pub(super) is_meshes: bool,
    pub(super) path: DrawPath,
    pub(super) raster_path: DrawPath,
    pub(super) coverage: Option<PendingCoverage>,
    pub(super) counters: Readback,
}

pub(super) struct PendingMember {
    /// An index into the report's emitters.
    pub(super) emitter: usize,
    pub(super) particle_bytes: u64,
    pub(super) trail_bytes: u64,
    pub(super) substeps: u64,
    pub(super) has_neighbours: bool,
    pub(super) has_gravity: bool,
    /// In each of those substeps, or zero if it is not liquid or sand.
    pub(super) matter_substeps: u64,
    pub(super) is_liquid_surface: bool,
    pub(super) casts_shadows: bool,
    pub(super) is_ribbon: bool,
}

/// A report that has not been taken yet. Its plan and pipelines, which are costly to copy, are still shared.
pub struct FinishedReport {
    report: FrameReport,
    plan: SharedPlan,
    contents: Arc<FrameContents>,
}

impl FinishedReport {
    pub fn take(self, reporting: Reporting) -> FrameReport {
        match reporting {
            Reporting::Full | Reporting::Detail => {
                FrameReport { plan: self.plan.to_plan(), pipelines: self.contents.pipelines.clone(), ..self.report }
            }
            Reporting::Timings | Reporting::Off => self.report,
        }
    }
}

impl PendingReport {
    /// Starts the clock of the frame's CPU time.
    pub fn begin() -> Self {
        Self {
            began: Instant::now(),
            events: PendingEvents::default(),
            has_report: false,
            latest_cost: None,
            compiled_pipelines: 0,
            instances: 0,
            cpu: Duration::ZERO,
            steps: 0,
            is_simulated_on_cpu: false,
            cpu_simulate: Duration::ZERO,
            cpu_sort: None,
            pixels: 0,
            samples: SampleCount::One,
            shadow_columns: 0,
            emitters: Vec::new(),
            groups: Vec::new(),
        }
    }

    pub fn stop_cpu_clock(&mut self) {
        self.cpu = self.began.elapsed();
    }

    pub fn count_steps(&mut self, steps: &[Step]) {
        self.steps = steps.iter().filter(|step| step.dt > 0.0).count() as u32;
    }

    pub fn time_cpu_step(&mut self, step: impl FnOnce()) {
        let began = Instant::now();
        step();
        self.cpu_simulate += began.elapsed();
    }

    pub fn time_cpu_sort<T>(&mut self, sort: impl FnOnce() -> T) -> T {
        let began = Instant::now();
        let sorted = sort();
        *self.cpu_sort.get_or_insert_default() += began.elapsed();
        sorted
    }

    pub fn group_paths(&self) -> GroupPaths {
        self.groups.iter().map(|group| (group.path, group.raster_path)).collect()
    }

    pub fn complete(self, results: FrameResults, timeline: Timeline) -> FinishedReport {
        let mut emitters = Vec::with_capacity(self.emitters.len());
        for PendingEmitter { name, capacity, counters } in &self.emitters {
            let EmitterCounters { alive, dropped, failed, .. } = results.read_one(counters);
            emitters.push(EmitterReport { name: name.clone(), alive, capacity: *capacity, dropped, failed });
        }
        let counts = FrameCounts {
            groups: self.groups.iter().map(|group| group.counts(&emitters, &results)).collect(),
            steps: self.steps.into(),
            pixels: self.pixels,
            samples: self.samples as u64,
            shadow_columns: self.shadow_columns,
            fragments: results.samples.unwrap_or(0),
            is_simulated_on_cpu: self.is_simulated_on_cpu,
        };
        let tiled = counts.sum(|group| group.tiled);
        let rasterized = counts.sum(|group| group.listed - group.tiled);
        let splatted = counts.sum(|group| group.splatted.unwrap_or(0));
        // Of equals, the last is taken.
        let raster_path = self.groups.last().map_or(DrawPath::Pulled, |group| group.raster_path);
        let by_path = [(DrawPath::Tiled, tiled), (DrawPath::Compute, splatted), (raster_path, rasterized)];
        let draw = by_path.into_iter().max_by_key(|&(_, sprites)| sprites).map_or(raster_path, |(path, _)| path);
        let listed = self.groups.iter().zip(&counts.groups);
        let coverage: Vec<_> =
            listed.filter_map(|(it, counts)| Some(it.coverage.as_ref()?.complete(&results, counts.listed))).collect();
        let has_uncounted_pixels = results.samples == Some(0) && tiled + splatted > 0;
        let report = FrameReport {
            nodes: node_reports(&results, &timeline, &coverage),
            planning: results.preparation.planning,
            steps: self.steps,
            passes: self.passes(&results, &counts),
            passes_are_isolated: results.passes_are_isolated,
            gpu: results.passes.iter().map(|run| run.length()).sum(),
            cpu: self.cpu,
            timeline,
            emitters,
            instances: self.instances,
            draw,
            rasterized,
            splatted,
            tiled,
            fragments: results.samples.filter(|_| !has_uncounted_pixels),
            plan: Plan::default(),
            dispatches: results.contents.dispatches,
            draws: results.contents.draws,
            pipelines: Vec::new(),
            is_reused: results.preparation.is_reused,
            compiled_pipelines: self.compiled_pipelines + results.preparation.compiled_pipelines,
            uploaded_bytes: results.preparation.uploaded_bytes,
            barriers: results.plan.plan.stages.iter().map(|node| node.barriers.len() as u32).sum(),
        };
        // Timing its parts slows a frame, and some paths more than others.
        if let Some(latest) = self.latest_cost.as_ref().filter(|_| report.nodes.is_empty()) {
            *lock(latest) = DrawCost::of(&report, &results.plan.plan, self.group_paths(), self.pixels);
        }
        FinishedReport { report, plan: results.plan, contents: results.contents }
    }

    /// One row for each pass on each queue. A pass that ran in several pieces gets the sum of their times.
    fn passes(&self, results: &FrameResults, counts: &FrameCounts) -> Vec<PassReport> {
        let row = |pass: Pass, gpu, cpu| PassReport {
            name: pass.0,
            queue: Queue::Graphics,
            gpu,
            cpu,
            bytes: counts.bytes(PassKind::of(pass)),
        };
        let mut rows = Vec::new();
        if self.is_simulated_on_cpu && self.steps > 0 {
            rows.push(row(PassKind::Simulate.pass(), None, Some(self.cpu_simulate)));
        }
        if self.cpu_sort.is_some() {
            rows.push(row(PassKind::Sort.pass(), None, self.cpu_sort));
        }
        for run in &results.passes {
            match rows.iter_mut().find(|row| row.name == run.pass.0 && row.queue == run.queue) {
                Some(row) => row.gpu = row.gpu.zip(run.length()).map(|(earlier, more)| earlier + more),
                None => rows.push(PassReport { queue: run.queue, ..row(run.pass, run.length(), None) }),
            }
        }
        rows
    }
}

impl PendingGroup {
    fn counts(&self, emitters: &[EmitterReport], results: &FrameResults) -> GroupCounts {
        let counters = results.read_one::<DrawCounters>(&self.counters);
        let over_particles = |each: fn(&PendingMember) -> u64| -> u64 {
            self.members.iter().map(|member| u64::from(emitters[member.emitter].alive) * each(member)).sum()
        };
        let (alive, listed) = (over_particles(|_| 1), u64::from(counters.sort.pairs));
        GroupCounts {
            state_bytes: over_particles(|member| member.particle_bytes),
            trail_bytes: over_particles(|member| member.trail_bytes),
            stepped_bytes: over_particles(|member| member.substeps * member.particle_bytes),
            searches: over_particles(|member| member.substeps * u64::from(member.has_neighbours)),
            bodies: over_particles(|member| member.substeps * u64::from(member.has_gravity)),
            points: over_particles(|member| member.substeps * member.matter_substeps.min(1)),
            transfers: over_particles(|member| member.substeps * member.matter_substeps),
            is_liquid_surface: self.members.iter().any(|member| member.is_liquid_surface),
            casters: over_particles(|member| member.casts_shadows.into()),
            joined: over_particles(|member| member.is_ribbon.into()),
            has_lit_sprites: self.has_lit_sprites,
            is_meshes: self.is_meshes,
            listed,
            is_sorted: self.is_sorted,
            tiled: if self.path == DrawPath::Tiled { listed.min(counters.tiled.into()) } else { 0 },
            splatted: (self.path == DrawPath::Compute)
                .then(|| alive.saturating_sub(listed + u64::from(counters.culled))),
        }
    }
}
