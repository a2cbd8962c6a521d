//! Outlines and lines with one sample in a pixel.

use std::f32::consts::PI;

use glam::Vec2;

use crate::rig::*;

fn pixels() -> impl Iterator<Item = (usize, usize, Vec2)> {
    (0..10_000).map(|i| (i % 100, i / 100)).map(|(x, y)| (x, y, Vec2::new(x as f32 - 49.5, 49.5 - y as f32)))
}

#[test]
fn a_dot_is_round_wherever_it_falls_among_the_pixels() {
    let mut rig = Rig::new(&format!("{FLAT_CAMERA}[[emitter]]\nname = 'a'\nburst = 1\nsize = 0.7"));
    for shift in [0.0, 0.25, 0.4, 0.7] {
        rig.move_emitter("a", [shift / 10.0, shift / 30.0, 0.0]).unwrap();
        rig.restart().unwrap();
        let picture = rig.picture();
        for (x, y, place) in pixels() {
            near(picture.at(x, y).x, (4.0 - place.distance(Vec2::new(shift, shift / 3.0))).clamp(0.0, 1.0), 0.07);
        }
        near(picture.total().x, PI * 3.5 * 3.5, 0.6);
    }
}

#[test]
fn glass_fades_over_its_last_pixel_and_its_lines_are_unbroken() {
    let ball = "[[solid]]\nkind = 'sphere'\nradius = 4.5\nsurface = { color = [1, 1, 1], glass = true }";
    let mut rig = Rig::new(&format!("{FLAT_CAMERA}[[emitter]]\ncapacity = 1\n{ball}"));
    let plain = rig.picture();
    for (x, y, place) in pixels().filter(|(.., place)| place.length() > 43.5) {
        // The front and the back each add about 0.26 times the cube of how far they turn away.
        let rim = (1.0 - (1.0 - (place.length() / 45.0).powi(2)).max(0.0).sqrt()).powi(3);
        near(plain.at(x, y).x, 0.5 * rim * (44.9 - place.length()).clamp(0.0, 1.0), 0.04);
    }

    // The equator and one meridian cross the middle, on the folds of their angles. Each row and column must meet them.
    rig.edit("solid.0.surface.grid", 6);
    let mut camera = rig.camera();
    (camera.position[0], camera.target[0], camera.position[1], camera.target[1]) = (0.1, 0.1, 0.1, 0.1);
    rig.set_camera(camera);
    let lined = rig.picture();
    rig.edit("solid.0.surface.grid", 0);
    let plain = rig.picture();
    let added = |x, y| lined.at(x, y).x - plain.at(x, y).x;
    for along in (28..46).chain(55..72) {
        near((46..54).map(|x| added(x, along)).sum(), 0.13, 0.025);
        near((46..54).map(|y| added(along, y)).sum(), 0.13, 0.025);
    }
}

#[test]
fn a_lifted_sprite_rests_on_the_floor_whole() {
    let text = "camera = { position = [0, 2, 5], fov = 90, projection = 'orthographic' }
        [[emitter]]\nburst = 1\nsize = 2\n[[collider]]\nkind = 'plane'\nsurface.color = [0, 0, 0]";
    let mut rig = Rig::new(text);
    let whole = PI * (50.0 / 29_f32.sqrt()).powi(2);
    near(rig.picture().total().x, whole / 2.0, 3.0);
    rig.edit("emitter.0.collision.lift", true);
    near(rig.picture().total().x, whole, 3.0);
    assert_eq!(rig.particles().unwrap()[0].position, [0.0; 3]);
}
