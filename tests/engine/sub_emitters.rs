//! Births at another emitter's events.

use glam::Vec3;

use crate::rig::*;

#[test]
fn children_start_where_and_when_their_parent_dies_and_take_after_it() {
    let text = "[[emitter]]
        name = 'grandchild'
        parent = { emitter = 'child', on = 'death', count = 2, inherit_color = true }
        [[emitter]]
        name = 'child'
        parent = { emitter = 'rocket', on = 'death', count = 3, inherit_velocity = 0.5, inherit_color = true }
        lifetime = 0.5
        [[emitter]]
        name = 'rocket'
        burst = 1
        lifetime = 0.77
        velocity = { speed = 10 }
        color = [2, 0.5, 0]";
    each_way(text, &RATES, |rig| {
        let children = rig.after(1.0);
        assert_eq!((children.len(), of(&children, "child").len()), (3, 3));
        children.iter().for_each(|it| near3(position(it), [0.0, 7.7 + 5.0 * 0.23, 0.0], 1e-3));
        let grandchildren = rig.after(1.0);
        assert_eq!((grandchildren.len(), of(&grandchildren, "grandchild").len()), (6, 6));
        for it in &grandchildren {
            near3(position(it), [0.0, 10.2, 0.0], 1e-3);
            near(it.age, 0.73, 1e-4);
            near3(Vec3::from_slice(&it.color), [1.0, 0.25, 0.0], 0.01);
        }
    });
}

#[test]
fn no_impact_is_lost_even_several_in_a_step_or_in_the_step_of_birth() {
    let text = "[[emitter]]
        name = 'ball'
        rate = 50
        velocity = { speed = 41 }
        [[emitter]]
        name = 'mark'
        capacity = 5000
        parent = { emitter = 'ball', on = 'impact' }
        collision = { enabled = false }
        [[collider]]
        kind = 'box'
        size = [1, 1, 1]
        inside = true";
    each_way(text, &RATES, |rig| {
        let particles = rig.after(1.0);
        let expected: u32 = (0..50).map(|id| (41.0 * (1.0 - (id as f32 + 0.5) / 50.0) + 0.5) as u32).sum();
        assert_eq!(of(&particles, "ball").iter().map(|it| it.bounces).sum::<u32>(), expected);
        assert_eq!(of(&particles, "mark").len() as u32, expected);
        of(&particles, "mark").iter().for_each(|it| near(it.position[1].abs(), 0.5, 1e-4));
    });
}

#[test]
fn a_path_is_marked_evenly() {
    let text = "[[emitter]]
        name = 'head'
        burst = 1
        velocity = { direction = [1, 0, 0], speed = 10 }
        modifier = [{ kind = 'gravity', acceleration = [0, -10, 0] }]
        [[emitter]]
        name = 'mark'
        parent = { emitter = 'head', on = 'path', rate = 100 }";
    each_way(text, &RATES, |rig| {
        let particles = rig.after(1.0);
        assert_eq!(of(&particles, "mark").len(), 100);
        for it in of(&particles, "mark") {
            let t = (it.id as f32 + 0.5) / 100.0;
            near3(position(it), [10.0 * t, -5.0 * t * t, 0.0], 1e-3);
        }
    });
}

#[test]
fn a_parent_can_shrink_while_its_particles_die() {
    let text = "[[emitter]]
        name = 'parent'
        rate = 100000
        lifetime = 1
        velocity = { speed = 1 }
        [[emitter]]
        name = 'child'
        capacity = 100
        parent = { emitter = 'parent', on = 'death' }";
    let mut rig = Rig::new(text);
    rig.simulate(0.5).unwrap();
    rig.edit("emitter.0.lifetime", 0.01);
    let particles = rig.after(0.0);
    assert_eq!(of(&particles, "child").len(), 100);
    of(&particles, "child").iter().for_each(|it| near(it.position[1], 0.5 - (it.id as f32 + 0.5) / 1e5, 1e-5));
}

#[test]
fn a_full_child_drops_and_counts() {
    let text = "[[emitter]]
        name = 'parent'
        population = 100
        lifetime = 0.3
        [[emitter]]
        capacity = 1000
        parent = { emitter = 'parent', on = 'death', count = 7 }";
    each_way(text, &RATES, |rig| {
        rig.simulate(1.0).unwrap();
        let child = rig.report().emitters.remove(1);
        assert_eq!((child.alive, child.dropped), (1000, 1100));
    });
}
