//! What one particle looks like.

use std::path::Path;

use glam::Vec3;
use lutin::{Effect, Projection};

use crate::rig::*;

fn texture(folder: &Path, name: &str, [width, height]: [u32; 2], texel: impl Fn(u32, u32) -> [u8; 4]) -> String {
    let path = folder.join(name);
    image::RgbaImage::from_fn(width, height, |x, y| texel(x, y).into()).save(&path).unwrap();
    format!("texture = '{}'", path.display())
}

fn one(keys: &str) -> Rig {
    Rig::new(&format!("{FLAT_CAMERA}[[emitter]]\nburst = 1\n{keys}"))
}

fn look_from(rig: &mut Rig, position: [f32; 3], projection: Projection) -> LinearImage {
    let mut camera = rig.camera();
    (camera.position, camera.projection) = (position, projection);
    rig.set_camera(camera);
    rig.picture()
}

const RGB: [[u8; 4]; 3] = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255]];

#[test]
fn the_default_is_a_round_white_dot_on_black() {
    let picture = one("size = 4").picture();
    near3(picture.total() / (std::f32::consts::PI * 400.0), Vec3::ONE, 0.01);
    assert_eq!((picture.at(50, 50), picture.at(33, 33)), (Vec3::ONE, Vec3::ZERO));
}

#[test]
fn a_sprite_smaller_than_a_pixel_keeps_its_light() {
    near(one("size = 0.05\nposition = [0.03, 0.03, 0]\nsprite = { shape = 'square' }").picture().total().x, 0.25, 0.01);
}

#[test]
fn birds_face_their_motion_from_both_sides() {
    let folder = tempfile::tempdir().unwrap();
    // A red tail on the left, and a green head on the right.
    let bird = texture(folder.path(), "bird.png", [8, 8], |x, _| RGB[x as usize / 4]);
    let heads_right = |picture: LinearImage| picture.lit(1, 0.9)[0][0] > picture.lit(0, 0.9)[0][0];
    let mut rig = one(&format!(
        "size = 2\nvelocity = {{ direction = [1, 0, 0.2], speed = 1 }}\nsprite = {{ {bird}, face_motion = true }}"
    ));
    for projection in [Projection::Perspective, Projection::Orthographic] {
        assert!(heads_right(look_from(&mut rig, [0.0, 1.0, 5.0], projection)));
        assert!(!heads_right(look_from(&mut rig, [0.0, 1.0, -5.0], projection)));
    }
    // Flying straight away on the right of the screen, perspective carries it to the left.
    let mut rig = one(&format!(
        "size = 2\nposition = [3, 0, 0]\nvelocity = {{ direction = [0, 0, -1], speed = 1 }}\nsprite = {{ {bird}, face_motion = true }}"
    ));
    assert!(!heads_right(look_from(&mut rig, [0.0, 0.0, 5.0], Projection::Perspective)));
}

#[test]
fn the_bubble_rule_cuts_at_a_tenth_and_mixes_forty_to_sixty() {
    let folder = tempfile::tempdir().unwrap();
    let sprite = texture(folder.path(), "half.png", [16, 16], |x, _| [0, 255, 0, if x < 8 { 20 } else { 128 }]);
    let picture =
        one(&format!("size = 8\ncolor = [1, 0, 0, 0.5]\nsprite = {{ {sprite}, cutoff = 0.1, mix = 0.6 }}")).picture();
    assert_eq!(picture.at(25, 50), Vec3::ZERO);
    near3(picture.at(75, 50), [0.2, 0.3, 0.0], 0.01);
}

#[test]
fn flipbooks_step_blend_and_never_bleed() {
    let folder = tempfile::tempdir().unwrap();
    let sheet =
        texture(folder.path(), "sheet.png", [100, 32], |x, _| RGB[(x as usize * 3 + 1) / 100]) + ", grid = [3, 1]";
    let cases = [
        ("", [0.5, 1.5, 2.5], Vec3::AXES),
        (", fps = 2", [0.25, 1.25, 1.75], [Vec3::X, Vec3::Z, Vec3::X]),
        (", fps = 1, clock = 'remaining'", [0.5, 1.5, 2.5], [Vec3::Z, Vec3::Y, Vec3::X]),
        (", blend_frames = true", [0.25, 1.5, 2.5], [Vec3::new(0.75, 0.25, 0.0), Vec3::new(0.0, 0.5, 0.5), Vec3::Z]),
    ];
    for (keys, times, colors) in cases {
        // Four pixels wide, so it is drawn from a small mip level.
        let mut rig = one(&format!("lifetime = 3\nsize = 0.4\nsprite = {{ {sheet}{keys} }}"));
        for (time, color) in times.into_iter().zip(colors) {
            let wait = time - rig.time();
            rig.simulate(wait).unwrap();
            near3(rig.picture().total() / 16.0, color, 0.03);
        }
    }
}

#[test]
fn sorted_emitters_keep_their_own_textures_with_no_dark_fringe() {
    let folder = tempfile::tempdir().unwrap();
    let lace = texture(folder.path(), "lace.png", [64, 64], |x, y| if (x + y) % 2 == 0 { [255; 4] } else { [0; 4] });
    let green = texture(folder.path(), "green.png", [3, 5], |_, _| RGB[1]);
    let emitter =
        |x, sprite| format!("[[emitter]]\nburst = 1\nsize = 1\nposition = [{x}, 0, 0]\nsprite = {{ {sprite} }}\n");
    let text = [emitter(-3, lace), emitter(0, green), emitter(3, "shape = 'square'".into())].concat();
    let picture = Rig::new(&format!("{FLAT_CAMERA}background = [1, 0, 0]\n{text}")).picture();
    near3(picture.at(20, 50), [1.0, 0.5, 0.5], 0.02);
    near3(picture.at(50, 50), Vec3::Y, 0.01);
    near3(picture.at(80, 50), Vec3::ONE, 0.01);
}

#[test]
fn curves_and_spin_follow_the_life() {
    let mut rig = one("lifetime = 2
        size = { width = 6, height = 2 }
        sprite = { shape = 'square' }
        modifier = [
            { kind = 'spin', rate = 90, clock = 'remaining' },
            { kind = 'size_over_life', curve = [[0.25, 1], [0.75, 0]], axis = 'width' },
            { kind = 'color_over_life', gradient = [[1, 0, 0], [1, 1, 0]] },
            { kind = 'alpha_over_life', curve = [1, 0.6] },
        ]");
    assert_eq!(rig.picture().extent(0), [60, 20]);
    rig.simulate(1.0).unwrap();
    let picture = rig.picture();
    assert_eq!(picture.extent(0), [20, 30]);
    near3(picture.at(50, 50), [0.8, 0.4, 0.0], 0.01);
}

#[test]
fn each_facing_has_its_size_and_its_place_behind_a_wall() {
    // Seen from 5 m, from 10 m, from 5 m at 60 degrees above, and from behind the wall.
    let cases = [
        ("facing = 'camera'\nsize = 2", [[20, 20], [10, 10], [20, 20], [0, 0]]),
        ("facing = 'pixels'\nsize = 20", [[20, 20], [20, 20], [20, 20], [0, 0]]),
        ("facing = 'overlay'\nsize = 20", [[20, 20], [20, 20], [20, 20], [20, 20]]),
        ("facing = 'axis'\nsize = 2", [[20, 20], [10, 10], [24, 10], [0, 0]]),
        (
            "facing = 'velocity'\nsize = 2\nstretch = 0.5\nvelocity = { speed = 4 }",
            [[20, 40], [10, 20], [20, 30], [0, 0]],
        ),
    ];
    let wall = "[[solid]]\nkind = 'box'\ncenter = [0, 0, -2]\nsize = [9, 9, 0.1]\nsurface = { color = [0, 0, 0] }";
    for (keys, sizes) in cases {
        let mut rig = one(&format!("sprite = {{ shape = 'square' }}\n{keys}\n{wall}"));
        let eyes = [[0.0, 0.0, 5.0], [0.0, 0.0, 10.0], [0.0, 4.3301, 2.5], [0.0, 0.0, -5.0]];
        assert_eq!(eyes.map(|eye| look_from(&mut rig, eye, Projection::Perspective).extent(0)), sizes, "{keys}");
        rig.move_emitter("emitter1", [0.0, 0.0, -6.0]).unwrap();
        rig.restart().unwrap();
        assert_eq!(rig.picture().total(), Vec3::ZERO, "behind the camera with {keys}");
    }
}

#[test]
fn a_sprite_s_axis_turns_with_its_emitter() {
    let mut rig = one("sprite = { shape = 'square' }\nfacing = 'axis'\nsize = { width = 1, height = 4 }");
    assert_eq!(rig.picture().extent(0), [10, 40]);
    rig.turn_emitter("emitter1", [0.0, 0.0, 1.0, 1.0]).unwrap();
    assert_eq!(rig.picture().extent(0), [40, 10]);
}

#[test]
fn soft_particles_fade_by_distance_in_both_projections() {
    let wall = "[[solid]]\nkind = 'box'\ncenter = [0, 0, -0.75]\nsize = [9, 9, 1]\nsurface = { color = [0, 0, 0] }";
    let mut rig = one(&format!("size = 4\nsoft = 1\nsprite = {{ shape = 'square' }}\n{wall}"));
    for projection in [Projection::Perspective, Projection::Orthographic] {
        near(look_from(&mut rig, [0.0, 0.0, 5.0], projection).at(40, 45).x, 0.25, 0.01);
    }
}

#[test]
fn spheres_are_round_near_and_far_with_fewer_triangles_far() {
    let mut rig = one("size = 6\nsprite = { shape = 'sphere' }");
    let disc = |rig: &mut Rig, distance: f32| {
        let covered = look_from(rig, [0.0, 0.0, distance], Projection::Orthographic).lit(0, 0.0).len() as f32;
        covered / (std::f32::consts::PI * (150.0 / distance).powi(2))
    };
    near(disc(&mut rig, 5.0), 1.0, 0.03);
    near(disc(&mut rig, 20.0), 1.0, 0.1);
    // In wireframe each edge shades a fragment or more, so the count falls with the detail as well as the size.
    rig.change(|it| (it.shading, it.size) = (lutin::Shading::Wireframe, [400, 400]));
    let [near, far] = [5.0, 50.0]
        .map(|distance| look_from(&mut rig, [0.0, 0.0, distance], Projection::Orthographic).lit(0, 0.0).len());
    assert!(near > 30 * far, "{near} and {far}");
}

#[test]
fn lights_share_their_power_however_many_there_are() {
    let text = "lighting = { ambient = [0, 0, 0], sun = [0, 0, 0] }
        [[solid]]
        kind = 'box'
        center = [0, 0, -0.5]
        size = [9, 9, 1]
        surface = { color = [1, 1, 1] }
        [[emitter]]
        population = 1
        position = [0, 0, 2]
        size = 0
        color = [1, 0.5, 0]
        light = { power = 2, samples = 20 }";
    let mut rig = Rig::with(&Effect::parse(&format!("format = 1\n{FLAT_CAMERA}{text}")).unwrap(), settings(|_| ()));
    for count in [1, 7, 1000] {
        rig.edit("emitter.0.population", count);
        let picture = rig.picture();
        near3(picture.at(50, 50), [0.5, 0.25, 0.0], 0.01);
        near(picture.at(69, 50).x, 2.0 * 2.0 / (4.0f32 + 1.95 * 1.95).powf(1.5), 0.01);
    }
}
