//! The search, on devices that are only a table of times.

use rand::{RngExt, SeedableRng, rngs::SmallRng};

use super::*;
use crate::report::Work;

use DrawPath::{Auto, Compute, Geometry, Pulled, Tiled};

/// A frame has 1 ms of other work. The fixed rules take `Pulled`, and so does `Compute`, which can splat nothing.
struct Device {
    /// For a million sprites. Tiling also takes 0.2 ms at any count.
    pulled_ms: f64,
    tiled_ms: f64,
    cpu_ms: f64,
    sprites: u64,
    noise: f64,
    random: SmallRng,
    search: PathSearch,
    trials: Vec<DrawPath>,
    shown: Vec<DrawPath>,
}

impl Device {
    fn new(pulled_ms: f64, tiled_ms: f64) -> Self {
        let (random, (search, trials, shown)) = (SmallRng::seed_from_u64(1), Default::default());
        Self { pulled_ms, tiled_ms, cpu_ms: 0.1, sprites: 1_000_000, noise: 0.0, random, search, trials, shown }
    }

    fn draw(&mut self, wanted: DrawPath) -> DrawCost {
        let millions = self.sprites as f64 / 1e6;
        let (path, ms, barriers) = match wanted {
            Tiled => (Tiled, 0.2 + self.tiled_ms * millions, 60),
            Geometry => (Geometry, 1.5 * self.pulled_ms * millions, 20),
            _ => (Pulled, self.pulled_ms * millions, 20),
        };
        let time = |ms: f64| Duration::from_secs_f64(ms / 1000.0);
        let drawing = Work { gpu: time(ms * (1.0 + self.noise * self.random.random_range(-1.0..1.0))), barriers };
        DrawCost {
            paths: vec![(path, Pulled)],
            main_path: path,
            sprites: self.sprites,
            overdraw: Some(millions),
            frame: Work { gpu: drawing.gpu + time(1.0), barriers: barriers + 20 },
            drawing,
            cpu: time(self.cpu_ms * f64::from(barriers + 20) / 40.0),
            cpu_passes: Duration::ZERO,
        }
    }

    fn run(&mut self, frames: usize) {
        for _ in 0..frames {
            let shown = self.draw(self.search.chosen);
            self.shown.push(shown.main_path);
            self.search.observe(&shown, || vec![Tiled, Compute, Auto, Pulled, Geometry]);
            while let Some(candidate) = self.search.candidate() {
                let mut trial = self.draw(candidate);
                if self.search.has_timed(&trial.paths) {
                    self.search.skip_candidate(&shown);
                    continue;
                }
                // A path's first frame is slow.
                trial.drawing.gpu *= if self.trials.contains(&candidate) { 1 } else { 100 };
                self.trials.push(candidate);
                self.search.add_trial(&shown, trial);
                break;
            }
        }
    }

    /// The paths that were shown, one after another.
    fn history(&self) -> Vec<DrawPath> {
        self.shown.chunk_by(|a, b| a == b).map(|run| run[0]).collect()
    }
}

#[test]
fn a_weak_rasterizer_gets_the_tiled_path_in_one_switch_and_a_strong_one_keeps_its_own() {
    let mut weak = Device::new(17.0, 0.8);
    weak.run(100);
    assert_eq!(weak.history(), [Pulled, Tiled]);
    let times = Vec::from_iter(weak.search.times().iter().map(|it| (it.path, (it.frame.as_secs_f64() * 1e4).round())));
    assert_eq!(times, [(Tiled, 20.0), (Pulled, 180.0), (Geometry, 265.0)]);
    assert_eq!(weak.trials, [Tiled, Tiled, Tiled, Geometry, Geometry]);

    let mut strong = Device::new(0.5, 3.0);
    strong.run(100);
    assert_eq!((strong.history(), strong.search.chosen), (vec![Pulled], Auto));
}

#[test]
fn with_noise_the_choice_is_within_15_percent_of_the_fastest_and_then_stays() {
    let mut random = SmallRng::seed_from_u64(2);
    for seed in 0..300 {
        let (pulled, tiled) = (random.random_range(1.0..9.0), random.random_range(1.0..9.0));
        let mut device = Device { noise: 0.05, random: SmallRng::seed_from_u64(seed), ..Device::new(pulled, tiled) };
        device.run(200);
        let chosen = if device.search.chosen == Tiled { tiled + 1.2 } else { pulled + 1.0 };
        assert!(chosen <= 1.15 * f64::min(tiled + 1.2, pulled + 1.0), "{pulled} and {tiled}");
        assert!(device.history().len() <= 2 && device.trials.len() <= 12, "{pulled} and {tiled}");
    }
}

#[test]
fn a_path_that_saves_gpu_time_is_not_taken_if_the_cpu_sets_the_pace() {
    let mut device = Device { cpu_ms: 10.0, ..Device::new(5.0, 1.0) };
    device.run(100);
    assert_eq!(device.history(), [Pulled]);
}

#[test]
fn it_follows_the_load_and_does_not_try_a_slow_path_again_under_a_greater_one() {
    let mut device = Device { sprites: 1000, ..Device::new(17.0, 0.8) };
    device.run(100);
    assert_eq!(device.trials, []);
    for (sprites, path, has_trials) in
        [(1_000_000, Tiled, true), (4_000_000, Tiled, false), (16_000_000, Tiled, false), (1000, Pulled, true)]
    {
        let earlier = device.trials.len();
        device.sprites = sprites;
        device.run(200);
        assert_eq!((device.shown.last(), device.trials.len() > earlier), (Some(&path), has_trials), "{sprites}");
    }
}

#[test]
fn an_effect_that_pulses_is_left_alone_until_the_user_changes_something() {
    let mut device = Device::new(17.0, 0.8);
    let pulse = |device: &mut Device| {
        for sprites in [1_000_000, 1000].repeat(20) {
            device.sprites = sprites;
            device.run(60);
        }
        device.trials.len()
    };
    let settled = pulse(&mut device);
    assert!(pulse(&mut device) == settled && device.history().len() <= 4, "{:?}", device.history());
    device.search.expect_change();
    assert!(pulse(&mut device) > settled);
}
