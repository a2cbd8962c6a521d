//! Stale handles, bad values, running out of room, and a long run of spawning.

use std::collections::VecDeque;

use lutin::{Burst, Error, ErrorKind, Event, Instance, Renderer, Simulation};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

use super::{owned_by, spawn, world_with};
use crate::rig::*;

const STREAM: &str = "[[emitter]]\nname = 'a'\nrate = 60\nlifetime = 9";

#[test]
fn a_stale_handle_is_an_error_and_never_another_instance() {
    let (mut rig, loaded) = world_with(STREAM, 1);
    let mut stranger = Renderer::empty(&rig.gpu, rig.settings()).unwrap();
    let foreign = stranger.world_mut().load(&effect(STREAM), 1).unwrap();
    let mut stale = vec![stranger.world_mut().spawn(foreign, Instance::at([0.0; 3])).unwrap()];
    stale.push(spawn(&mut rig, loaded, [0.0; 3], |_| ()));
    rig.restart().unwrap();
    stale.push(spawn(&mut rig, loaded, [0.0; 3], |_| ()));
    rig.world_mut().remove(stale[2]).unwrap();

    let live = spawn(&mut rig, loaded, [1.0; 3], |_| ());
    let world = rig.world_mut();
    for handle in stale {
        let outcomes = [
            world.update(handle, |it| it.paused = true),
            world.fire(handle, "a", Burst::at([0.0; 3], 1)),
            world.instance(handle).map(drop),
            world.time(handle).map(drop),
            world.remove(handle),
        ];
        assert!(outcomes.into_iter().all(|it| it.is_err_and(|error| error.kind() == ErrorKind::StaleHandle)));
    }
    assert_eq!(
        (world.instance(live).unwrap(), Vec::from_iter(world.instances())),
        (Instance::at([1.0; 3]), vec![live])
    );
    world.unload(loaded).unwrap();
    for outcome in [world.spawn(loaded, Instance::at([0.0; 3])).map(drop), world.remove(live), world.unload(foreign)] {
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::StaleHandle);
    }
}

#[test]
fn what_is_refused_names_its_cause_and_harms_nothing() {
    let (mut rig, loaded) = world_with(STREAM, 2);
    let [first, _] = [(); 2].map(|()| spawn(&mut rig, loaded, [0.0; 3], |_| ()));
    let (before, memory) = (rig.after(0.1), rig.gpu.memory_bytes());
    let mut on_cpu = rig.settings();
    on_cpu.simulation = Simulation::Cpu;
    let refused_settings = rig.set_settings(on_cpu);

    let world = rig.world_mut();
    assert_eq!(world.spawn(loaded, Instance::at([0.0; 3])).unwrap_err().kind(), ErrorKind::NoRoom);
    let refusals: [(Result<(), Error>, &str); 13] = [
        (refused_settings, "the CPU does not simulate instances"),
        (world.update(first, |it| it.position[1] = f32::NAN), "cannot be at [0.0, NaN, 0.0]"),
        (world.update(first, |it| it.rotation = [0.0; 4]), "unit quaternion"),
        (world.update(first, |it| it.scale = 0.0), "a scale of 0"),
        (world.update(first, |it| it.tint[0] = f32::INFINITY), "a tint of"),
        (world.update(first, |it| it.radius = Some(-1.0)), "a radius of -1"),
        (world.update(first, |it| it.sleeps = true), "without a `radius`"),
        (world.update(first, |it| it.seed = Some(1)), "seed cannot be changed"),
        (world.fire(first, "b", Burst::at([0.0; 3], 1)), "no emitter is named `b`; there are a"),
        (world.fire(first, "a", Burst::at([0.0; 3], 1).toward([0.0; 3])), "give a direction"),
        (world.listen(loaded, "a", lutin::EventKind::Hit, u32::MAX), "the most is 16384"),
        (world.load(&effect(STREAM), 0).map(drop), "cannot have 0 instances"),
        (world.load(&effect("[[emitter]]\nburst = 100000"), 1 << 20).map(drop), "too many for"),
    ];
    for (outcome, words) in refusals {
        let error = outcome.unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(words), "{error}");
    }
    assert_eq!((rig.gpu.memory_bytes(), rig.particles().unwrap()), (memory, before));
    assert_eq!(owned_by(&rig.after(0.1), first).len(), 12);
}

#[test]
fn a_hundred_thousand_come_and_go_in_the_same_memory() {
    const ROOM: usize = 3000;
    let (mut rig, loaded) =
        world_with("[[emitter]]\nburst = 3\nlifetime = [0.01, 0.12]\nblend = 'additive'", ROOM as u32);
    // A frame's upload buffer grows to what it needs, which is most with a full world and two steps.
    (0..ROOM).for_each(|_| _ = spawn(&mut rig, loaded, [0.0; 3], |_| ()));
    for _ in 0..3 {
        (0..2).for_each(|_| rig.step());
        rig.draw().unwrap();
    }
    let most_memory = rig.gpu.memory_bytes();
    rig.restart().unwrap();
    rig.report();
    rig.world_mut().events();

    let mut random = Xoshiro256PlusPlus::seed_from_u64(16);
    let mut recent = VecDeque::new();
    let (mut spawned, mut refused, mut removed, mut finished) = (0, 0, 0, 0);
    while spawned < 100_000 {
        let world = rig.world_mut();
        for _ in 0..random.random_range(0..2000) {
            match world.spawn(loaded, Instance::at([random.random_range(-5.0..5.0), 0.0, 0.0])) {
                Ok(handle) => {
                    recent.push_back(handle);
                    spawned += 1;
                }
                Err(error) => refused += u32::from(error.kind() == ErrorKind::NoRoom),
            }
        }
        // Some of these have taken no step yet, and some have finished.
        while recent.len() > 300 {
            let handle = recent.swap_remove_back(random.random_range(0..recent.len())).unwrap();
            removed += u32::from(random.random_bool(0.8) && world.remove(handle).is_ok());
        }
        finished += world.events().iter().filter(|event| matches!(event, Event::Finished(_))).count() as u32;
        assert_eq!(world.instances().count() as u32, spawned - removed - finished);
        rig.advance(random.random_range(0.0..0.02));
        rig.draw().unwrap();
        assert!(rig.gpu.memory_bytes() <= most_memory, "after {spawned}");
    }
    assert!(refused > 0 && removed > 50_000 && finished > 10_000, "{refused}, {removed}, {finished}");

    assert_eq!((rig.after(0.2).len(), rig.report().dropped(), rig.world().instances().count()), (0, 0, 0));
    // Every count has come back to zero, or some of these would find no room.
    (0..ROOM).for_each(|_| _ = spawn(&mut rig, loaded, [0.0; 3], |_| ()));
    assert_eq!(rig.after(0.005).len(), 3 * ROOM);
}
