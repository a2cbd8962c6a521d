//! Turns a queue's timestamps into lengths of time, and into moments on the CPU's clock.

use std::time::{Duration, Instant};

use ash::vk;

use crate::vulkan::device::Device;

/// How one queue's timestamps count.
#[derive(Clone, Copy)]
pub struct Counter {
    pub valid_bits: u32,
    pub nanoseconds_per_tick: f32,
}

impl Counter {
    /// The time from one timestamp to a later one. The counter may have wrapped. More than half its range means that
    /// time ran backward. MoltenVK leaves a timestamp at zero when it missed it.
    pub fn elapsed(self, start: u64, end: u64) -> Option<Duration> {
        let mask = u64::MAX >> (64 - self.valid_bits);
        let ticks = end.wrapping_sub(start) & mask;
        (start != 0 && end != 0 && ticks <= mask / 2)
            .then(|| Duration::from_nanos((ticks as f64 * f64::from(self.nanoseconds_per_tick)).round() as u64))
    }

    pub fn instant(self, tick: u64, anchor: Anchor) -> Option<Instant> {
        match self.elapsed(anchor.tick, tick) {
            Some(later) => anchor.instant.checked_add(later),
            None => anchor.instant.checked_sub(self.elapsed(tick, anchor.tick)?),
        }
    }

    /// An anchor for a driver that gives none, from a frame's first and last timestamps. The frame cannot have started
    /// before it was submitted, or ended after it was seen to be finished. The `earlier` anchor stands as far as it
    /// agrees with both.
    pub fn estimate(self, earlier: Option<Anchor>, [first, last]: [u64; 2], [submitted, seen]: [Instant; 2]) -> Anchor {
        let by_earlier = earlier.and_then(|anchor| self.instant(first, anchor)).unwrap_or(submitted);
        let latest = self.elapsed(first, last).and_then(|length| seen.checked_sub(length)).unwrap_or(submitted);
        Anchor { tick: first, instant: by_earlier.min(latest).max(submitted) }
    }
}

/// One moment by both clocks.
#[derive(Clone, Copy)]
pub struct Anchor {
    tick: u64,
    instant: Instant,
}

impl Anchor {
    /// Reads the device's clock between two readings of the CPU's. `None` if the driver cannot.
    pub fn calibrated(device: &Device) -> Option<Self> {
        let functions = device.calibrated_timestamps.as_ref()?;
        let domain = [vk::CalibratedTimestampInfoEXT::default().time_domain(vk::TimeDomainEXT::DEVICE)];
        let before = Instant::now();
        // SAFETY: the extension is enabled only if it offers this time domain.
        let (ticks, _) = unsafe { functions.get_calibrated_timestamps(&domain) }.ok()?;
        Some(Self { tick: ticks[0], instant: before + before.elapsed() / 2 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn elapsed(start: u64, end: u64, valid_bits: u32, nanoseconds_per_tick: f32) -> Option<Duration> {
        Counter { valid_bits, nanoseconds_per_tick }.elapsed(start, end)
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

    #[test]
    fn an_estimate_keeps_each_frame_between_its_submission_and_its_end() {
        let (counter, zero) = (Counter { valid_bits: 36, nanoseconds_per_tick: 1000.0 }, Instant::now());
        let at = |microseconds| zero + Duration::from_micros(microseconds);
        // A tick is a microsecond. The first frame really starts 30 after it is submitted, and the second at once.
        let first = counter.estimate(None, [1030, 1080], [at(0), at(90)]);
        assert_eq!(counter.instant(1080, first), Some(at(50)));
        let second = counter.estimate(Some(first), [1100, 1150], [at(100), at(160)]);
        assert_eq!(counter.instant(1080, second), Some(at(80)));
        // The third waits in the queue, and is not moved back to its submission.
        let third = counter.estimate(Some(second), [1150, 1200], [at(110), at(205)]);
        assert_eq!(counter.instant(1150, third), Some(at(150)));
    }
}
