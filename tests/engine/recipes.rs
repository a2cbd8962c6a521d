//! Each recipe in the manual does what it says.

use glam::Vec3;
use lutin::{Effect, Particle};

use crate::rig::*;

const RECIPES: &str = include_str!("../../docs/recipes.md");

fn check(heading: &str, rig: &mut Rig) {
    let radius = |it: &Particle| position(it).with_y(0.0).length();
    match heading {
        "A shape of your own" => {
            let on_helix = |y: f32| [(8.0 * y).cos(), y, (8.0 * y).sin()];
            rig.after(0.5).iter().for_each(|it| near3(position(it), on_helix(it.position[1]), 2e-3));
        }
        "Orbits" => {
            for (before, after) in rig.particles().unwrap().iter().zip(&rig.after(2.0)) {
                near(radius(after), radius(before), 2e-3);
                assert!(position(before).distance(position(after)) > 1.0);
            }
        }
        "Colour by speed" => {
            let particles = rig.after(1.0);
            assert!(particles.iter().all(|it| (it.color[0] > it.color[2]) == (velocity(it).length() > 4.0)));
            assert!(particles.iter().any(|it| it.color[0] == 0.0) && particles.iter().any(|it| it.color[2] == 0.0));
        }
        "A speed limit" => rig.after(1.0).iter().for_each(|it| near(it.velocity[1], -(9.81 * it.age).min(1.5), 1e-3)),
        "One effect, many torches" => {
            rig.set_property("flow", 800).unwrap();
            let particles = rig.after(1.0);
            assert!(particles.len() == 800 && particles.iter().all(|it| it.color == [1.0, 0.0, 0.0, 1.0]));
            near(mean(particles.iter().map(|it| velocity(it).length())), 1.5, 0.05);
        }
        "A shoal" => {
            let [before, after] = [0.0, 3.0].map(|seconds| agreement(&rig.after(seconds)));
            assert!(before < 0.1 && after > 0.8, "{before} {after}");
        }
        "Sand" => {
            let grains = rig.after(5.5);
            let (height, speed) = (
                grains.iter().map(|it| it.position[1]).fold(0.0, f32::max),
                mean(grains.iter().map(|it| velocity(it).length())),
            );
            assert!(height > 0.35 && speed < 0.06, "{height} {speed}");
        }
        "Wind from a file" => {
            // This field is a blend of (1, 0, 0) and (0, 0.5, 1).
            let settled: Vec<_> = rig.after(2.0).into_iter().filter(|it| it.age > 1.0).collect();
            assert!(!settled.is_empty());
            settled.iter().for_each(|it| near(velocity(it).dot(Vec3::new(1.0, 1.0, 0.5)), 1.0, 1e-3));
        }
        _ => panic!("nothing checks the recipe {heading:?}"),
    }
    assert!(rig.report().alive() > 100, "{heading}");
}

/// The mean cosine of the angle between the velocities of two particles that are within half a metre.
fn agreement(particles: &[Particle]) -> f32 {
    let pairs = particles.iter().flat_map(|a| particles.iter().filter(|b| a.id < b.id).map(move |b| (a, b)));
    let close = pairs.filter(|(a, b)| position(a).distance(position(b)) < 0.5);
    mean(close.map(|(a, b)| velocity(a).normalize().dot(velocity(b).normalize())))
}

#[test]
fn each_does_what_it_says() {
    let mut rig = Rig::empty();
    for section in RECIPES.split("\n## ").skip(1) {
        let (heading, text) = (section.lines().next().unwrap(), section.split("```").nth(1).unwrap());
        let effect = Effect::load_from("mine.toml", move |name| match name {
            "mine.toml" => Ok(text.trim_start_matches("toml").into()),
            _ => Ok(include_bytes!("../fixtures/every-key/breeze.fga").into()),
        });
        let effect = effect.unwrap();
        eprintln!("{heading}");
        assert_eq!(effect.warnings(), []);
        rig.load(&effect);
        check(heading, &mut rig);
    }
}
