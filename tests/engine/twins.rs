//! The GPU against its CPU twin.

use std::collections::HashMap;

use glam::Vec4;
use lutin::{Effect, Simulation};

use crate::rig::*;

/// The share of particles on which the two disagree. A grazing impact can turn on the last bit, so it is not zero.
fn disagreement(rig: &mut Rig, seconds: f64, within: f32) -> f32 {
    let [gpu, cpu] = [Simulation::Gpu, Simulation::Cpu].map(|simulation| {
        rig.change(|it| it.simulation = simulation);
        rig.restart().unwrap();
        rig.after(seconds).into_iter().map(|it| ((it.emitter.clone(), it.id), it)).collect::<HashMap<_, _>>()
    });
    assert_eq!(gpu.len(), cpu.len());
    let differing = gpu.iter().filter(|(key, a)| {
        let b = &cpu[key];
        assert_eq!(a.lifetime, b.lifetime);
        let same_path = position(a).distance(position(b)) < within && velocity(a).distance(velocity(b)) < 10.0 * within;
        let same_look = Vec4::from(a.color).abs_diff_eq(b.color.into(), 5e-3) && (a.size - b.size).abs() < 1e-4;
        !(same_path && same_look && a.bounces == b.bounces && (a.age - b.age).abs() < 1e-4)
    });
    differing.count() as f32 / gpu.len().max(1) as f32
}

#[test]
fn they_agree_on_the_bubble_at_awkward_counts() {
    let mut rig = Rig::with(&Effect::built_in("bubble").unwrap(), settings(|_| ()));
    for count in [0, 1, 63, 65, 100_003] {
        rig.edit("emitter.0.population", count);
        let share = disagreement(&mut rig, 1.5, 2e-3);
        assert!(share < 1e-3, "{share} of {count}");
        assert_eq!(rig.particles().unwrap().len(), count as usize);
    }
}

#[test]
fn they_agree_on_every_other_scene() {
    for name in ["fountain", "fire", "attractor", "billboards", "fireworks", "lanterns"] {
        let mut effect = Effect::built_in(name).unwrap();
        effect.set_population(effect.population().min(5000)).unwrap();
        // Turbulence and curved walls are chaotic, so the run must be short.
        for emitter in 0.. {
            if effect.get(&format!("emitter.{emitter}.name")).is_none() {
                break;
            }
            effect.set(&format!("emitter.{emitter}.prewarm"), 0).unwrap();
        }
        let mut rig = Rig::with(&effect, settings(|_| ()));
        let share = disagreement(&mut rig, 2.2, 0.02);
        assert!(share < 0.02 && !rig.particles().unwrap().is_empty(), "{name}: {share}");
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
