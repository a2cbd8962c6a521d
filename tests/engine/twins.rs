//! The GPU against its CPU twin.

use std::collections::{BTreeMap, BTreeSet};

use glam::Vec4;
use lutin::{Effect, Particle, Simulation};

use crate::rig::*;

/// The two are compared this many seconds apart.
const INTERVAL: f32 = 0.25;

fn agree(a: &Particle, b: &Particle, within: f32) -> bool {
    let same_path = position(a).distance(position(b)) < within && velocity(a).distance(velocity(b)) < 10.0 * within;
    let same_look = Vec4::from(a.color).abs_diff_eq(b.color.into(), 5e-3) && (a.size - b.size).abs() < 1e-4;
    same_path && same_look && a.bounces == b.bounces
}

/// Compares every particle of every emitter, at each of several moments.
///
/// A grazing impact can turn on the last bit of a position, after which the two go separate ways. So a particle may
/// disagree, but only after a bounce, at first by no more than it can travel since the last check, and only if at most
/// `most_strays` of its own emitter's particles do.
fn compare(gpu: &[Vec<Particle>], cpu: &[Vec<Particle>], within: f32, most_strays: f32) -> Result<(), String> {
    let by_id = |particles: &[Particle]| -> BTreeMap<_, _> {
        particles.iter().map(|it| ((it.emitter.clone(), it.id), it.clone())).collect()
    };
    let (mut seen, mut strays) = (BTreeSet::new(), BTreeSet::new());
    for (gpu, cpu) in gpu.iter().zip(cpu) {
        let (gpu, cpu) = (by_id(gpu), by_id(cpu));
        if !gpu.keys().eq(cpu.keys()) {
            return Err("different particles are alive".into());
        }
        for ((key, a), b) in gpu.iter().zip(cpu.values()) {
            seen.insert(key.clone());
            if a.lifetime != b.lifetime || (a.age - b.age).abs() >= 1e-4 {
                return Err(format!("the ages differ: {a:?}, {b:?}"));
            }
            if !agree(a, b, within) && strays.insert(key.clone()) {
                let reach = within + INTERVAL * (velocity(a).length() + velocity(b).length());
                if a.bounces + b.bounces == 0 || position(a).distance(position(b)) > reach {
                    return Err(format!("no grazing impact explains {a:?}, {b:?}"));
                }
            }
        }
    }
    for emitter in strays.iter().map(|(emitter, _)| emitter).collect::<BTreeSet<_>>() {
        let [all, strayed] = [&seen, &strays].map(|set| set.iter().filter(|key| key.0 == *emitter).count());
        if strayed as f32 > most_strays * all as f32 {
            return Err(format!("{strayed} of the {all} particles of {emitter} differ"));
        }
    }
    Ok(())
}

/// The particles at each of `checks` moments, from the GPU and from the CPU.
fn run_both(rig: &mut Rig, checks: usize) -> [Vec<Vec<Particle>>; 2] {
    [Simulation::Gpu, Simulation::Cpu].map(|simulation| {
        rig.change(|it| it.simulation = simulation);
        rig.restart().unwrap();
        (0..checks).map(|_| rig.after(INTERVAL.into())).collect()
    })
}

#[test]
fn they_agree_on_the_bubble_at_awkward_counts() {
    let mut rig = Rig::with(&Effect::built_in("bubble").unwrap(), settings(|_| ()));
    for count in [0, 1, 63, 65, 100_003] {
        rig.edit("emitter.0.population", count);
        let [gpu, cpu] = run_both(&mut rig, 6);
        assert_eq!(compare(&gpu, &cpu, 2e-3, 1e-3), Ok(()), "{count}");
        assert_eq!(gpu[5].len(), count as usize);
    }
}

/// Turbulence and curved walls are chaotic, so the run must be short.
fn small_and_cold(name: &str) -> Effect {
    let mut effect = Effect::built_in(name).unwrap();
    effect.set_population(effect.population().min(5000)).unwrap();
    for emitter in 0.. {
        if effect.get(&format!("emitter.{emitter}.name")).is_none() {
            break;
        }
        effect.set(&format!("emitter.{emitter}.prewarm"), 0).unwrap();
    }
    effect
}

#[test]
fn they_agree_on_each_emitter_of_every_other_scene() {
    // The CPU does not simulate instances. `instances.rs` compares them with an effect that runs alone.
    for name in Effect::built_in_names().filter(|name| !["bubble", "battlefield"].contains(name)) {
        // Particles that act on each other enlarge the difference between two drivers' roundings fastest.
        let checks = match name {
            "dam" | "hourglass" => 1,
            "murmuration" | "galaxies" => 3,
            _ => 9,
        };
        let [gpu, cpu] = run_both(&mut Rig::with(&small_and_cold(name), settings(|_| ())), checks);
        assert_eq!(compare(&gpu, &cpu, 0.01, 0.01), Ok(()), "{name}");
        assert!(!gpu[checks - 1].is_empty(), "{name}");
    }
}

#[test]
fn one_wrong_particle_in_a_small_emitter_would_be_found() {
    let [gpu, cpu] = run_both(&mut Rig::with(&small_and_cold("billboards"), settings(|_| ())), 1);
    for (bounces, expected) in [(0, "no grazing impact"), (1, "1 of the 4 particles of coins")] {
        let mut cpu = cpu.clone();
        let coin = cpu[0].iter_mut().find(|it| &*it.emitter == "coins").unwrap();
        (coin.velocity[0], coin.bounces) = (coin.velocity[0] + 0.2, bounces);
        let error = compare(&gpu, &cpu, 0.01, 0.01).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn they_draw_the_same_picture() {
    let text = "[[emitter]]
        rate = 200
        lifetime = [0.3, 1]
        velocity = { spread = 180, speed = 2 }
        size = 0.3
        color = [[0, 0, 0], [1, 1, 1]]
        trail = { duration = 0.3 }
        [[emitter]]
        rate = 100
        blend = 'additive'
        velocity = { spread = 40, speed = 1 }";
    let mut rig = Rig::new(text);
    for path in rig.paths() {
        let [gpu, cpu] = [Simulation::Gpu, Simulation::Cpu].map(|simulation| {
            rig.change(|it| (it.simulation, it.draw) = (simulation, path));
            rig.simulate(1.5).unwrap();
            rig.advance(0.01);
            rig.picture()
        });
        assert!(gpu.difference(&cpu) < 0.01, "{path}: {}", gpu.difference(&cpu));
    }
}
