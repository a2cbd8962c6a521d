//! Properties, for a whole effect and for each instance.

use lutin::{ErrorKind, Instance, Particle, Value};

use crate::rig::*;

const BOUND: &str = "properties = { flow = 10, pace = 2, width = [0.1, 0.1], paint = '#ff0000', lift = [0, 0, 1] }
    [[emitter]]
    rate = 'flow'
    capacity = 100
    velocity = { direction = [1, 0, 0], speed = 'Pace' }
    size = 'width'
    scale = 2
    color = 'paint'
    modifier = [{ kind = 'formula', code = 'acceleration = lift;' }]";

/// The particles are a second's worth.
#[track_caller]
fn assert_follow(particles: &[&Particle], flow: usize, pace: f32, width: f32, paint: [f32; 4], lift: f32) {
    assert_eq!(particles.len(), flow);
    for it in particles {
        near3(velocity(it), [2.0 * pace, 0.0, lift * it.age], 1e-4);
        assert_eq!((it.size, it.color), (2.0 * width, paint));
    }
}

const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];

#[test]
fn a_property_stands_for_a_rate_a_speed_a_size_or_a_colour() {
    each_way(BOUND, &[60.0], |rig| {
        assert_follow(&Vec::from_iter(&rig.after(1.0)), 10, 2.0, 0.1, RED, 1.0);
        for (name, value) in
            [("FLOW", Value::from(30)), ("pace", 5.into()), ("width", [1, 1].into()), ("lift", [0, 0, 3].into())]
        {
            rig.set_property(name, value).unwrap();
        }
        rig.set_property("paint", [0.0, 0.5, 2.0]).unwrap();
        assert_eq!(rig.property("paint").unwrap(), [0.0, 0.5, 2.0, 1.0].into());

        // What a program has set outlasts a restart, and an edit of anything else.
        rig.edit("properties.pace", 7);
        rig.restart().unwrap();
        assert_follow(&Vec::from_iter(&rig.after(1.0)), 30, 7.0, 1.0, [0.0, 0.5, 2.0, 1.0], 3.0);
        rig.set_effect(&effect("[[emitter]]")).unwrap();
    });
}

#[test]
fn each_instance_has_its_own_and_leaves_none_to_the_next() {
    let mut rig = Rig::empty();
    let loaded = rig.world_mut().load(&effect(BOUND), 3).unwrap();
    let spawn = |rig: &mut Rig| rig.world_mut().spawn(loaded, Instance::at([0.0; 3])).unwrap();
    let [plain, changed, removed] = [(); 3].map(|()| spawn(&mut rig));
    for handle in [changed, removed] {
        for (name, value) in
            [("flow", Value::from(40)), ("pace", 1.into()), ("width", [3, 3].into()), ("paint", "#00f".into())]
        {
            rig.world_mut().set_property(handle, name, value).unwrap();
        }
        rig.world_mut().set_property(handle, "lift", [0, 0, -2]).unwrap();
    }
    rig.world_mut().remove(removed).unwrap();
    let later = spawn(&mut rig);
    // This rebuilds the effect.
    rig.world_mut().listen(loaded, "emitter1", lutin::EventKind::Died, 4).unwrap();

    let particles = rig.after(1.0);
    let owned = |handle: lutin::InstanceHandle| {
        Vec::from_iter(particles.iter().filter(|it| it.instance == Some(handle.number())))
    };
    assert_follow(&owned(plain), 10, 2.0, 0.1, RED, 1.0);
    assert_follow(&owned(later), 10, 2.0, 0.1, RED, 1.0);
    assert_follow(&owned(changed), 40, 1.0, 3.0, [0.0, 0.0, 1.0, 1.0], -2.0);
    assert_eq!([plain, changed].map(|it| rig.world_mut().property(it, "flow").unwrap()), [10.into(), 40.into()]);
    assert_eq!(rig.world_mut().set_property(removed, "flow", 1).unwrap_err().kind(), ErrorKind::StaleHandle);
}

#[test]
fn a_value_that_does_not_fit_is_refused_and_changes_nothing() {
    let mut rig = Rig::new(BOUND);
    for (name, value, cause) in [
        ("flwo", Value::from(1), "no property is named `flwo`; there are flow, lift"),
        ("flow", (-1).into(), "-1 is out of range; use numbers from 0"),
        ("pace", f32::NAN.into(), "out of range"),
        ("pace", "#fff".into(), "give one number"),
        ("lift", [1, 2].into(), "give 3 numbers"),
        ("lift", true.into(), "give 3 numbers"),
        ("paint", "red".into(), "is not a colour"),
        ("paint", [255, 0, 0].into(), "to 100"),
    ] {
        let before = rig.property(name).ok();
        let error = rig.set_property(name, value).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(cause), "{error}");
        assert_eq!(rig.property(name).ok(), before);
    }
}
