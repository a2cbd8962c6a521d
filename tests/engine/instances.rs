//! A world of instances: how each moves and looks. An effect that runs alone is the reference for them.

mod events;
mod handles;
mod shared;

use glam::{Quat, Vec3};
use lutin::{Burst, DrawPath, Effect, EffectHandle, Instance, InstanceHandle, Particle};

use crate::rig::*;

/// A rig whose own effect has no particles, with one effect loaded.
fn world_with(text: &str, room: u32) -> (Rig, EffectHandle) {
    let mut rig = Rig::empty();
    let effect = rig.world_mut().load(&effect(text), room).unwrap();
    (rig, effect)
}

fn spawn(
    rig: &mut Rig,
    effect: EffectHandle,
    position: [f32; 3],
    change: impl FnOnce(&mut Instance),
) -> InstanceHandle {
    let mut instance = Instance::at(position);
    change(&mut instance);
    rig.world_mut().spawn(effect, instance).unwrap()
}

/// By emitter and id.
fn owned_by(particles: &[Particle], handle: InstanceHandle) -> Vec<Particle> {
    let mut own: Vec<_> = particles.iter().filter(|it| it.instance == Some(handle.number())).cloned().collect();
    own.sort_by_key(|it| (it.emitter.clone(), it.id));
    own
}

/// Every force that has a place, a collider of each solved kind, and both spaces. Gravity is along the axis of the
/// turn.
const BUSY: &str = "[[emitter]]
    name = 'a'
    rate = 90
    burst = 7
    every = 0.21
    delay = 0.03
    position = [0.3, 0.6, 0]
    rotation = [20, 0, 30]
    shape = { kind = 'box', size = [0.4, 0.1, 0.2] }
    lifetime = [0.3, 0.7]
    velocity = { direction = [1, -1, 0], spread = 40, speed = [1, 3], radial = 0.3 }
    size = [0.1, 0.2]
    color = ['#ff0000', '#00ffff']
    collision.radius = 0.02
    modifier = [
        { kind = 'gravity' },
        { kind = 'drag', rate = 0.5 },
        { kind = 'attractor', position = [1, 1, 0], strength = 2, softness = 0.5 },
        { kind = 'vortex', center = [0, 0, 1], axis = [1, 1, 0], strength = 1 },
        { kind = 'turbulence', strength = 1, scale = 2, speed = 0 },
    ]
    [[emitter]]
    name = 'b'
    rate = 50
    space = 'local'
    world_forces = true
    position = [-0.5, 0.3, 0]
    rotation = [0, 50, 10]
    scale = 0.7
    lifetime = 0.6
    velocity = { spread = 90, speed = 1 }
    modifier = [{ kind = 'gravity' }, { kind = 'attractor', position = [0, 1, 1], strength = 1, softness = 0.5 }]
    [[collider]]
    kind = 'plane'
    normal = [0.1, 1, 0]
    restitution = 0.6
    [[collider]]
    kind = 'box'
    center = [1.2, 0.2, 0]
    size = [0.4, 1, 1]
    rotation = [0, 20, 0]
    restitution = 0.5";

#[test]
fn an_instance_is_the_effect_moved_turned_and_scaled_with_its_own_seed_and_clock() {
    let mut rig = Rig::with(&effect(BUSY), settings(|it| it.seed = 5));
    let mut alone = rig.after(0.8);
    alone.sort_by_key(|it| (it.emitter.clone(), it.id));
    assert!(alone.len() > 60 && alone.iter().filter(|it| it.bounces > 0).count() > 20);

    let loaded = rig.world_mut().load(&effect(BUSY), 5).unwrap();
    let other = spawn(&mut rig, loaded, [0.0; 3], |_| ());
    rig.simulate(0.25).unwrap();
    let (place, turn, scale) = (Vec3::new(3.0, -2.0, 1.0), Quat::from_rotation_y(2.0), 2.5);
    let placed = spawn(&mut rig, loaded, place.into(), |it| {
        (it.rotation, it.scale, it.tint, it.seed) = (turn.into(), scale, [0.5, 1.0, 2.0, 0.25], Some(5));
    });
    let particles = rig.after(0.8);
    near(rig.world().time(placed).unwrap() as f32, 0.8, 1e-6);
    near(rig.world().time(other).unwrap() as f32, 1.05, 1e-6);

    let copies = owned_by(&particles, placed);
    assert_eq!(copies.len(), alone.len());
    for (copy, original) in copies.iter().zip(&alone) {
        assert_eq!((copy.id, copy.lifetime, copy.bounces), (original.id, original.lifetime, original.bounces));
        assert_eq!(*copy.emitter, format!("effect/{}", original.emitter));
        near3(position(copy), place + turn * position(original) * scale, 2e-3);
        near3(velocity(copy), turn * velocity(original) * scale, 1e-2);
        near(copy.age, original.age, 1e-5);
        near(copy.size, original.size * scale, 1e-6);
        assert_eq!(copy.color, [0, 1, 2, 3].map(|part| original.color[part] * [0.5, 1.0, 2.0, 0.25][part]));
    }
    assert_eq!(rig.report().dropped(), 0);
}

#[test]
fn copies_have_different_seeds_and_the_first_is_the_effect_itself() {
    let text = "[[emitter]]\nrate = 40\nprewarm = 0.5\nlifetime = [1, 2]\nvelocity = { spread = 30, speed = 1 }";
    let mut rig = Rig::new(text);
    let velocities = |particles: &[Particle], instance| {
        let mut own: Vec<_> = particles.iter().filter(|it| it.instance == instance).collect();
        own.sort_by_key(|it| it.id);
        Vec::from_iter(own.into_iter().map(velocity))
    };
    let alone = velocities(&rig.after(0.25), None);
    rig.change(|it| it.instances = 3);
    let particles = rig.after(0.25);
    let [first, second, third] = [0, 1, 2].map(|number| velocities(&particles, Some(number)));
    assert_eq!((alone.len(), particles.len(), rig.report().instances), (30, 90, 3));
    first.iter().zip(alone).for_each(|(&copy, original)| near3(copy, original, 1e-6));
    assert!(first != second && second != third && first != third);
}

#[test]
fn pausing_stopping_moving_and_removing_touch_only_that_instance() {
    let text = "[[emitter]]\nrate = 60\nlifetime = 0.5\nvelocity.speed = 1\nmodifier = [{ kind = 'gravity' }]";
    let (mut rig, effect) = world_with(text, 5);
    let [free, paused, stopped, moved, removed] = [(); 5].map(|()| spawn(&mut rig, effect, [0.0; 3], |_| ()));
    let before = rig.after(0.25);
    let world = rig.world_mut();
    world.update(paused, |it| it.paused = true).unwrap();
    world.update(stopped, |it| it.emitting = false).unwrap();
    world.update(moved, |it| it.position[0] = 6.0).unwrap();
    world.remove(removed).unwrap();
    // The same room, with none of the old particles.
    let reusing = spawn(&mut rig, effect, [0.0, 0.0, 9.0], |_| ());
    assert_eq!(rig.particles().unwrap().len(), 4 * 15);

    let after = rig.after(0.1);
    assert_eq!([free, stopped, moved, removed, reusing].map(|it| owned_by(&after, it).len()), [21, 15, 21, 0, 6]);
    assert_eq!(owned_by(&after, paused), owned_by(&before, paused));
    assert!(owned_by(&after, reusing).iter().map(|it| (it.id, it.position[2])).eq((0..6).map(|id| (id, 9.0))));
    // The birth in the middle of the step of the move is halfway along.
    for particle in owned_by(&after, moved) {
        near(particle.position[0], [0.0, 3.0, 6.0][(particle.id.clamp(14, 16) - 14) as usize], 1e-4);
    }

    rig.world_mut().update(paused, |it| it.paused = false).unwrap();
    let resumed = owned_by(&rig.after(0.1), paused);
    assert_eq!(resumed.len(), 21);
    resumed.iter().zip(owned_by(&after, free)).for_each(|(late, it)| near3(position(late), it.position, 1e-5));
}

#[test]
fn every_burst_of_a_frame_has_its_own_place_direction_and_count() {
    let emitter = |name, space| {
        format!(
            "[[emitter]]\nname = '{name}'\ncapacity = 400\nspace = '{space}'\nscale = 0.5\nrotation = [0, 0, 90]\nvelocity.speed = 4\n"
        )
    };
    let (mut rig, effect) = world_with(&(emitter("world", "world") + &emitter("local", "local")), 2);
    let turned = Quat::from_rotation_y(std::f32::consts::FRAC_PI_2);
    let handles = [0.0, 5.0].map(|x| spawn(&mut rig, effect, [x, 1.0, 0.0], |it| it.rotation = turned.into()));
    // The emitters point along Z, so one of these is the opposite way.
    let directions = [None, Some(Vec3::X), Some(Vec3::NEG_Z), Some(Vec3::new(0.0, 3.0, 4.0))];
    let burst = |number: usize| (Vec3::new(number as f32, 2.0, -1.0), directions[number % 4], number as u32 % 7);
    for (number, name) in (0..40).flat_map(|number| [(number, "world"), (number, "LOCAL")]) {
        let (place, direction, count) = burst(number);
        let fired = direction.into_iter().fold(Burst::at(place.into(), count), |it, way| it.toward(way.into()));
        rig.world_mut().fire(handles[number % 3 / 2], name, fired).unwrap();
    }
    let particles = rig.after(0.5);
    for (which, name) in [(0, "effect/world"), (1, "effect/world"), (0, "effect/local"), (1, "effect/local")] {
        let own = owned_by(&particles, handles[which]);
        let bursts = (0..40).filter(|number| number % 3 / 2 == which).map(burst);
        let expected: Vec<_> = bursts.flat_map(|(place, way, count)| vec![(place, way); count as usize]).collect();
        assert_eq!(of(&own, name).len(), expected.len());
        for (particle, (place, direction)) in of(&own, name).into_iter().zip(expected) {
            near3(position(particle), place + direction.unwrap_or(Vec3::Z).normalize(), 1e-3);
        }
    }
}

#[test]
fn no_instance_can_take_anothers_room_and_a_population_refills() {
    let text = "[[emitter]]\nname = 'fired'\ncapacity = 20\nrate = 10\n\
                [[emitter]]\nname = 'kept'\npopulation = 30\nlifetime = [0.1, 0.2]";
    let (mut rig, effect) = world_with(text, 3);
    let [greedy, modest] = [(); 2].map(|()| spawn(&mut rig, effect, [0.0; 3], |_| ()));
    rig.world_mut().fire(greedy, "fired", Burst::at([0.0; 3], 1000)).unwrap();
    let particles = rig.after(1.0);
    let counts = |handle| ["effect/fired", "effect/kept"].map(|name| of(&owned_by(&particles, handle), name).len());
    assert_eq!([greedy, modest].map(counts), [[20, 30], [10, 30]]);
    assert!(of(&particles, "effect/kept").iter().all(|it| it.id >= 30 * 3));
    assert_eq!(rig.report().dropped(), 980 + 10);
}

#[test]
fn children_and_trails_belong_to_their_instance() {
    let text = "[[emitter]]\nname = 'rocket'\nburst = 1\nlifetime = 0.2\nvelocity.speed = 10\nspace = 'local'\nsize = 0.3\n\
                trail = { duration = 0.5, outlive = true }\n\
                [[emitter]]\nname = 'star'\nparent = { emitter = 'rocket', count = 6 }\nposition = [0.5, 0, 0]\n\
                lifetime = [1, 2]\nsize = 0.3";
    let (mut rig, effect) = world_with(text, 3);
    let red = spawn(&mut rig, effect, [-3.0, 0.0, 0.0], |it| it.tint = [1.0, 0.0, 0.0, 1.0]);
    let blue = spawn(&mut rig, effect, [2.0, -3.0, 0.0], |it| (it.tint, it.scale) = ([0.0, 0.0, 1.0, 1.0], 2.0));
    let particles = rig.after(0.25);
    for (handle, place) in [(red, [-2.5, 2.0, 0.0]), (blue, [3.0, 1.0, 0.0])] {
        let stars = owned_by(&particles, handle);
        assert!(stars.len() == 6 && stars.windows(2).all(|pair| pair[0].lifetime != pair[1].lifetime));
        stars.iter().for_each(|star| near3(position(star), place, 1e-4));
    }
    // Each ended trail is below its stars, in its instance's colour.
    let picture = rig.picture();
    assert!(picture.at(20, 33).x > 0.1 && picture.at(20, 33).z == 0.0 && picture.at(70, 45).z > 0.1);

    rig.world_mut().remove(red).unwrap();
    assert_eq!(rig.picture().total().x, 0.0);
    spawn(&mut rig, effect, [-3.0, 0.0, 0.0], |it| (it.tint, it.emitting) = ([1.0, 0.0, 0.0, 1.0], false));
    rig.simulate(0.02).unwrap();
    assert_eq!(rig.picture().total().x, 0.0);
    assert_eq!(rig.picture().at(70, 45).x, 0.0);
}

#[test]
fn the_alpha_particles_of_all_effects_sort_as_one_list_on_every_path() {
    let square =
        |color| format!("[[emitter]]\nburst = 1\nsize = 2\nsprite.shape = 'square'\nalpha = 0.5\ncolor = {color}\n");
    let mut rig = Rig::new(&format!("{FLAT_CAMERA}{}", square("[0, 0, 1]")));
    let [red, green] = ["[1, 0, 0]", "[0, 1, 0]"].map(|it| rig.world_mut().load(&effect(&square(it)), 2).unwrap());
    for (effect, z) in [(red, 2.0), (red, -1.0), (green, -2.0), (green, 1.0)] {
        spawn(&mut rig, effect, [0.0, 0.0, z], |_| ());
    }
    rig.step();
    for path in rig.paths() {
        rig.change(|it| it.draw = path);
        // From near to far: red, green, blue, red, green.
        near3(rig.picture().at(50, 50), [0.5 + 0.0625, 0.25 + 0.03125, 0.125], 0.01);
    }
}

#[test]
fn commands_do_not_grow_with_the_instances() {
    let text = "[[emitter]]\nrate = 10\nlifetime = 1\nblend = 'additive'";
    let commands = |copies| {
        let mut rig = Rig::with(&effect(text), settings(|it| (it.instances, it.draw) = (copies, DrawPath::Pulled)));
        rig.simulate(0.1).unwrap();
        rig.report();
        rig.step();
        let report = rig.report();
        (report.dispatches, report.draws)
    };
    assert_eq!([1, 2, 1000].map(commands), [(9, 2), (13, 2), (13, 2)]);
}

#[test]
fn out_of_view_it_is_not_drawn_and_may_sleep() {
    let (mut rig, effect) =
        world_with("[[emitter]]\nrate = 60\nlifetime = 9\nvelocity = { direction = [-1, 0, 0], speed = 40 }", 2);
    let [awake, sleeper] = [false, true]
        .map(|sleeps| spawn(&mut rig, effect, [7.0, 0.0, 0.0], |it| (it.radius, it.sleeps) = (Some(1.0), sleeps)));
    rig.report();
    rig.simulate(0.2).unwrap();
    // Its particles have flown into view, past the radius that was promised.
    let report = rig.report();
    assert_eq!((report.alive(), report.rasterized, report.draws, report.dispatches), (12, 0, 1, 0));
    let times = |rig: &Rig| [awake, sleeper].map(|it| (rig.world().time(it).unwrap() * 60.0).round());
    assert_eq!(times(&rig), [12.0, 0.0]);

    // Any view wakes it, and a further view takes no step of its own.
    let (mirror, mut camera) = (rig.add_view(), rig.camera());
    (camera.position[0], camera.target[0]) = (7.0, 7.0);
    for _ in 0..3 {
        assert!(LinearImage::of(&rig.render_view(mirror, camera, [64, 32]).unwrap()).total().x > 0.0);
        rig.step();
        assert_eq!(rig.picture().total().x, 0.0);
    }
    assert_eq!(times(&rig), [15.0, 3.0]);
    rig.simulate(0.1).unwrap();
    assert_eq!(times(&rig), [21.0, 3.0]);
}

#[test]
fn several_views_show_one_step_and_allocate_nothing_once_they_are_ready() {
    let text =
        "[[emitter]]\nburst = 1\nsize = 1\nsprite.shape = 'square'\nvelocity = { direction = [1, 0, 0], speed = 60 }";
    let (mut rig, effect) = world_with(text, 1);
    spawn(&mut rig, effect, [0.0; 3], |_| ());
    let (behind, mut camera) = (rig.add_view(), rig.camera());
    camera.position[2] *= -1.0;
    let mut memory = Vec::new();
    for metres in 1..=4 {
        rig.step();
        let (front, back) = (rig.picture(), LinearImage::of(&rig.render_view(behind, camera, [50, 50]).unwrap()));
        assert_eq!((front.lit(0, 0.5)[0][0], front.lit(0, 0.5).len()), (45 + 10 * metres, 100));
        assert!(back.at(25 - 5 * metres, 25).x == 1.0 && back.lit(0, 0.5).len() <= 36);
        assert_eq!(Vec::from_iter(rig.reports().iter().map(|report| report.steps)), [1, 0]);
        memory.push(rig.gpu.memory_bytes());
    }
    assert_eq!(memory[1], memory[3]);
    rig.remove_view(behind).unwrap();
    assert!(rig.gpu.memory_bytes() < memory[3]);
    assert_eq!(rig.render_view(behind, camera, [50, 50]).unwrap_err().kind(), lutin::ErrorKind::StaleHandle);
}

#[test]
fn instanced_emitters_go_on_giving_birth_after_any_edit() {
    let emitters = |second: &str| {
        effect(&format!("[[emitter]]\nname = 'a'\npopulation = 1\n[[emitter]]\nname = 'b'\ncapacity = 5\n{second}"))
    };
    let mut rig = Rig::with(&emitters("parent.emitter = 'a'"), settings(|it| it.instances = 2));
    assert_eq!(rig.after(0.1).len(), 2);
    rig.set_effect(&emitters("rate = 100")).unwrap();
    for population in [0, 1] {
        rig.edit("emitter.a.population", population);
        assert_eq!(rig.after(0.1).len(), 2 * (5 + population as usize));
    }
}

#[test]
fn a_file_strews_instances_that_come_and_go_and_survive_an_edit() {
    let text = "instances = [{ name = 'puff', emitters = ['Puff'], count = 3, rate = 20, center = [9, 1, 0], area = [2, 4] }]\n\
                [[emitter]]\nname = 'puff'\nburst = 2\ncapacity = 3\nlifetime = 0.5\n[[emitter]]\nname = 'once'\nburst = 1";
    let mut rig = Rig::new(text);
    assert_eq!((rig.after(0.2).len(), rig.effect().population()), (1 + 2 * (3 + 4), 1 + 2 * (3 + 10)));
    let particles = rig.after(2.8);
    assert_eq!((of(&particles, "puff").len(), of(&particles, "once")[0].instance), (2 * 10, None));
    let is_within = |it: &&Particle| {
        ((position(it) - Vec3::new(9.0, 1.0, 0.0)).abs() - Vec3::new(1.0, 0.0, 2.0)).max_element() <= 0.0
    };
    assert!(of(&particles, "puff").iter().all(is_within));

    rig.edit("emitter.puff.size", 0.5);
    let places = |particles: &[Particle]| Vec::from_iter(particles.iter().map(position));
    assert_eq!(places(&rig.particles().unwrap()), places(&particles));
    let puff = rig.world().effect_named("PUFF").unwrap();
    assert!(rig.world_mut().unload(puff).is_err() && rig.fire("puff", 1).is_err());
    rig.set_emitting(false);
    assert_eq!((rig.after(1.0).len(), rig.world().instances().count()), (1, 0));

    // With other room the instances start afresh, and the handle still serves.
    rig.set_emitting(true);
    rig.edit("instances.0.rate", 0);
    rig.edit("instances.0.capacity", 50);
    let late = spawn(&mut rig, puff, [0.0; 3], |_| ());
    assert_eq!((rig.after(0.25).len(), late.number()), (1 + 2 * 4, 0));
    // An edit or a burst can make an automatic instance last longer.
    let fired = rig.world().instances().last().unwrap();
    rig.edit("emitter.puff.lifetime", 0.7);
    assert_eq!(rig.after(0.35).len(), 1 + 2 * 4);
    rig.simulate(0.05).unwrap();
    rig.world_mut().fire(fired, "puff", Burst::at([0.0; 3], 1)).unwrap();
    assert_eq!(owned_by(&rig.after(0.5), fired).len(), 1);

    let battlefield = Effect::built_in("battlefield").unwrap();
    assert!(rig.world_mut().load(&battlefield, 2).unwrap_err().to_string().contains("[[instances]] of its own"));
}

#[test]
fn instances_from_a_rate_start_at_their_own_moments() {
    let group = "[[instances]]\nname = 'g'\nemitters = ['emitter1']\nrate = 1000";
    for (births, lifetime, count) in
        [("burst = 1", 0.05, 50), ("burst = 1", 0.003, 3), ("population = 1\nduration = 0.01", 0.05, 50)]
    {
        let mut rig = Rig::new(&format!("[[emitter]]\n{births}\nlifetime = {lifetime}\n{group}"));
        for rate in RATES {
            rig.change(|it| it.step_rate = rate);
            rig.restart().unwrap();
            let mut ages = Vec::from_iter(rig.after(1.0).iter().map(|it| it.age));
            ages.sort_by(f32::total_cmp);
            assert_eq!(ages.len(), count, "{births} at {rate}");
            ages.iter().enumerate().for_each(|(index, &age)| near(age, (index as f32 + 0.5) / 1000.0, 1e-5));
        }
    }
}
