//! Impacts against their closed forms, at three step rates.

mod many;
mod thin_meshes;

use glam::Vec3;

use crate::rig::*;

const GRAVITY: &str = "modifier = [{ kind = 'gravity', acceleration = [0, -10, 0] }]";

/// The height and bounces of a ball let go from `height` under a gravity of 10.
fn ball(height: f32, restitution: f32, time: f32) -> (f32, u32) {
    let mut speed = (20.0 * height).sqrt();
    let (mut since, mut bounces) = (time + speed / 10.0, 0);
    while since > speed / 5.0 {
        since -= speed / 5.0;
        speed *= restitution;
        bounces += 1;
    }
    (speed * since - 5.0 * since * since, bounces)
}

#[test]
fn bounce_heights_do_not_depend_on_the_step() {
    // Each has its top, or its inside bottom, at y = 0.
    let floors = [
        "kind = 'plane'",
        "kind = 'box'\ncenter = [0, -0.5, 0]\nsize = [4, 1, 4]\nrotation = [0, 30, 0]",
        "kind = 'box'\ncenter = [0, 5, 0]\nsize = [4, 10, 4]\ninside = true",
        "kind = 'sphere'\ncenter = [0, -2, 0]\nradius = 2",
        "kind = 'ellipsoid'\ncenter = [0, 4, 0]\nradii = [2, 4, 3]\ninside = true",
    ];
    for floor in floors {
        let text = format!(
            "[[emitter]]\nburst = 1\nposition = [0, 2, 0]\n{GRAVITY}\n[[collider]]\n{floor}\nrestitution = 0.7"
        );
        each_way(&text, &RATES, |rig| {
            for time in [1.0, 2.0, 3.0] {
                let (it, (height, bounces)) = (&rig.after(1.0)[0], ball(2.0, 0.7, time));
                assert_eq!(it.bounces, bounces, "{floor}");
                near3(position(it), [0.0, height, 0.0], 2e-3);
            }
        });
    }
}

#[test]
fn speed_is_kept_over_a_thousand_bounces_in_an_uneven_dome() {
    let text = "[[emitter]]
        burst = 64
        position = [0.3, 1, 0.2]
        velocity = { spread = 180, speed = 100 }
        [[collider]]
        kind = 'dome'
        radii = [2.0, 2.2, 1.5]";
    each_way(text, &[240.0], |rig| {
        let particles = rig.after(30.0);
        assert_eq!(particles.len(), 64);
        for it in &particles {
            assert!(it.bounces >= 1000, "{}", it.bounces);
            near(velocity(it).length(), 100.0, 0.1);
        }
    });
}

#[test]
fn energy_is_kept_under_gravity_in_the_dome() {
    let text = format!(
        "[[emitter]]\nburst = 500\nposition = [0, 1, 0]\nvelocity = {{ spread = 180, speed = 6 }}\n{GRAVITY}
        [[collider]]\nkind = 'dome'\nradii = [2.0, 2.2, 1.5]"
    );
    each_way(&text, &RATES, |rig| {
        rig.after(4.0)
            .iter()
            .for_each(|it| near(velocity(it).length_squared() / 2.0 + 10.0 * it.position[1], 28.0, 0.03));
    });
}

#[test]
fn nothing_is_left_outside_a_dome_that_shrinks() {
    let text = "[[emitter]]
        burst = 5000
        position = [0, 1, 0]
        shape = { kind = 'sphere', radius = 1 }
        velocity = { spread = 180, speed = [0, 3] }
        [[collider]]
        kind = 'dome'
        radii = [2.0, 2.2, 1.5]";
    each_way(text, &RATES, |rig| {
        rig.simulate(0.5).unwrap();
        for radii in [[1.9, 2.2, 1.5], [0.1, 0.6, 0.3]] {
            rig.edit("collider.0.radii", radii);
            rig.step();
            let particles = rig.particles().unwrap();
            assert_eq!(particles.len(), 5000);
            for it in &particles {
                assert!((position(it) / Vec3::from(radii)).length() < 1.0001 && it.position[1] > -1e-6, "{it:?}");
            }
        }
    });
}

#[test]
fn responses_follow_the_bounce_count() {
    let emitter = |name, keys| {
        format!(
            "[[emitter]]\nname = '{name}'\nburst = 200\nvelocity = {{ speed = [0, 12] }}\ncolor = [0.2, 0.3, 1]\n{keys}\n"
        )
    };
    let text = [
        emitter("fade", "modifier = [{ kind = 'bounce_fade' }]"),
        emitter("invert", "modifier = [{ kind = 'bounce_invert' }]"),
        emitter("paint", "modifier = [{ kind = 'bounce_color', colors = [[1, 0, 0], [0, 1, 0], [0, 0, 1]] }]"),
        emitter("die", "collision = { die_after = 3 }"),
        emitter("ghost", "collision = { enabled = false }"),
        "[[collider]]\nkind = 'box'\nsize = [2, 2, 2]\ninside = true".into(),
    ];
    each_way(&text.concat(), &RATES, |rig| {
        let doomed = of(&rig.after(0.0), "die").iter().filter(|it| velocity(it).length() > 5.0).count();
        let particles = rig.after(1.0);
        assert_eq!(of(&particles, "die").len(), 200 - doomed);
        for it in &particles {
            let bounces = if &*it.emitter == "ghost" { 0 } else { ((velocity(it).length() + 1.0) / 2.0) as u32 };
            assert_eq!(it.bounces, bounces);
            let rgb = Vec3::from_slice(&it.color);
            match &*it.emitter {
                "fade" => assert_eq!(it.color[3], 0.5f32.powi(bounces as i32)),
                "invert" => near3(rgb, if bounces % 2 == 1 { [0.8, 0.7, 0.0] } else { [0.2, 0.3, 1.0] }, 1e-6),
                "paint" => assert_eq!(rgb, Vec3::AXES[bounces.min(2) as usize]),
                _ => {}
            }
        }
    });
}

#[test]
fn nothing_tunnels_through_thin_or_small_things() {
    for (wall, front) in [
        ("kind = 'box'\nsize = [0.001, 4, 4]", 0.0005),
        ("kind = 'sphere'\nradius = 0.01", 0.01),
        ("kind = 'plane'\nnormal = [-1, 0, 0]", 0.0),
    ] {
        let text = format!(
            "[[emitter]]\nburst = 100\nposition = [-1, 0, 0]\nvelocity = {{ direction = [1, 0, 0], speed = [10, 300] }}\n[[collider]]\n{wall}"
        );
        each_way(&text, &RATES, |rig| {
            for it in rig.after(0.2) {
                assert_eq!(it.bounces, 1, "{wall}");
                near(it.position[0], 1.0 - 2.0 * front - 0.2 * velocity(&it).length(), 2e-3);
            }
        });
    }
}

#[test]
fn a_tilted_wall_reflects_with_restitution_friction_and_radius() {
    let text = "[[emitter]]
        burst = 1
        position = [0, 2, 0]
        velocity = { direction = [0, -1, 0], speed = 4 }
        collision = { radius = 0.6 }
        [[collider]]
        kind = 'plane'
        normal = [4, 3, 0]
        restitution = 0.5
        friction = 0.25";
    // It touches at y = 1. Of 2.4 m/s into the wall 1.2 come back, and of 3.2 along it 0.25 * 3.6 are lost.
    let leaving = 1.2 * Vec3::new(0.8, 0.6, 0.0) + 2.3 * Vec3::new(0.6, -0.8, 0.0);
    each_way(text, &RATES, |rig| near3(position(&rig.after(1.0)[0]), Vec3::Y + 0.75 * leaving, 1e-3));
}

#[test]
fn particles_come_to_rest_and_stay_still() {
    let rests = [
        ("kind = 'plane'", "kind = 'plane'\npoint = [0, -9, 0]"),
        ("kind = 'box'\nsize = [9, 2, 9]\ncenter = [0, -1, 0]", "kind = 'sphere'\ncenter = [0, 9, 0]"),
        ("kind = 'plane'\nnormal = [1, 2, 0]", "kind = 'plane'\nnormal = [-1, 2, 0]"),
    ];
    for (a, b) in rests {
        let text = format!(
            "[[emitter]]\nburst = 1\nposition = [0.3, 1, 0]\n{GRAVITY}\n[[collider]]\nrestitution = 0.5\nfriction = 0.1\n{a}\n[[collider]]\nrestitution = 0.5\nfriction = 0.1\n{b}"
        );
        each_way(&text, &RATES, |rig| {
            let resting = rig.after(6.0).remove(0);
            near(resting.position[1], 0.0, 1e-3);
            for _ in 0..5 {
                rig.step();
                let now = rig.particles().unwrap().remove(0);
                near3(position(&now), position(&resting), 1e-5);
                near3(velocity(&now), Vec3::ZERO, 1e-3);
                assert_eq!(now.bounces, resting.bounces);
            }
        });
    }
}

#[test]
fn a_slide_stops_where_friction_says() {
    let text = format!(
        "[[emitter]]\nburst = 1\nvelocity = {{ direction = [1, 0, 0], speed = 4 }}\n{GRAVITY}\n[[collider]]\nkind = 'plane'\nfriction = 0.4"
    );
    each_way(&text, &RATES, |rig| near3(position(&rig.after(2.0)[0]), [2.0, 0.0, 0.0], 5e-3));
}

#[test]
fn no_frame_shows_a_particle_inside_a_surface() {
    let text = format!(
        "[[emitter]]\nrate = 2000\nlifetime = 1\nposition = [0, 2, 0]\nvelocity = {{ direction = [0, -1, 0], spread = 50, speed = 9 }}\n{GRAVITY}
        [[collider]]\nkind = 'plane'\nrestitution = 0.3\n[[collider]]\nkind = 'sphere'\nrestitution = 0.8"
    );
    each_way(&text, &RATES, |rig| {
        rig.simulate(0.5).unwrap();
        for _ in 0..12 {
            rig.advance(1.0 / 97.0);
            let particles = rig.particles().unwrap();
            assert!(particles.iter().filter(|it| it.bounces > 0).count() > 300);
            particles
                .iter()
                .for_each(|it| assert!(it.position[1] > -1e-4 && position(it).length() > 1.0 - 1e-3, "{it:?}"));
        }
    });
}

#[test]
fn meshes_stop_particles_to_within_a_cell_whether_closed_or_open() {
    let folder = tempfile::tempdir().unwrap();
    let corners = "v -2 0 -2\nv 2 0 -2\nv 2 0 2\nv -2 0 2\nv -2 -1 -2\nv 2 -1 -2\nv 2 -1 2\nv -2 -1 2\nf 1 4 3 2\n";
    let cell = 4.0 / 64.0;
    for (faces, floor) in [("", cell), ("f 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n", 0.0)] {
        let path = folder.path().join(format!("{}.obj", faces.len()));
        std::fs::write(&path, format!("{corners}{faces}")).unwrap();
        let text = format!(
            "[[emitter]]\nname = 'ball'\nburst = 1\nposition = [0.1, 2, 0.2]\n{GRAVITY}
            [[emitter]]\nname = 'bullets'\nburst = 50\nposition = [0, 1, 0]\nvelocity = {{ direction = [0, -1, 0], spread = 30, speed = [20, 200] }}
            [[collider]]\nkind = 'mesh'\nfile = '{}'\nrestitution = 0.7",
            path.display()
        );
        each_way(&text, &RATES, |rig| {
            let particles = rig.after(1.0);
            near(of(&particles, "ball")[0].position[1], floor + ball(2.0 - floor, 0.7, 1.0).0, 0.2 * cell);
            of(&particles, "bullets").iter().for_each(|it| assert!(it.bounces == 1 && it.position[1] > 0.0, "{it:?}"));
            near(of(&rig.after(4.0), "ball")[0].position[1], floor, 0.2 * cell);
        });
    }
}

#[test]
fn the_depth_buffer_stops_what_it_hides_only_within_its_thickness() {
    let text = format!(
        "camera = {{ position = [0, 5, 6] }}
        [[emitter]]\nname = 'ball'\nburst = 1\nposition = [0.3, 2, 0]\n{GRAVITY}
        [[emitter]]\nname = 'beneath'\nburst = 1\nposition = [0, -1, 0]\n{GRAVITY}
        [[collider]]\nkind = 'depth'\nrestitution = 0.7
        [[solid]]\nkind = 'plane'"
    );
    let mut rig = Rig::new(&text);
    for projection in [lutin::Projection::Perspective, lutin::Projection::Orthographic] {
        for rate in RATES {
            rig.change(|it| it.step_rate = rate);
            let mut camera = rig.camera();
            camera.projection = projection;
            rig.set_camera(camera);
            let particles = rig.after(1.0);
            near3(position(of(&particles, "ball")[0]), [0.3, ball(2.0, 0.7, 1.0).0, 0.0], 0.03);
            near(of(&particles, "beneath")[0].position[1], -6.0, 1e-3);
        }
    }
    let on_cpu = settings(|it| it.simulation = lutin::Simulation::Cpu);
    assert!(rig.set_settings(on_cpu).unwrap_err().to_string().contains("depth collider"));
}
