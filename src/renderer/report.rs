//! What a frame cost and what it drew.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use crate::{
    DrawPath, Simulation,
    gpu::{Finished, Frame, Pass, Readback},
    layout::{Census, Tally},
    params::Tick,
    passes::Shot,
    sync::Plan,
};

/// The timings and counts of one finished frame.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FrameReport {
    /// The simulation steps in it.
    pub steps: u32,
    /// One for each pass that ran, in order.
    pub passes: Vec<PassReport>,
    /// The sum of the passes' GPU times. `None` if the device has no timestamps.
    pub gpu: Option<Duration>,
    /// Building, recording and submitting the frame, with any CPU simulation and without any wait for the GPU.
    pub cpu: Duration,
    /// In the effect's order.
    pub emitters: Vec<EmitterReport>,
    /// The path that drew the most sprites. It is never [`DrawPath::Auto`].
    pub draw: DrawPath,
    /// Sprites drawn as triangles.
    pub rasterized: u64,
    /// Sprites drawn by the compute path.
    pub splatted: u64,
    /// Fragments shaded for particles that were drawn as triangles, if the device can count them. Those that an opaque
    /// sprite discards are left out.
    pub fragments: Option<u64>,
    /// The frame's stages and barriers.
    pub plan: Plan,
}

/// One row of the timings.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PassReport {
    /// Such as `simulate`, `cull`, `sort` or `draw`.
    pub name: &'static str,
    /// From the timestamp before the pass to the one after it, so its barriers are included.
    pub gpu: Option<Duration>,
    /// For a pass that the CPU ran in the GPU's place.
    pub cpu: Option<Duration>,
    /// The bytes that it must read and write, worked out from the counts. Caches can spare memory some of them.
    pub bytes: u64,
}

/// One emitter's counts.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct EmitterReport {
    /// As the effect names it.
    pub name: Arc<str>,
    /// After the frame's last step.
    pub alive: u32,
    /// The most that can be alive.
    pub capacity: u32,
    /// The births so far that found no room.
    pub dropped: u32,
}

impl FrameReport {
    /// The particles alive in all emitters.
    pub fn alive(&self) -> u64 {
        self.emitters.iter().map(|emitter| u64::from(emitter.alive)).sum()
    }

    /// The births dropped so far in all emitters.
    pub fn dropped(&self) -> u64 {
        self.emitters.iter().map(|emitter| u64::from(emitter.dropped)).sum()
    }
}

struct EmitterDraft {
    name: Arc<str>,
    capacity: u32,
    particle_bytes: u64,
    trail_points: u64,
    census: Readback,
}

struct BatchDraft {
    emitters: Vec<usize>,
    sorted: bool,
    splats: bool,
    tally: Readback,
}

/// What is known of a frame before the GPU has run it.
pub struct Draft {
    began: Instant,
    cpu: Duration,
    steps: u32,
    stepping: Duration,
    sorting: Duration,
    on_cpu: bool,
    pixels: u64,
    raster_path: DrawPath,
    emitters: Vec<EmitterDraft>,
    batches: Vec<BatchDraft>,
}

/// Counts over the whole scene.
#[derive(Default)]
struct Totals {
    state_bytes: u64,
    trail_bytes: u64,
    culled_bytes: u64,
    splat_bytes: u64,
    sorted: u64,
    rasterized: u64,
    splatted: u64,
    fragments: u64,
}

impl Draft {
    pub fn begin() -> Self {
        Self {
            began: Instant::now(),
            cpu: Duration::ZERO,
            steps: 0,
            stepping: Duration::ZERO,
            sorting: Duration::ZERO,
            on_cpu: false,
            pixels: 0,
            raster_path: DrawPath::Pulled,
            emitters: Vec::new(),
            batches: Vec::new(),
        }
    }

    pub fn count_step(&mut self, tick: Tick, took: Duration) {
        self.steps += u32::from(tick.dt > 0.0);
        self.stepping += took;
    }

    pub fn time_sort<T>(&mut self, sort: impl FnOnce() -> T) -> T {
        let began = Instant::now();
        let sorted = sort();
        self.sorting = began.elapsed();
        sorted
    }

    pub fn stop_cpu_clock(&mut self) {
        self.cpu = self.began.elapsed();
    }

    pub fn read_counts(&mut self, frame: &mut Frame, shot: &Shot) {
        self.on_cpu = shot.settings.simulation == Simulation::Cpu;
        self.pixels = shot.inputs.lens.size.as_u64vec2().element_product();
        for (emitter, motion) in shot.scene.emitters.iter().zip(&shot.motions) {
            self.emitters.push(EmitterDraft {
                name: emitter.name.clone(),
                capacity: motion.capacity,
                particle_bytes: emitter.traits.particle_bytes(),
                trail_points: emitter.traits.trail_points.into(),
                census: frame.read_back(&emitter.census),
            });
        }
        for draw in &shot.draws {
            self.raster_path = draw.route.draw_path();
            self.batches.push(BatchDraft {
                emitters: draw.batch.members.iter().map(|member| member.emitter).collect(),
                sorted: draw.batch.sort.is_some(),
                splats: draw.route.splats,
                tally: frame.read_back(&draw.batch.tally),
            });
        }
    }

    pub fn complete(self, finished: Finished) -> FrameReport {
        let report = |it: &EmitterDraft| {
            let census = finished.read::<Census>(&it.census)[0];
            EmitterReport { name: it.name.clone(), alive: census.alive, capacity: it.capacity, dropped: census.dropped }
        };
        let emitters: Vec<_> = self.emitters.iter().map(report).collect();
        let totals = self.totals(&emitters, &finished);

        let row = |pass: Pass, gpu, cpu| PassReport { name: pass.name(), gpu, cpu, bytes: self.bytes(pass, &totals) };
        let mut passes = Vec::new();
        if self.on_cpu {
            passes.extend((self.steps > 0).then(|| row(Pass::Simulate, None, Some(self.stepping))));
            passes.extend(
                self.batches.iter().any(|batch| batch.sorted).then(|| row(Pass::Sort, None, Some(self.sorting))),
            );
        }
        for &(pass, time) in &finished.passes {
            match passes.iter_mut().find(|row| row.name == pass.name()) {
                Some(row) => row.gpu = row.gpu.zip(time).map(|(earlier, more)| earlier + more),
                None => passes.push(row(pass, time, None)),
            }
        }
        FrameReport {
            steps: self.steps,
            passes,
            gpu: finished.passes.iter().map(|&(_, time)| time).sum(),
            cpu: self.cpu,
            emitters,
            draw: if totals.splatted > totals.rasterized { DrawPath::Compute } else { self.raster_path },
            rasterized: totals.rasterized,
            splatted: totals.splatted,
            fragments: finished.fragments,
            plan: finished.plan,
        }
    }

    fn totals(&self, emitters: &[EmitterReport], finished: &Finished) -> Totals {
        let mut totals = Totals { fragments: finished.fragments.unwrap_or(0), ..Totals::default() };
        for batch in &self.batches {
            let tally = finished.read::<Tally>(&batch.tally)[0];
            let visible = u64::from(tally.visible);
            let sum = |each: fn(&EmitterDraft) -> u64| -> u64 {
                batch.emitters.iter().map(|&index| u64::from(emitters[index].alive) * each(&self.emitters[index])).sum()
            };
            let (state, trails) = (sum(|it| it.particle_bytes), sum(|it| 16 * it.trail_points));
            totals.state_bytes += state;
            totals.trail_bytes += trails;
            totals.rasterized += visible;
            // A sprite is written, and listed. A sorted one is read again for its key.
            let culling = state - trails + visible * if batch.sorted { 44 } else { 40 };
            if batch.splats {
                let splatted = sum(|_| 1).saturating_sub(visible + u64::from(tally.culled));
                totals.splatted += splatted;
                // At least one pixel of three sums each, read and written.
                totals.splat_bytes += culling + 24 * splatted;
            } else {
                totals.culled_bytes += culling;
            }
            totals.sorted += if batch.sorted { visible } else { 0 };
        }
        totals
    }

    /// A texel of light is 8 bytes, and blending reads and writes it.
    fn bytes(&self, pass: Pass, totals: &Totals) -> u64 {
        let pixels = self.pixels;
        match pass {
            Pass::Simulate => 2 * totals.state_bytes * u64::from(self.steps),
            Pass::Upload if self.on_cpu => 2 * (totals.state_bytes + 8 * totals.sorted),
            Pass::Cull => totals.culled_bytes,
            // Each of four passes reads every key to count it, then reads and writes every pair.
            Pass::Sort => 4 * 20 * totals.sorted,
            Pass::Draw => {
                // The splats are cleared, read, and blended in.
                let resolve = if self.batches.iter().any(|batch| batch.splats) { 48 * pixels } else { 0 };
                40 * totals.rasterized + 16 * totals.fragments + totals.splat_bytes + resolve
            }
            Pass::Trails => totals.trail_bytes,
            Pass::Depth => 4 * pixels,
            Pass::Scenery | Pass::Tonemap => 12 * pixels,
            Pass::Gradient => 16 * pixels,
            // The levels add up to a third of the picture, and each is written, read twice, and blended into.
            Pass::Bloom => 8 * pixels + 40 * pixels / 3,
            _ => 0,
        }
    }
}
