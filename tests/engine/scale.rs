//! Counts past one binding and one row of workgroups.

use lutin::{DrawPath, ErrorKind, Renderer};

use crate::rig::*;

/// A grid that covers each pixel of the flat camera's picture evenly.
fn grid(count: u32, keys: &str) -> lutin::Effect {
    effect(&format!(
        "{FLAT_CAMERA}[[emitter]]\npopulation = {count}\nshape = {{ kind = 'grid', size = [9.99, 9.99] }}\nsprite = {{ shape = 'square' }}\n{keys}"
    ))
}

#[test]
fn sixteen_million_all_move_and_are_all_drawn() {
    let count = 1 << 24;
    let keys = "blend = 'additive'\nintensity = 0.0003\nvelocity = { direction = [1, 0, 0], speed = 60 }";
    let mut rig = Rig::with(&grid(count, keys), settings(|it| it.draw = DrawPath::Compute));
    rig.step();
    let picture = rig.picture();
    assert_eq!(rig.reports().pop().unwrap().alive(), u64::from(count));
    for y in 1..99 {
        near(picture.at(8, y).x, 0.0, 0.0);
        near(picture.at(60, y).x, 0.0003 * count as f32 / 1e4, 0.03);
    }
    assert!(rig.gpu.memory_bytes() <= 128 * u64::from(count));
}

#[test]
fn more_than_four_million_sort_within_128_bytes_each() {
    let count = (1 << 22) + 5000;
    let keys = "rotation = [50, 20, 0]\nposition = [0, 0, -5]\n[[collider]]\nkind = 'plane'\npoint = [0, -99, 0]";
    let mut rig = Rig::with(&grid(count, keys), settings(|_| ()));
    rig.simulate(1.0 / 60.0).unwrap();
    assert!(rig.gpu.memory_bytes() <= 128 * u64::from(count));
    let particles = rig.particles().unwrap();
    assert!(particles.is_sorted_by(|a, b| a.position[2] <= b.position[2] + 2e-6));
    let mut ids: Vec<_> = particles.iter().map(|it| it.id).collect();
    ids.sort_unstable();
    assert!(ids.into_iter().eq(0..count));
}

#[test]
fn a_count_past_the_limit_is_refused_with_one_that_fits() {
    let gpu = gpu();
    let attempt = |count| Renderer::new(&gpu, &grid(count, ""), settings(|_| ())).map(drop);
    let error = attempt(4_000_000_000).unwrap_err();
    assert_eq!((error.kind(), gpu.memory_bytes()), (ErrorKind::Input, 0));
    let fits: u32 = error.to_string().rsplit(' ').next().unwrap().parse().unwrap();
    attempt(fits).unwrap();
    attempt(fits + fits / 50).unwrap_err();
}

#[test]
fn a_large_emitter_culls_the_particles_near_a_collider_apart_and_draws_the_same() {
    for keys in ["", "blend = 'additive'\nintensity = 0.1"] {
        let text = format!(
            "{FLAT_CAMERA}collider = [{{ kind = 'plane', point = [0, -1, 0] }}, {{ kind = 'sphere', center = [1, 1, 0] }}]
            [[emitter]]\nburst = 5000\ncapacity = 5000\nsize = 0.15\nposition = [-1, 0, 0]
            velocity = {{ spread = 180, speed = [5, 60] }}\ncolor = [[0, 0, 0], [1, 1, 1]]\n{keys}"
        );
        let mut rig = Rig::new(&text);
        rig.advance(0.055);
        let mut draw = |capacity: f64| {
            rig.edit("emitter.0.capacity", capacity);
            let (picture, report) = (rig.render().unwrap(), rig.reports().pop().unwrap());
            let is_split = report.plan.stages.iter().any(|node| node.name.ends_with("-near"));
            (is_split, (picture, report.rasterized, report.splatted, rig.particles().unwrap()))
        };
        let ((small_is_split, small), (large_is_split, large)) = (draw(5001.0), draw(600_000.0));
        assert!(!small_is_split && large_is_split && small == large, "{keys}");
        assert!(small.3.iter().filter(|particle| particle.bounces > 0).count() > 1000);
    }
}
