//! The built-in scenes as wholes.

use std::{path::Path, time::Instant};

use image::{RgbaImage, imageops};
use lutin::{Barriers, Effect};

use crate::rig::*;

/// `LUTIN_BLESS=1` writes the pictures anew.
#[test]
fn each_looks_as_it_should_and_drops_no_birth() {
    for name in Effect::built_in_names() {
        let mut rig = Rig::with(&Effect::built_in(name).unwrap(), settings(|it| it.size = [640, 360]));
        rig.simulate(if name == "attractor" { 0.05 } else { 2.0 }).unwrap();
        let picture = RgbaImage::from_raw(640, 360, rig.render().unwrap().rgba).unwrap();
        assert_eq!(rig.reports().pop().unwrap().dropped(), 0, "{name}");

        // Drivers round differently, and chaos grows that, so only the picture's broad shapes are compared.
        let small = imageops::thumbnail(&picture, 32, 18);
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/scenes/{name}.png"));
        if std::env::var_os("LUTIN_BLESS").is_some() {
            small.save(&path).unwrap();
        }
        let expected = image::open(path).unwrap().into_rgba8();
        let error = mean(small.iter().zip(expected.iter()).map(|(&a, &b)| f32::from(a.abs_diff(b)).powi(2))).sqrt();
        assert!(error < 3.0, "{name} is off by {error} of 255");
    }
}

#[test]
fn the_same_seed_gives_the_same_bytes_however_the_time_is_cut() {
    for name in ["fountain", "fireworks", "lanterns"] {
        let mut rig = Rig::with(&Effect::built_in(name).unwrap(), settings(|_| ()));
        let first = (rig.after(0.5), rig.render().unwrap());
        rig.change(|it| it.barriers = Barriers::Full);
        rig.restart().unwrap();
        for _ in 0..30 {
            rig.step();
            rig.draw().unwrap();
        }
        assert!(first == (rig.particles().unwrap(), rig.render().unwrap()), "{name}");
        rig.change(|it| it.seed = 1);
        assert!(first.0 != rig.after(0.5), "{name}");
    }
}

#[test]
fn the_rows_add_up_to_the_frame_and_the_frame_fits_the_clock() {
    let mut rig = Rig::with(&Effect::built_in("fire").unwrap(), settings(|_| ()));
    rig.report();
    rig.step();
    let began = Instant::now();
    let report = rig.report();
    let names: Vec<_> = report.passes.iter().map(|pass| pass.name).collect();
    assert_eq!(names, ["simulate", "cull", "sort", "lights", "scenery", "draw", "bloom", "tonemap", "readback"]);
    assert_eq!(report.gpu, report.passes.iter().map(|pass| pass.gpu).sum());
    assert!(report.passes.iter().all(|pass| !pass.gpu.unwrap().is_zero()));
    assert!(report.gpu.unwrap() <= began.elapsed());
}

#[test]
fn the_fixture_with_every_key_runs() {
    let effect =
        Effect::load(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/every-key/effect.toml")).unwrap();
    let mut rig = Rig::with(&effect, settings(|_| ()));
    let particles = rig.after(2.0);
    assert!(particles.len() > 50 && particles.iter().all(|it| position(it).is_finite()));
    assert!(rig.report().fragments > Some(0));
}

#[test]
fn edits_give_their_memory_back() {
    let mut rig = Rig::with(&Effect::built_in("bubble").unwrap(), settings(|_| ()));
    let mut settled = |count: u32, side: u32| {
        rig.edit("emitter.0.population", count);
        rig.change(|it| it.size = [side; 2]);
        (0..4).for_each(|_| drop(rig.report()));
        rig.gpu.memory_bytes()
    };
    let before = settled(1000, 100);
    assert!(settled(50_000, 400) > 4 * before);
    assert!(settled(1000, 100) <= before + (1 << 20));
}
