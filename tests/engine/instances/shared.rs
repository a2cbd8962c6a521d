//! Colliders that all effects share, and the proof of a world that uses everything.

use lutin::{Burst, Collider, ColliderShape, ErrorKind, EventKind, Instance, Lab, QueueCount, Simulation, Verdict};

use super::spawn;
use crate::rig::*;

const FALLING: &str = "[[emitter]]\nname = 'a'\nburst = 1\nvelocity = { direction = [0, -1, 0], speed = 10 }";

#[test]
fn colliders_are_added_moved_and_removed_among_living_particles() {
    let mut rig = Rig::new(FALLING);
    let loaded = rig.world_mut().load(&effect(FALLING), 1).unwrap();
    spawn(&mut rig, loaded, [5.0, 0.0, 0.0], |_| ());
    let heights = |rig: &mut Rig, seconds, expected: [f32; 2]| {
        let particles = rig.after(seconds);
        ["a", "effect/a"].iter().zip(expected).for_each(|(name, y)| near(of(&particles, name)[0].position[1], y, 1e-3));
    };
    heights(&mut rig, 0.1, [-1.0, -1.0]);

    let springy = |shape, position| {
        let mut collider = Collider::new(shape, position);
        collider.restitution = 1.0;
        collider
    };
    // They reach it in the very next step.
    let floor = rig.world_mut().add_collider(springy(ColliderShape::Plane, [0.0, -1.1, 0.0])).unwrap();
    heights(&mut rig, 0.1, [-0.2, -0.2]);
    let roof = rig.world_mut().add_collider(springy(ColliderShape::Box([2.0; 3]), [0.0, 9.0, 0.0])).unwrap();
    rig.world_mut().set_collider(roof, springy(ColliderShape::Box([2.0; 3]), [5.0, 1.3, 0.0])).unwrap();
    heights(&mut rig, 0.1, [0.8, -0.2]);
    rig.world_mut().remove_collider(floor).unwrap();
    rig.world_mut().set_collider(roof, springy(ColliderShape::Sphere(1.0), [0.0, 2.3, 0.0])).unwrap();
    heights(&mut rig, 0.3, [-1.2, -3.2]);

    let world = rig.world_mut();
    assert_eq!(world.remove_collider(floor).unwrap_err().kind(), ErrorKind::StaleHandle);
    let error = world.set_collider(roof, springy(ColliderShape::Sphere(f32::NAN), [0.0; 3])).unwrap_err();
    assert!(error.to_string().contains("Sphere(NaN)") && world.remove_collider(roof).is_ok(), "{error}");
    let added = (0..40).take_while(|_| world.add_collider(springy(ColliderShape::Plane, [0.0; 3])).is_ok()).count();
    // The places of the box and the sphere are kept.
    assert_eq!(added, 30);
}

#[test]
fn a_particle_keeps_its_inherited_colour_when_a_collider_adds_a_bounce_count() {
    let parent = "[[emitter]]\nname = 'a'\nburst = 99\nlifetime = 0.05\ncolor = [[0, 0, 0], [1, 1, 1]]";
    let child = "[[emitter]]\nname = 'b'\nparent = { emitter = 'a', inherit_color = true }
        velocity = { direction = [0, -1, 0], speed = 10 }";
    let mut rig = Rig::new(&format!("{parent}\n{child}"));
    let before = by_id(rig.after(0.1));
    rig.world_mut().add_collider(Collider::new(ColliderShape::Plane, [0.0, -1.0, 0.0])).unwrap();
    let after = by_id(rig.after(0.1));
    assert!(before.len() == 99 && after.len() == 99 && before[0].color != before[1].color);
    for (before, after) in before.iter().zip(&after) {
        assert_eq!((before.bounces, after.bounces, after.color), (0, 1, before.color));
    }
}

#[test]
fn the_cpu_sees_shared_colliders_too() {
    let mut rig = Rig::with(&effect(FALLING), settings(|it| it.simulation = Simulation::Cpu));
    rig.simulate(0.1).unwrap();
    rig.world_mut().add_collider(Collider::new(ColliderShape::Plane, [0.0, -1.5, 0.0])).unwrap();
    near(rig.after(0.15)[0].position[1], -1.0, 1e-3);
}

/// On two queues too, where the device has them.
#[test]
fn a_world_with_listeners_and_instance_counts_is_proved() {
    let (gpu, text) = (gpu(), "[[emitter]]\nname = 'a'\nburst = 9\nlifetime = 1\n[[emitter]]\nparent.emitter = 'a'");
    for queues in [QueueCount::One].into_iter().chain(gpu.info().compute_queue.then_some(QueueCount::Two)) {
        let mut lab = Lab::with_world(&gpu, &effect(FALLING), settings(|it| it.queues = queues), |world| {
            let loaded = world.load(&effect(text), 4)?;
            world.add_collider(Collider::new(ColliderShape::Plane, [0.0; 3]))?;
            world.listen(loaded, "a", EventKind::Hit, 8)?;
            let instance = world.spawn(loaded, Instance::at([0.0; 3]))?;
            world.fire(instance, "a", Burst::at([0.0; 3], 1))
        })
        .unwrap();
        lab.check().unwrap();
        let ids = Vec::from_iter(lab.barriers().iter().map(|barrier| barrier.id.clone()));
        for resource in ["effect/a.hit-reports", "effect/a.instance-counts"] {
            assert!(ids.iter().any(|id| id.contains("readback:") && id.ends_with(resource)), "{ids:?}");
        }
        for id in ids {
            assert_ne!(lab.drop_barrier(&id).unwrap(), Verdict::Unexplained, "{id}");
        }
    }
}
