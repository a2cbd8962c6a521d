//! The events that come back to a program.

use glam::{Quat, Vec3};
use lutin::{Burst, Event, EventKind};

use super::{spawn, world_with};
use crate::rig::*;

fn events_after(rig: &mut Rig, seconds: f64) -> Vec<Event> {
    rig.simulate(seconds).unwrap();
    rig.wait().unwrap();
    rig.world_mut().events()
}

#[test]
fn hits_and_deaths_have_their_exact_time_place_normal_and_velocity() {
    let text = "[[emitter]]\nname = 'ball'\nburst = 1\nposition = [0, 5, 0]\nlifetime = 2.25\n\
                velocity = { direction = [1, 0, 0], speed = 2 }\n\
                modifier = [{ kind = 'gravity', acceleration = [0, -10, 0] }]\n\
                [[collider]]\nkind = 'plane'\nrestitution = 0.5\nfriction = 0";
    let (mut rig, effect) = world_with(text, 2);
    for kind in [EventKind::Hit, EventKind::Died] {
        rig.world_mut().listen(effect, "ball", kind, 4).unwrap();
    }
    assert_eq!(events_after(&mut rig, 0.505), []);
    let turn = Quat::from_rotation_y(std::f32::consts::FRAC_PI_2);
    let ball = spawn(&mut rig, effect, [7.0, 1.0, 0.0], |it| it.rotation = turn.into());

    let events = events_after(&mut rig, 3.0);
    let [Event::Hit(first), Event::Hit(second), Event::Died(death), Event::Finished(finished)] = &events[..] else {
        panic!("{events:?}");
    };
    // It falls 5 m in a second, rises at 5 m/s for half a second, and then at 2.5 m/s.
    let expected =
        [(first, 1.0, 0.0, -10.0, Vec3::Y), (second, 2.0, 0.0, -5.0, Vec3::Y), (death, 2.25, 0.3125, 0.0, Vec3::ZERO)];
    for (event, time, height, rise, normal) in expected {
        assert_eq!((event.instance, &*event.emitter, event.id), (ball, "ball", 0));
        near(event.time as f32, 0.505 + time, 1e-4);
        near3(event.position.into(), [7.0, 1.0 + height, -2.0 * time], 1e-3);
        near3(event.velocity.into(), [0.0, rise, -2.0], 1e-2);
        near3(event.normal.into(), normal, 1e-6);
    }
    assert!(*finished == ball && rig.world().instance(ball).is_err());
}

#[test]
fn they_come_two_frames_late_in_the_same_order_and_those_past_the_bound_are_counted() {
    let (mut rig, effect) = world_with("[[emitter]]\nname = 'a'\nburst = 50\nlifetime = [0.001, 0.1]", 8);
    let mut run = |most_per_step| {
        rig.restart().unwrap();
        rig.world_mut().listen(effect, "a", EventKind::Died, most_per_step).unwrap();
        let removed = [(); 8].map(|()| spawn(&mut rig, effect, [0.0; 3], |_| ()))[3];
        let mut frames = Vec::new();
        for frame in 0..12 {
            rig.step();
            rig.draw().unwrap();
            if frame == 0 {
                rig.world_mut().remove(removed).unwrap();
            }
            let describe = |event| match event {
                Event::Died(it) => (it.instance.number(), Some(it.id), 1),
                Event::Finished(handle) => (handle.number(), None, 0),
                Event::Missed(count) => (0, None, count),
                other => panic!("{other:?}"),
            };
            frames.push(Vec::from_iter(rig.world_mut().events().into_iter().map(describe)));
        }
        rig.wait().unwrap();
        frames
    };
    let (all, few) = (run(400), run(5));
    assert_eq!(run(400), all);
    assert!(all[0].is_empty() && all[1].is_empty() && !all[2].is_empty());

    // The removed instance has only the deaths of its one step, which still name it.
    let deaths_of = |number| all.iter().flatten().filter(|it| it.0 == number && it.1.is_some()).count();
    assert!((0..8).all(|number| if number == 3 { (1..25).contains(&deaths_of(3)) } else { deaths_of(number) == 50 }));
    for (all, few) in all.iter().zip(&few) {
        let [deaths, counted] = [all, few].map(|events| events.iter().map(|it| it.2).sum::<u64>());
        assert!(deaths == counted && all.iter().take(5).eq(few.iter().take(5)));
        assert!(few.iter().filter(|it| it.1.is_some()).count() <= 5);
    }
}

#[test]
fn a_queue_that_nobody_empties_counts_what_it_cannot_hold() {
    let (mut rig, effect) = world_with("[[emitter]]\nname = 'a'\nrate = 600000\nduration = 0.15\nlifetime = 0.02", 1);
    rig.world_mut().listen(effect, "a", EventKind::Died, 1 << 14).unwrap();
    spawn(&mut rig, effect, [0.0; 3], |it| it.persists = true);
    let events = events_after(&mut rig, 0.3);
    // The one more is that the instance has finished.
    assert_eq!((events.len(), events.last()), (65_537, Some(&Event::Missed(90_000 + 1 - 65_536))));
}

#[test]
fn an_instance_finishes_only_when_nothing_of_it_is_left_or_to_come() {
    let text = "[[emitter]]\nname = 'late'\nburst = 1\ndelay = 0.3\nlifetime = 0.1\n\
                [[emitter]]\nparent = { emitter = 'late' }\nlifetime = 0.2\ntrail = { duration = 0.3, outlive = true }";
    let (mut rig, effect) = world_with(text, 3);
    let once = spawn(&mut rig, effect, [0.0; 3], |_| ());
    let kept = spawn(&mut rig, effect, [0.0; 3], |it| it.persists = true);
    let stopped = spawn(&mut rig, effect, [0.0; 3], |it| it.emitting = false);
    let finishes = |rig: &mut Rig| {
        let mut found = Vec::new();
        for tenth in 1..=12 {
            found.extend(events_after(rig, 0.1).into_iter().map(|event| (tenth, event)));
        }
        found
    };
    // The last particle dies at 0.6 s, and its trail lasts until 0.9 s.
    let found = finishes(&mut rig);
    assert!(found.iter().map(|it| it.1.clone()).eq([stopped, once, kept].map(Event::Finished)), "{found:?}");
    assert!(found[0].0 <= 5 && (9..=11).contains(&found[1].0), "{found:?}");

    rig.world_mut().fire(kept, "late", Burst::at([0.0; 3], 1)).unwrap();
    assert!(matches!(finishes(&mut rig)[..], [(6..=8, Event::Finished(handle))] if handle == kept));
    rig.world_mut().update(kept, |it| it.persists = false).unwrap();
    assert_eq!((finishes(&mut rig).len(), rig.world().instances().count()), (1, 0));
}
