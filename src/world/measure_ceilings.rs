//! Measures the fastest that a device does each kind of work.

use std::time::{Duration, Instant};

use super::submitter::Submitter;
use crate::{
    error::Result,
    gpu::Gpu,
    passes::ceilings::{self, CeilingWork},
    report::{Ceilings, FillRate, Shaded},
    settings::WorldSettings,
    vulkan::FrameGraph,
};

/// A frame's work is doubled until it takes this long, so that what starting it costs is a small part.
const SHORTEST_FRAME: Duration = Duration::from_millis(4);
const MOST_UNITS: u32 = 1 << 12;
const FEWEST_FRAMES: usize = 5;
const MEASUREMENTS: u32 = 8;

impl Gpu {
    /// Measures the device's ceilings with kernels that each do one thing. It takes about `duration`, or longer on a
    /// slow device. Half a second is enough, and nothing else should run on the device meanwhile.
    ///
    /// It gives `None` where no timestamp comes back, and fails on a host's device.
    pub fn measure_ceilings(&self, duration: Duration) -> Result<Option<Ceilings>> {
        let work = CeilingWork::new(&self.device)?;
        let mut meter = Meter { submitter: Submitter::new(self)?, duration: duration / MEASUREMENTS, has_gaps: false };
        meter.submitter.configure(&WorldSettings::default());
        let mut fill_rate = |pixels: u64, add: fn(&CeilingWork, &mut FrameGraph, u32, Shaded)| {
            let mut rate = |shaded| meter.units_a_second(|graph, units| add(&work, graph, units, shaded));
            Result::Ok(FillRate {
                plain: pixels as f64 * rate(Shaded::Plain)?,
                textured: pixels as f64 * rate(Shaded::Textured)?,
            })
        };
        let compute_fill_rate = fill_rate(CeilingWork::COMPUTE_PIXELS, CeilingWork::add_compute_fill)?;
        let fill_rate = fill_rate(CeilingWork::PIXELS, CeilingWork::add_fill)?;
        let copies = meter.units_a_second(|graph, units| work.add_copies(graph, units))?;
        let arithmetic = meter.units_a_second(|graph, units| work.add_arithmetic(graph, units))?;
        let add_dispatches = |graph: &mut FrameGraph, units| work.add_dependent_dispatches(graph, units);
        let dispatches = meter.units_a_second(add_dispatches)?;
        meter.submitter.options.times_parts = true;
        let measured_dispatches = meter.units_a_second(add_dispatches)?;
        Ok((!meter.has_gaps).then(|| Ceilings {
            bandwidth: work.copied_bytes() as f64 * copies,
            fill_rate,
            compute_fill_rate,
            arithmetic: CeilingWork::OPERATIONS as f64 * arithmetic,
            dependent_dispatch: Duration::from_secs_f64(dispatches.recip()),
            measured_dispatch: Duration::from_secs_f64(measured_dispatches.recip()),
        }))
    }
}

struct Meter {
    submitter: Submitter,
    /// Of one measurement.
    duration: Duration,
    /// Whether one of them had no time.
    has_gaps: bool,
}

impl Meter {
    /// `add` adds so many units of work to a frame. Frames follow each other with no gap, and only the later half
    /// count, because an idle GPU lowers its clocks.
    fn units_a_second(&mut self, add: impl Fn(&mut FrameGraph, u32)) -> Result<f64> {
        let mut units = 1;
        // The first frame also compiles the pipeline and touches the memory.
        self.run(&add, units, 0)?;
        while units < MOST_UNITS && self.run(&add, units, 0)?.iter().any(|&time| time < SHORTEST_FRAME) {
            units *= 2;
        }
        let (began, mut frames, mut times) = (Instant::now(), 0, Vec::new());
        while frames < FEWEST_FRAMES || began.elapsed() < self.duration {
            times.extend(self.run(&add, units, 1)?);
            frames += 1;
        }
        self.submitter.wait_for_all()?;
        let mut later = times.split_off(times.len() / 2);
        later.sort_unstable();
        let median = later.get(later.len() / 2).filter(|time| !time.is_zero());
        self.has_gaps |= median.is_none();
        Ok(median.map_or(0.0, |time| f64::from(units) / time.as_secs_f64()))
    }

    /// Submits a frame, waits until at most `in_flight` are unfinished, and returns the times of those that finished.
    fn run(&mut self, add: impl Fn(&mut FrameGraph, u32), units: u32, in_flight: usize) -> Result<Vec<Duration>> {
        let (mut graph, mut times) = (self.submitter.new_graph(), Vec::new());
        add(&mut graph, units);
        self.submitter.submit(graph, None, None)?;
        self.submitter.wait_and_read(in_flight, |results| {
            times.extend(results.passes.iter().find(|it| it.pass == ceilings::PASS).and_then(|it| it.length()));
        })?;
        Ok(times)
    }
}
