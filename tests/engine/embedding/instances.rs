//! Instances and their events in a host.

use glam::Vec3;
use lutin::{Event, EventKind, Instance, Renderer, ash::vk::Format};

use super::{draw, view_of};
use crate::{
    host::{FRAMES_IN_FLIGHT, Host},
    rig::*,
};

#[test]
fn they_show_where_they_are_spawned_and_moved_to_until_they_are_removed() {
    let square = effect("[[emitter]]\nburst = 1\nspace = 'local'\nsprite.shape = 'square'\nsize = 1");
    let mut host = Host::new(Format::D32_SFLOAT);
    let mut renderer = Renderer::empty(&host.gpu(), settings(|_| ())).unwrap();
    let squares = renderer.world_mut().load(&square, 3).unwrap();
    let (view, depths) = view_of(&host, false);
    // A change shows in the very next frame, and still does once the frames are steady.
    let mut expect = |renderer: &mut Renderer, wanted: &[([usize; 2], Vec3)]| {
        for frames in [1, 6] {
            for _ in 0..frames {
                renderer.step();
                draw(&mut host, renderer, depths, &[view]).unwrap();
            }
            let picture = host.picture();
            wanted.iter().for_each(|&([x, y], color)| near3(picture.at(x, y), color, 0.02));
            // A metre is ten pixels, so a square has a hundred. Nothing else may be lit.
            near3(picture.total(), wanted.iter().map(|&(_, color)| 100.0 * color).sum::<Vec3>(), 2.0);
        }
    };
    let spawn = |renderer: &mut Renderer, position, color: Vec3| {
        let mut instance = Instance::at(position);
        instance.tint = color.extend(1.0).into();
        renderer.world_mut().spawn(squares, instance).unwrap()
    };
    let [red, green, blue] = Vec3::AXES;

    expect(&mut renderer, &[]);
    let first = spawn(&mut renderer, [1.0, 2.0, 0.0], red);
    let second = spawn(&mut renderer, [3.0, 0.0, 0.0], green);
    expect(&mut renderer, &[([60, 30], red), ([80, 50], green)]);
    renderer.world_mut().update(first, |it| it.position = [2.0, -3.0, 0.0]).unwrap();
    expect(&mut renderer, &[([70, 80], red), ([80, 50], green)]);
    renderer.world_mut().remove(second).unwrap();
    expect(&mut renderer, &[([70, 80], red)]);
    // The first goes behind the wall.
    renderer.world_mut().update(first, |it| it.position = [-2.0, 0.0, 0.0]).unwrap();
    spawn(&mut renderer, [4.0, 4.0, 0.0], blue);
    expect(&mut renderer, &[([90, 10], blue)]);
}

/// The events that have come after each of 20 frames, in which `draw` draws once. Handles become their numbers.
fn events_by_frame(renderer: &mut Renderer, mut draw: impl FnMut(&mut Renderer)) -> Vec<Vec<String>> {
    let text = "[[emitter]]\nname = 'a'\nburst = 20\nlifetime = [0.001, 0.12]\nposition = [0, 0.2, 0]\n\
                velocity = { direction = [0, -1, 0], spread = 40, speed = 5 }\n[[collider]]\nkind = 'plane'";
    let sparks = renderer.world_mut().load(&effect(text), 2).unwrap();
    for kind in [EventKind::Hit, EventKind::Died] {
        renderer.world_mut().listen(sparks, "a", kind, 40).unwrap();
    }
    let describe = |event: Event| {
        let (kind, it) = match event {
            Event::Hit(it) => ("hit", it),
            Event::Died(it) => ("died", it),
            Event::Finished(instance) => return format!("finished {}", instance.number()),
            other => panic!("{other:?}"),
        };
        format!("{kind} {:?}", (it.instance.number(), it.id, it.time, it.position, it.normal, it.velocity))
    };
    Vec::from_iter((0..20).map(|frame| {
        if [0, 4].contains(&frame) {
            let mut instance = Instance::at([frame as f32, 0.0, 0.0]);
            instance.seed = Some(frame);
            renderer.world_mut().spawn(sparks, instance).unwrap();
        }
        renderer.step();
        draw(renderer);
        Vec::from_iter(renderer.world_mut().events().into_iter().map(describe))
    }))
}

#[test]
fn events_are_those_of_lutins_own_device_and_come_after_the_calls_in_flight() {
    let mut rig = Rig::empty();
    let at_once = events_by_frame(&mut rig, |renderer| renderer.draw().and_then(|()| renderer.wait()).unwrap());
    let count = |kind| at_once.iter().flatten().filter(|event| event.starts_with(kind)).count();
    assert!(count("died") == 40 && count("hit") > 10 && count("finished") == 2, "{at_once:#?}");
    // An instance finishes when Lutin learns that it is empty, so only the particles' events are held to their frame.
    let of_particles = |frames: &[Vec<String>]| {
        let kept =
            |events: &Vec<String>| Vec::from_iter(events.iter().filter(|it| !it.starts_with("finished")).cloned());
        Vec::from_iter(frames.iter().map(kept))
    };

    let mut host = Host::new(Format::D32_SFLOAT);
    let hosts_gpu = host.gpu();
    // A host may declare more calls in flight than it has.
    for calls in [FRAMES_IN_FLIGHT, FRAMES_IN_FLIGHT + 2] {
        let mut renderer = Renderer::empty(&hosts_gpu, settings(|_| ())).unwrap();
        let (mut view, depths) = view_of(&host, false);
        view.calls_in_flight = calls as u32;
        let hosted = events_by_frame(&mut renderer, |it| draw(&mut host, it, depths, &[view]).unwrap());
        host.picture();
        assert!(hosted[..calls].concat().is_empty(), "{hosted:#?}");
        assert_eq!(of_particles(&hosted[calls..]), of_particles(&at_once[..20 - calls]));

        let mut own = Renderer::empty(&rig.gpu, settings(|it| it.frames_in_flight = calls as u32)).unwrap();
        assert_eq!(hosted, events_by_frame(&mut own, |renderer| renderer.draw().unwrap()));
    }
}
