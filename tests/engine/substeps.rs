//! An effect that cuts each step into several.

use lutin::{Event, EventKind, Instance};

use crate::rig::*;

const SPRAY: &str = "[[emitter]]
    name = 'a'
    rate = 200
    position = [0, 0.3, 0]
    lifetime = [0.2, 0.8]
    velocity = { spread = 90, speed = 2, inherit = 0.5 }
    modifier = [{ kind = 'gravity' }, { kind = 'turbulence', strength = 3 }]
    [[collider]]
    kind = 'plane'";

#[test]
fn they_are_the_steps_of_a_higher_rate() {
    let run = |rig: &mut Rig| {
        rig.simulate(0.5).unwrap();
        // It glides there over the one step that is due, or the four.
        rig.move_emitter("a", [1.0, 0.3, 0.0]).unwrap();
        rig.advance(1.0 / 60.0);
        rig.draw().unwrap();
        by_id(rig.after(0.1))
    };
    let expected = run(&mut Rig::with(&effect(SPRAY), settings(|it| it.step_rate = 240.0)));
    each_way(&format!("substeps = 4\n{SPRAY}"), &[60.0], |rig| {
        let found = run(rig);
        assert!(found.len() == expected.len() && found.len() > 50);
        found.iter().zip(&expected).for_each(|(found, expected)| near3(position(found), position(expected), 1e-3));
    });
}

#[test]
fn effects_with_different_numbers_of_them_keep_the_same_time() {
    let mut rig = Rig::empty();
    for substeps in [1, 3, 8] {
        let text =
            format!("substeps = {substeps}\n[[emitter]]\nname = 'a'\nrate = 100\nlifetime = 0.5\nvelocity.speed = 1");
        let world = rig.world_mut();
        let loaded = world.load(&effect(&text), 1).unwrap();
        world.listen(loaded, "a", EventKind::Died, 8).unwrap();
        world.spawn(loaded, Instance::at([0.0; 3])).unwrap();
    }
    let particles = rig.after(1.0);
    assert_eq!(particles.len(), 150);
    particles.iter().for_each(|it| near(it.position[1], 0.995 - 0.01 * it.id as f32, 1e-4));

    rig.wait().unwrap();
    let events = rig.world_mut().events();
    assert_eq!(events.len(), 150);
    for event in events {
        let Event::Died(death) = event else { panic!("{event:?}") };
        near(death.time as f32, 0.505 + 0.01 * death.id as f32, 1e-4);
    }
}
