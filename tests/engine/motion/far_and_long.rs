//! Small changes to large numbers: far from the origin, and after a long time.

use crate::rig::*;

/// Floats are this far apart at 10 km.
const SPACING: f32 = 1.0 / 1024.0;

#[test]
fn slow_particles_move_ten_kilometres_from_the_origin() {
    let slow = "velocity = { direction = [1, 0, 0], speed = 0.025 }";
    let sliding = "modifier = [{ kind = 'gravity' }]\n[[collider]]\nkind = 'plane'";
    let text = format!(
        "[[emitter]]\nname = 'placed'\nburst = 1\nposition = [10000, 1, 0]\n{slow}
        [[emitter]]\nname = 'shaped'\nburst = 1\nshape = {{ kind = 'line', from = [1e4, 1, 0], to = [1e4, 2, 0] }}\n{slow}
        [[emitter]]\nname = 'local'\nburst = 1\nspace = 'local'\nposition = [10000, 1, 0]\n{slow}
        [[emitter]]\nname = 'sliding'\nburst = 1\nposition = [10000, 0, 0]\n{slow}\n{sliding}"
    );
    each_way(&text, &[60.0, 240.0], |rig| {
        let particles = rig.after(4.0);
        assert_eq!(particles.len(), 4);
        particles.iter().for_each(|it| near(it.position[0], 10_000.1, 4.0 * SPACING));
    });
}

#[test]
fn a_particle_at_rest_stays_exactly_where_it_is() {
    each_way("[[emitter]]\nburst = 1\nposition = [8192, -1, 0.1]", &[60.0], |rig| {
        assert_eq!(rig.after(2.0)[0].position, [8192.0, -1.0, 0.1]);
    });
}

#[test]
fn a_weak_force_changes_a_high_speed() {
    let text = "[[emitter]]\nburst = 1\nvelocity = { speed = 1e4 }
        modifier = [{ kind = 'gravity', acceleration = [0, 0.02, 0] }]";
    each_way(text, &[60.0], |rig| near(rig.after(5.0)[0].velocity[1], 10_000.1, 4.0 * SPACING));
}

#[test]
fn ages_and_lifetimes_hold_over_an_hour() {
    let text = "[[emitter]]\nburst = 1\n[[emitter]]\nburst = 1\nlifetime = 3600";
    let run = |simulation, step_rate: f64| {
        let mut rig = Rig::with(&effect(text), settings(|it| (it.simulation, it.step_rate) = (simulation, step_rate)));
        let particles = rig.after(3599.99);
        assert_eq!(particles.len(), 2);
        near(particles[0].age, 3599.99, 0.002);
        assert_eq!(rig.after(0.02).len(), 1);
    };
    // The GPU takes longer steps, because each is slow under validation. Ordinary rounding would be 0.1 s out.
    run(lutin::Simulation::Gpu, 1.7);
    run(lutin::Simulation::Cpu, 60.0);
}
