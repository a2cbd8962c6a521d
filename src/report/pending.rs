//! Collects a frame's report: first what the CPU knows while it builds the frame, and later what the GPU wrote.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use super::{
    draw_cost::{DrawCost, GroupPaths},
    events::PendingEvents,
    frame_report::{EmitterReport, FrameReport, PassReport},
    traffic::{FrameCounts, GroupCounts},
};
use crate::{
    interface::{DrawCounters, EmitterCounters, ParticleForm},
    params::Step,
    passes::{simulate, sort},
    settings::{DrawPath, Simulation},
    view::{DrawContext, GroupDraw},
    vulkan::{FrameGraph, FrameResults, Pass, Queue, Readback, SampleCount, Timeline},
};

/// What is known of a frame before the GPU has run it.
pub struct PendingReport {
    pub began: Instant,
    pub events: PendingEvents,
    /// A frame that only takes steps has no report, but may have events.
    pub is_drawn: bool,
    pub is_of_other_view: bool,
    instances: u32,
    cpu: Duration,
    steps: u32,
    is_simulated_on_cpu: bool,
    /// The time that the CPU spent in place of these two passes.
    cpu_simulate: Duration,
    cpu_sort: Option<Duration>,
    pixels: u64,
    samples: SampleCount,
    shadow_columns: u64,
    emitters: Vec<PendingEmitter>,
    groups: Vec<PendingGroup>,
}

struct PendingEmitter {
    name: Arc<str>,
    capacity: u32,
    counters: Readback,
}

struct PendingGroup {
    members: Vec<PendingMember>,
    is_sorted: bool,
    has_lit_sprites: bool,
    is_meshes: bool,
    path: DrawPath,
    raster_path: DrawPath,
    counters: Readback,
}

struct PendingMember {
    /// An index into the report's emitters.
    emitter: usize,
    particle_bytes: u64,
    trail_bytes: u64,
    substeps: u64,
    has_neighbours: bool,
    casts_shadows: bool,
}

impl PendingReport {
    /// Starts the clock of the frame's CPU time.
    pub fn begin() -> Self {
        Self {
            began: Instant::now(),
            events: PendingEvents::default(),
            is_drawn: false,
            is_of_other_view: false,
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

    /// Asks for the counters of every emitter and draw group to be read back.
    pub fn read_counters(&mut self, graph: &mut FrameGraph, context: &DrawContext, draws: &[GroupDraw]) {
        self.pixels = context.camera.size.as_u64vec2().element_product();
        self.samples = context.settings.samples;
        self.shadow_columns = context.light.shadows.as_ref().map_or(0, |shadows| shadows.cells.pow(2).into());
        let world = context.world;
        (self.is_drawn, self.instances) = (true, world.instances_count());
        self.is_simulated_on_cpu = context.settings.simulation == Simulation::Cpu;
        let mut first_emitters = Vec::new();
        for effect in &world.effects {
            first_emitters.push(self.emitters.len());
            for (index, emitter) in effect.emitters.iter().enumerate() {
                let capacity = effect.blueprint.capacity(index) * effect.blueprint.room();
                let counters = graph.read_back(&emitter.counters);
                self.emitters.push(PendingEmitter { name: emitter.name.clone(), capacity, counters });
            }
        }
        for draw in draws {
            let members = draw.group.members.iter().map(|(member, emitter)| {
                let features = &emitter.inputs.state().features;
                PendingMember {
                    emitter: first_emitters[member.effect] + member.emitter,
                    particle_bytes: emitter.inputs.state().particle_bytes(),
                    substeps: emitter.inputs.effect.spec().substeps().into(),
                    has_neighbours: features.has_neighbours(),
                    casts_shadows: member.shadow_coverage.is_some(),
                    trail_bytes: 16 * u64::from(features.trail_points),
                }
            });
            self.groups.push(PendingGroup {
                members: members.collect(),
                is_sorted: draw.group.group.is_sorted,
                has_lit_sprites: draw.group.group.has_lit_sprites(),
                is_meshes: draw.group.group.form == ParticleForm::Mesh,
                path: draw.path.name(),
                raster_path: draw.raster_path,
                counters: graph.read_back(&draw.group.buffers.counters),
            });
        }
    }

    pub fn group_paths(&self) -> GroupPaths {
        self.groups.iter().map(|group| (group.path, group.raster_path)).collect()
    }

    pub fn complete(self, results: FrameResults, timeline: Timeline) -> (FrameReport, Option<DrawCost>) {
        let mut emitters = Vec::new();
        for PendingEmitter { name, capacity, counters } in &self.emitters {
            let EmitterCounters { alive, dropped, failed, .. } = results.read(counters)[0];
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
        let report = FrameReport {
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
            fragments: results.samples,
            plan: results.plan,
            dispatches: results.contents.dispatches,
            draws: results.contents.draws,
            pipelines: results.contents.pipelines,
        };
        let cost = DrawCost::of(&report, self.group_paths(), self.pixels);
        (report, cost)
    }

    /// One row for each pass on each queue. A pass that ran in several pieces gets the sum of their times.
    fn passes(&self, results: &FrameResults, counts: &FrameCounts) -> Vec<PassReport> {
        let row = |pass: Pass, gpu, cpu| PassReport {
            name: pass.0,
            queue: Queue::Graphics,
            gpu,
            cpu,
            bytes: counts.bytes(pass),
        };
        let mut rows = Vec::new();
        if self.is_simulated_on_cpu && self.steps > 0 {
            rows.push(row(simulate::PASS, None, Some(self.cpu_simulate)));
        }
        if self.cpu_sort.is_some() {
            rows.push(row(sort::PASS, None, self.cpu_sort));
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
        let counters = results.read::<DrawCounters>(&self.counters)[0];
        let over_particles = |each: fn(&PendingMember) -> u64| -> u64 {
            self.members.iter().map(|member| u64::from(emitters[member.emitter].alive) * each(member)).sum()
        };
        let (alive, listed) = (over_particles(|_| 1), u64::from(counters.sort.pairs));
        GroupCounts {
            state_bytes: over_particles(|member| member.particle_bytes),
            trail_bytes: over_particles(|member| member.trail_bytes),
            stepped_bytes: over_particles(|member| member.substeps * member.particle_bytes),
            searches: over_particles(|member| member.substeps * u64::from(member.has_neighbours)),
            casters: over_particles(|member| member.casts_shadows.into()),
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
