//! Times the work of the `ceilings` pass, in frames of its own.

use std::time::{Duration, Instant};

use super::submitter::Submitter;
use crate::{error::Result, gpu::Gpu, passes::ceilings, settings::WorldSettings, vulkan::FrameGraph};

/// A frame's work is doubled until it takes this long, so that what starting it costs is a small part.
const SHORTEST_FRAME: Duration = Duration::from_millis(4);
const MOST_UNITS: u32 = 1 << 12;
const FEWEST_FRAMES: usize = 5;

pub struct Meter {
    pub submitter: Submitter,
    /// Of one measurement.
    duration: Duration,
    /// Whether one of them had no time.
    pub has_gaps: bool,
}

impl Meter {
    pub fn new(gpu: &Gpu, duration: Duration) -> Result<Self> {
        let mut submitter = Submitter::new(gpu)?;
        submitter.configure(&WorldSettings::default());
        Ok(Self { submitter, duration, has_gaps: false })
    }

    /// `add` adds so many units of work to a frame. Frames follow each other with no gap, and only the later half
    /// count, because an idle GPU lowers its clocks.
    pub fn units_a_second(&mut self, add: impl Fn(&mut FrameGraph, u32)) -> Result<f64> {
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
