//! Mesh colliders that are thinner than a cell of their distance field.

use std::{f32::consts::TAU, fmt::Write, path::Path};

use glam::{Quat, Vec2, Vec3, Vec3Swizzles};

use crate::rig::*;

const GRAVITY: &str = "modifier = [{ kind = 'gravity' }]";

/// Writes the surface that a profile of radii and heights sweeps around Y, tilted so that it is at an angle to the
/// grid. Returns a collider of it that is upright again.
fn lathe(folder: &Path, name: &str, profile: &[[f32; 2]]) -> String {
    const SIDES: usize = 48;
    let mut obj = String::new();
    for &[radius, height] in profile {
        for side in 0..SIDES {
            let around = radius * Vec2::from_angle(TAU * side as f32 / SIDES as f32);
            let point = Quat::from_rotation_z(-25f32.to_radians()) * around.extend(height).xzy();
            writeln!(obj, "v {} {} {}", point.x, point.y, point.z).unwrap();
        }
    }
    for (ring, side) in (1..profile.len()).flat_map(|ring| (0..SIDES).map(move |side| (ring, side))) {
        let [a, b] = [side, (side + 1) % SIDES].map(|side| 1 + ring * SIDES + side);
        writeln!(obj, "f {} {} {b}\nf {} {b} {a}", a - SIDES, b - SIDES, a - SIDES).unwrap();
    }
    let path = folder.join(name).with_extension("obj");
    std::fs::write(&path, obj).unwrap();
    format!("[[collider]]\nkind = 'mesh'\nfile = '{}'\nrotation = [0, 0, 25]", path.display())
}

#[test]
fn a_plate_holds_rain_bullets_and_particles_born_just_above_it() {
    let folder = tempfile::tempdir().unwrap();
    let closed = |thickness: f32| vec![[0.0, 0.0], [1.0, 0.0], [1.0, -thickness], [0.0, -thickness]];
    for (index, profile) in [closed(0.01), closed(0.04), closed(0.0), vec![[0.0, 0.0], [1.0, 0.0]]].iter().enumerate() {
        let emitter = |height: f32, speed| {
            format!(
                "[[emitter]]\nburst = 200\nposition = [0, {height}, 0]\nshape = {{ kind = 'disc', radius = 0.3 }}
                velocity = {{ speed = {speed} }}\n{GRAVITY}\n"
            )
        };
        let emitters = [emitter(1.0, "0"), emitter(1.0, "[-500, -10]"), emitter(0.008, "0")].concat();
        let plate = lathe(folder.path(), &format!("plate{index}"), profile);
        each_way(&format!("{emitters}{plate}\nrestitution = 0\nfriction = 10"), &[15.0, 60.0], |rig| {
            let particles = rig.after(1.0);
            assert_eq!(particles.len(), 600);
            // They rest within a cell of the top.
            particles.iter().for_each(|it| assert!((0.0..0.035).contains(&it.position[1]), "{index}: {it:?}"));
        });
    }
}

#[test]
fn a_pot_keeps_what_is_in_it_however_it_slides_or_bounces() {
    let folder = tempfile::tempdir().unwrap();
    let ball =
        |radius: f32| (0..=24).map(move |i| (radius * Vec2::from_angle(TAU * (i as f32 / 48.0 - 0.25))).to_array());
    let hollow_ball: Vec<_> = ball(1.0).chain(ball(0.995).rev()).collect();
    // A funnel with a lid, which has a sharp groove at its rim and a point at its bottom. It has a slit between the
    // two.
    let funnel = [[0.0, -1.0], [1.0, 0.5], [0.99, 0.5], [0.0, 0.6]];
    let pots = [lathe(folder.path(), "ball", &hollow_ball), {
        let collider = lathe(folder.path(), "funnel", &funnel);
        let path = folder.path().join("funnel.obj");
        let text = std::fs::read_to_string(&path).unwrap();
        let lines: Vec<_> = text.lines().collect();
        let faces_of_slit = 4 * 48 + 96..4 * 48 + 192;
        std::fs::write(path, [&lines[..faces_of_slit.start], &lines[faces_of_slit.end..]].concat().join("\n")).unwrap();
        collider
    }];
    for pot in pots {
        for (restitution, speed) in [(0.0, "[0, 30]"), (0.3, "[0, 10]"), (1.0, "[1, 300]")] {
            let emitter =
                format!("[[emitter]]\nburst = 300\nvelocity = {{ spread = 180, speed = {speed} }}\n{GRAVITY}");
            each_way(&format!("{emitter}\n{pot}\nrestitution = {restitution}"), &[15.0, 60.0], |rig| {
                let particles = rig.after(1.5);
                assert_eq!(particles.len(), 300);
                particles.iter().for_each(|it| assert!(position(it).distance(Vec3::ZERO) < 1.12, "{pot}: {it:?}"));
            });
        }
    }
}

#[test]
fn a_cup_catches_what_is_poured_in() {
    let folder = tempfile::tempdir().unwrap();
    let cup =
        lathe(folder.path(), "cup", &[[0.0, 0.0], [0.6, 0.0], [0.8, 2.0], [0.795, 2.0], [0.595, 0.005], [0.0, 0.005]]);
    let emitter =
        format!("[[emitter]]\nburst = 500\nposition = [0, 3, 0]\nshape = {{ kind = 'disc', radius = 0.7 }}\n{GRAVITY}");
    each_way(&format!("{emitter}\n{cup}\nrestitution = 0.2\nfriction = 0.3"), &[15.0, 60.0], |rig| {
        for it in rig.after(2.5) {
            assert!((0.0..0.1).contains(&it.position[1]) && position(&it).xz().length() < 0.61, "{it:?}");
        }
    });
}
