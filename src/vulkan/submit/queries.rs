//! Query pools, for timestamps and occlusion counts.

use std::{sync::Arc, time::Duration};

use ash::vk;

use crate::{
    error::Result,
    vulkan::{
        device::{Context, Device, Owned},
        graph::Pass,
    },
};

/// The time from one timestamp to a later one. The counter has only `valid_bits`, and may have wrapped.
/// More than half its range means that time ran backward. MoltenVK leaves a timestamp at zero when it missed it.
fn elapsed(start: u64, end: u64, valid_bits: u32, nanoseconds_per_tick: f32) -> Option<Duration> {
    let mask = u64::MAX >> (64 - valid_bits);
    let ticks = end.wrapping_sub(start) & mask;
    (start != 0 && end != 0 && ticks <= mask / 2)
        .then(|| Duration::from_nanos((ticks as f64 * f64::from(nanoseconds_per_tick)).round() as u64))
}

/// Each pass, with the time from the timestamp before it to the one after it. `ends` has the pass that each of `ticks`
/// ends, if any.
pub fn pass_times(
    ends: &[Option<Pass>],
    ticks: Option<&[u64]>,
    valid_bits: u32,
    nanoseconds_per_tick: f32,
) -> Vec<(Pass, Option<Duration>)> {
    let mut passes = Vec::new();
    for (index, &ended) in ends.iter().enumerate() {
        if let Some(pass) = ended {
            let time =
                ticks.and_then(|ticks| elapsed(ticks[index - 1], ticks[index], valid_bits, nanoseconds_per_tick));
            passes.push((pass, time));
        }
    }
    passes
}

pub struct Queries {
    pub pool: Owned<vk::QueryPool>,
}

impl Queries {
    /// More than a frame has passes.
    pub const COUNT: u32 = 64;

    pub fn new(device: &Arc<Device>, name: &str, kind: vk::QueryType) -> Result<Self> {
        let info = vk::QueryPoolCreateInfo::default().query_type(kind).query_count(Self::COUNT);
        // SAFETY: a valid description that needs no feature.
        Ok(Self { pool: Owned::new(device, name, unsafe { device.raw.create_query_pool(&info, None) })? })
    }

    /// The first `count` results of a frame that has finished, or `None` if it did not run.
    pub fn read(&self, count: u32) -> Result<Option<Vec<u64>>> {
        let mut results = vec![0u64; count as usize];
        if count == 0 {
            return Ok(Some(results));
        }
        let (device, mut flags) = (&self.pool.device, vk::QueryResultFlags::TYPE_64);
        // A host may never have submitted the frame, and waiting would then hang.
        if device.physical.quirks.has_late_queries && !device.is_hosted() {
            flags |= vk::QueryResultFlags::WAIT;
        }
        // SAFETY: the frame reset and wrote these queries, and `results` has 64 bits for each.
        match unsafe { device.raw.get_query_pool_results(self.pool.raw, 0, &mut results, flags) } {
            Err(vk::Result::NOT_READY) => Ok(None),
            read => read.context("reading queries").map(|()| Some(results)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_pass_gets_its_own_interval_and_none_gets_the_wait_between_batches() {
        let [a, b, c] = ["a", "b", "c"].map(Pass);
        let times = pass_times(&[None, Some(a), Some(b), None, Some(c)], Some(&[100, 103, 110, 900, 911]), 64, 1.0);
        assert_eq!(times, [(a, 3), (b, 7), (c, 11)].map(|(pass, ns)| (pass, Some(Duration::from_nanos(ns)))));
    }

    #[test]
    fn scales_ticks_by_the_period() {
        assert_eq!(elapsed(1_000, 1_120, 64, 83.333), Some(Duration::from_nanos(10_000)));
        assert_eq!(elapsed(1, (1 << 40) + 1, 64, 0.5), Some(Duration::from_nanos(1 << 39)));
    }

    #[test]
    fn survives_a_wrap_at_any_width() {
        for bits in 36..=64 {
            let top = u64::MAX >> (64 - bits);
            assert_eq!(elapsed(top - 9, 5, bits, 2.0), Some(Duration::from_nanos(30)), "{bits} bits");
        }
    }

    #[test]
    fn time_that_runs_backward_or_was_missed_is_no_measurement() {
        for (start, end) in [(5_000, 4_000), (5_000, 0), (0, 5_000), (0, 0)] {
            assert_eq!(elapsed(start, end, 64, 1.0), None);
        }
    }

    #[test]
    fn keeps_precision_late_in_the_count() {
        assert_eq!(elapsed(1 << 62, (1 << 62) + 3, 64, 1.0), Some(Duration::from_nanos(3)));
    }
}
