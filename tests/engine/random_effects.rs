//! Any effect that loads runs with no NaN and no word from the layer.

use std::path::Path;

use lutin::{Effect, ErrorKind, Particle, Shading, Simulation, Value};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus, seq::IndexedRandom};

use crate::{invent::invent, rig::*};

fn effect_count() -> u64 {
    std::env::var("LUTIN_RANDOM_EFFECTS").map_or(12, |count| count.parse().unwrap())
}

#[track_caller]
fn assert_finite(particles: &[Particle]) {
    for it in particles {
        let values = [&it.position[..], &it.velocity, &it.color, &[it.age, it.lifetime, it.size]].concat();
        assert!(values.iter().all(|value| value.is_finite()), "{it:?}");
    }
}

/// Each effect takes over from the last, as on a reload, and runs under random settings.
#[test]
fn invented_effects_stay_finite() {
    let mut rig = Rig::with(&invent(0), settings(|_| ()));
    let (effects, mut alive, mut drawn) = (effect_count(), 0, 0);
    for seed in 0..effects {
        let (effect, mut random) = (invent(seed), Xoshiro256PlusPlus::seed_from_u64(seed));
        eprintln!("seed {seed}:\n{}", effect.source());
        // A software driver takes tens of megabytes for each effect's pipelines, so a long run must let go of them.
        if seed % 16 == 15 {
            rig = Rig::with(rig.effect(), settings(|_| ()));
        }
        rig.set_settings(settings(|_| ())).unwrap();
        rig.step();
        rig.draw().unwrap();
        rig.set_effect(&effect).unwrap();
        rig.set_camera(effect.camera());
        let has_depth_collider = effect.source().contains(r#"kind = "depth""#);
        let chosen = settings(|it| {
            it.draw = *rig.paths().choose(&mut random).unwrap();
            it.shading = *Shading::ALL.choose(&mut random).unwrap();
            if random.random_bool(0.2) && !has_depth_collider {
                it.simulation = Simulation::Cpu;
            }
        });
        rig.set_settings(chosen).unwrap();
        rig.simulate(0.5).unwrap();
        rig.advance(0.01);
        let report = rig.report();
        assert_finite(&rig.particles().unwrap());
        rig.gpu.validation().check().unwrap();
        alive += u64::from(report.alive() > 0);
        drawn += u64::from(report.rasterized + report.splatted > 0);
    }
    assert!(2 * alive > effects && 3 * drawn > effects, "of {effects}, {alive} had particles and {drawn} showed them");
}

/// Sets random values of the fixture that uses every key to extremes, keeping those that the checks let through.
#[test]
fn extreme_values_stay_finite() {
    let start =
        Effect::load(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/every-key/effect.toml")).unwrap();
    // Whole numbers size buffers and pick pipelines, and prewarming only takes longer.
    let parameters: Vec<_> =
        start.parameters().into_iter().filter(|it| !it.whole && !it.key.ends_with("prewarm")).collect();
    let mut rig = Rig::with(&start, settings(|it| (it.size, it.step_rate) = ([32, 32], 15.0)));
    let mut edits = 0;
    let effects = effect_count();
    for seed in 0..effects {
        let (mut random, mut effect) = (Xoshiro256PlusPlus::seed_from_u64(seed), start.clone());
        for _ in 0..40 {
            let parameter = parameters.choose(&mut random).unwrap();
            let Some(old) = parameter.value.as_numbers() else { continue };
            let extremes =
                [0.0, 1e-30, 1e-4, -1.0, 180.0, 1e4, -1e6, parameter.min.unwrap_or(0.0), parameter.max.unwrap_or(1e6)];
            let new: Vec<_> = old
                .iter()
                .map(|&old| if random.random_bool(0.7) { *extremes.choose(&mut random).unwrap() } else { old })
                .collect();
            let mut edited = effect.clone();
            let value = if let Value::List(_) = parameter.value { Value::from(new) } else { new[0].into() };
            if edited.set(&parameter.key, value).is_ok() && edited.population() < 20_000 {
                (effect, edits) = (edited, edits + 1);
            }
        }
        if let Err(error) = rig.set_effect(&effect) {
            assert_eq!(error.kind(), ErrorKind::Input);
            continue;
        }
        eprintln!("seed {seed}:\n{}", effect.source());
        rig.load(&effect);
        rig.simulate(2.0).unwrap();
        rig.advance(0.01);
        rig.render().unwrap();
        assert_finite(&rig.particles().unwrap());
    }
    assert!(edits > 10 * effects, "{edits}");
}

#[test]
fn a_runaway_field_stays_finite() {
    let text = "[[emitter]]
        burst = 50
        shape = { kind = 'sphere' }
        modifier = [{ kind = 'vortex', strength = 1e6, pull = -1e6 }, { kind = 'turn' }, { kind = 'turbulence' }, { kind = 'attractor' }]
        [[collider]]
        kind = 'sphere'
        radius = 0.001";
    each_way(text, &[1.0], |rig| {
        let particles = rig.after(3000.0);
        assert!(
            particles.len() == 50 && particles.iter().all(|it| position(it).is_finite() && velocity(it).is_finite())
        );
    });
}
