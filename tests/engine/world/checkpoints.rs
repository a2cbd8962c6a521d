//! Going back to a checkpoint, and on from it.

use lutin::{Effect, ErrorKind, Event, Instance, Particle, Picture, Simulation, Value, World};

use crate::rig::*;

fn contents_after(rig: &mut Rig, steps: u32) -> (Vec<Particle>, Picture) {
    (rig.after(f64::from(steps) / 60.0), rig.render().unwrap())
}

/// It goes back over an odd number of steps and an even one, since each step swaps the state buffers.
#[track_caller]
fn assert_repeats(rig: &mut Rig, what: &str) {
    let at_first = contents_after(rig, 20);
    let checkpoint = rig.world_mut().checkpoint().unwrap();
    let later = contents_after(rig, 7);
    assert!(!later.0.is_empty() && later.0 != at_first.0, "{what}");
    for further in [0, 5] {
        contents_after(rig, further);
        rig.world_mut().restore(&checkpoint).unwrap();
        assert!(contents_after(rig, 0) == at_first, "{what}, at the checkpoint");
        assert!(contents_after(rig, 7) == later, "{what}, after it");
    }
}

#[test]
fn every_scene_repeats_from_a_checkpoint() {
    for name in Effect::built_in_names() {
        let mut effect = Effect::built_in(name).unwrap();
        effect.set_population(effect.population().min(1500)).unwrap();
        for key in (0..effect.spans().len()).map(|index| format!("emitter.{index}.prewarm")) {
            let most = if name == "fireworks" { 3.0 } else { 0.2 };
            effect.set(&key, effect.get(&key).unwrap().as_f64().unwrap().min(most)).unwrap();
        }
        assert_repeats(&mut Rig::with(&effect, settings(|_| ())), name);
    }
}

#[test]
fn trails_bounces_and_children_repeat_on_the_cpu_and_as_instances() {
    let text = "[[emitter]]\nname = 'a'\nrate = 90\nlifetime = [0.1, 0.3]\nvelocity = { spread = 180, speed = 3 }\n\
        trail = { points = 4, outlive = true }\nmodifier = [{ kind = 'bounce_fade' }]\n\
        [[emitter]]\nname = 'b'\nlifetime = 0.1\nparent = { emitter = 'a', on = 'impact', inherit_color = true }\n\
        [[collider]]\nkind = 'sphere'\nradius = 0.3\ninside = true\n";
    assert_repeats(&mut Rig::with(&effect(text), settings(|it| it.simulation = Simulation::Cpu)), "the CPU");
    let brief = text.replace("rate = 90", "rate = 90\nduration = 0.05");
    let strewn = "[[instances]]\nname = 'c'\nemitters = ['a', 'b']\nrate = 40\narea = [0.2, 0.2]";
    assert_repeats(&mut Rig::new(&format!("{brief}{strewn}")), "instances");
}

#[test]
fn stored_attributes_and_ribbons_repeat() {
    let text = "[[emitter]]\nrate = 60\nlifetime = 0.3\nattributes.heat = 0\nvelocity.speed = 4\n\
        path = { points = [[-3, 0, 0], [3, 0, 0]], period = 1 }\n\
        ribbon = { width = 0.5, texture = 'builtin:glow', tile = 1, fixed = true }\nmodifier = [\
        { kind = 'formula', code = 'heat += dt; velocity.x = 9.0 * heat + birth_position.x;' }]";
    assert_repeats(&mut Rig::new(text), "a ribbon");
}

#[test]
fn a_programs_instances_come_back_under_new_handles() {
    let mut rig = Rig::empty();
    let world = rig.world_mut();
    let puff = world.load(&effect("[[emitter]]\nburst = 5\nlifetime = 0.2"), 4).unwrap();
    let before = world.spawn(puff, Instance::at([1.0, 0.0, 0.0])).unwrap();
    world.simulate(0.1).unwrap();
    let checkpoint = world.checkpoint().unwrap();
    let undone = world.spawn(puff, Instance::at([2.0, 0.0, 0.0])).unwrap();
    // The frame that counts both as empty is still in flight when the world goes back.
    world.simulate(0.4).unwrap();
    world.restore(&checkpoint).unwrap();
    world.wait().unwrap();
    let [restored] = Vec::from_iter(world.instances())[..] else { panic!("one instance was saved") };
    assert_eq!(world.instance(restored).unwrap().position, [1.0, 0.0, 0.0]);
    let later = world.spawn(puff, Instance::at([3.0, 0.0, 0.0])).unwrap();
    for handle in [before, undone] {
        assert_eq!(world.instance(handle).unwrap_err().kind(), ErrorKind::StaleHandle);
    }
    world.simulate(0.4).unwrap();
    world.wait().unwrap();
    assert_eq!(world.events(), [Event::Finished(restored), Event::Finished(later)]);
}

#[test]
fn a_checkpoint_outlasts_only_the_edits_that_leave_the_simulation_alone() {
    let text = "[[emitter]]\nname = 'a'\nrate = 60\nlifetime = 0.2\nvelocity.speed = 4\ntrail = {}\n\
        modifier = [{ kind = 'drag' }, { kind = 'size_over_life', curve = [1, 2] }]\n\
        [[emitter]]\nname = 'b'\nparent = { emitter = 'a' }\nlifetime = 1";
    let mut rig = Rig::new(text);
    rig.simulate(0.3).unwrap();
    let checkpoint = rig.world_mut().checkpoint().unwrap();
    let drawn: [(_, Value); 6] = [
        ("emitter.a.color", "#ff0000".into()),
        ("emitter.a.modifier.1.curve", [3, 1, 3].into()),
        ("emitter.a.trail.width", 2.into()),
        ("emitter.b.blend", "additive".into()),
        ("emitter.b.sprite.shape", "square".into()),
        ("post.exposure", 2.into()),
    ];
    drawn.into_iter().for_each(|(key, value)| rig.edit(key, value));
    let edited = rig.effect().clone();
    let expected = contents_after(&mut Rig::with(&edited, rig.settings()), 24);
    let moved: [(_, Value); 6] = [
        ("emitter.a.rate", 6000.into()),
        ("emitter.a.modifier.0.rate", 2.into()),
        ("emitter.a.trail.duration", 1.into()),
        ("emitter.a.facing", "velocity".into()),
        ("emitter.b.facing", "surface".into()),
        ("emitter.b.parent.inherit_color", true.into()),
    ];
    for (key, value) in moved {
        rig.edit(key, value);
        let error = rig.world_mut().restore(&checkpoint).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains("has changed"), "{key}: {error}");
        // Undoing the edit makes it fit again.
        rig.set_effect(&edited).unwrap();
        rig.world_mut().restore(&checkpoint).unwrap();
        assert!(contents_after(&mut rig, 6) == expected, "{key}");
    }
    rig.change(|it| it.seed = 1);
    assert!(rig.world_mut().restore(&checkpoint).is_err());
}

#[test]
fn a_checkpoint_needs_its_own_world_and_no_steps_due_and_gives_its_memory_back() {
    let mut rig = Rig::new("[[emitter]]\npopulation = 100000");
    assert!(rig.world_mut().checkpoint().unwrap_err().to_string().contains("steps are due"));
    rig.simulate(0.0).unwrap();
    let (foreseen, checkpoint) = (rig.world().checkpoint_bytes(), rig.world_mut().checkpoint().unwrap());
    let mut other = World::new(&rig.gpu, rig.world().settings()).unwrap();
    assert!(other.restore(&checkpoint).unwrap_err().to_string().contains("the world that made it"));
    rig.wait().unwrap();
    let held = rig.gpu.memory_bytes();
    drop(checkpoint);
    let freed = held - rig.gpu.memory_bytes();
    assert!(freed >= 3_200_000 && freed.abs_diff(foreseen) < 32_000, "{freed} against {foreseen}");
}

#[test]
fn a_prewarm_can_be_taken_in_pieces() {
    let mut rig = Rig::new("[[emitter]]\nprewarm = 0.2\nvelocity = { spread = 180, speed = 3 }");
    let expected = contents_after(&mut rig, 3);
    assert_eq!(rig.world_mut().rewind().unwrap(), 12);
    assert!(rig.after(0.0).is_empty());
    assert_eq!((contents_after(&mut rig, 6).0.len(), rig.time()), (10, 0.0));
    assert!(contents_after(&mut rig, 9) == expected);
}
