//! Particles that are drawn as meshes, measured in pictures.

use glam::Vec3;
use lutin::Effect;

use crate::rig::*;

/// A pyramid far from the file's origin. It is 8 long from its base to its tip at +X, and the base is 4 by 2.
const SPIKE: &str = "v 108 0 0\nv 100 -2 -1\nv 100 2 -1\nv 100 2 1\nv 100 -2 1
f 1 2 3\nf 1 3 4\nf 1 4 5\nf 1 5 2\nf 5 4 3 2\n";

fn spikes(keys: &str) -> Rig {
    let text = format!(
        "format = 1\n{FLAT_CAMERA}lighting = {{ ambient = [0, 0, 0.5], sun = [1, 0, 0], sun_direction = [0, 0.6, 0.8] }}
        [[emitter]]\nsprite.mesh = 'spike.obj'\n{keys}"
    );
    let read = move |name: &str| Ok(if name == "spike.obj" { SPIKE.into() } else { text.clone().into_bytes() });
    Rig::with(&Effect::load_from("a.toml", read).unwrap(), settings(|_| ()))
}

/// From the middle of the picture to the middle of what is drawn, in pixels with Y up.
fn centroid(picture: &LinearImage) -> Vec3 {
    let lit = picture.lit(2, 0.1);
    lit.iter().map(|&[x, y]| Vec3::new(x as f32 - 49.5, 49.5 - y as f32, 0.0)).sum::<Vec3>() / lit.len() as f32
}

#[test]
fn size_is_the_longest_side_and_faces_are_lit_and_hidden_like_scenery() {
    let mut rig =
        spikes("burst = 1\nsize = 6\n[[solid]]\nkind = 'box'\ncenter = [-2, 0.8, 2]\nsurface.color = [0, 0, 0]");
    let picture = rig.picture();
    let [width, height] = picture.extent(2);
    assert!((58..=60).contains(&width) && height == 30, "{width} x {height}");
    let normal = Vec3::new(1.0, 0.0, 8.0).normalize();
    near3(picture.at(50, 50), [0.8 * normal.z, 0.0, 0.5 * 0.7], 0.01);
    assert_eq!(picture.at(30, 42), Vec3::ZERO);
    assert!(rig.report().passes.iter().any(|pass| pass.name == "meshes"));
}

#[test]
fn it_points_along_its_motion_or_stands_on_an_axis() {
    // A triangle's centroid is a sixth of its length behind its middle.
    let mut rig = spikes("burst = 1\nsize = 6\nfacing = 'velocity'\nstretch = 0\nvelocity.speed = 1");
    for heading in [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::new(-0.6, 0.8, 0.0)] {
        rig.edit("emitter.0.velocity.direction", Vec::from(heading.as_dvec3().to_array()));
        rig.restart().unwrap();
        near3(centroid(&rig.picture()), -10.0 * heading, 0.5);
    }
    rig.edit("emitter.0.facing", "axis");
    rig.edit("emitter.0.axis", vec![-1.0, 0.0, 0.0]);
    near3(centroid(&rig.picture()), [0.0, -10.0, 0.0], 0.5);
}

#[test]
fn it_tumbles_about_an_axis_of_its_own_at_the_rate_of_its_spin() {
    let mut rig = spikes("burst = 1\nsize = 6\nmodifier = [{ kind = 'spin', rate = 360 }]");
    let mut turned = |seed| {
        rig.change(|it| it.seed = seed);
        let start = rig.picture();
        rig.simulate(0.25).unwrap();
        let quarter = rig.picture();
        rig.simulate(0.75).unwrap();
        assert!(start.difference(&rig.picture()) < 0.01 && start.difference(&quarter) > 0.2);
        // A turn within the screen would keep the area.
        (quarter.lit(2, 0.1).len().abs_diff(start.lit(2, 0.1).len()), quarter)
    };
    let [(first_change, first), (second_change, second)] = [1, 2].map(&mut turned);
    assert!(first_change.max(second_change) > 50 && first.difference(&second) > 0.2);
}

#[test]
fn those_out_of_view_are_culled_and_those_partly_in_it_are_not() {
    // One every 2 metres from -21 to 21, each 3 long. The picture runs from -5 to 5.
    let formula = "{ kind = 'formula', at = 'birth', code = 'position.x = 2.0 * float(id) - 21.0' }";
    let mut rig = spikes(&format!("burst = 22\nsize = 3\nmodifier = [{formula}]"));
    let picture = rig.picture();
    assert!((0..100).all(|x| picture.at(x, 50).z > 0.1));
    assert_eq!(rig.report().rasterized, 8);
}

const FALLS: &str = "burst = 1\nposition = [0, 2, 0]\nsize = 4\nlit = false\nmodifier = [{ kind = 'gravity' }";
const STICKY_FLOOR: &str = "[[collider]]\nkind = 'plane'\nrestitution = 0\nfriction = 1";

/// The pictures at each of `times`, on the GPU and on the CPU.
fn each_simulation<const N: usize>(mut rig: Rig, times: [f64; N], test: impl Fn([LinearImage; N])) {
    for &simulation in lutin::Simulation::ALL {
        rig.change(|it| it.simulation = simulation);
        rig.restart().unwrap();
        let mut now = 0.0;
        test(times.map(|time| {
            rig.simulate(time - std::mem::replace(&mut now, time)).unwrap();
            rig.picture()
        }));
    }
}

#[test]
fn what_faces_its_velocity_keeps_its_heading_at_rest() {
    let keys = format!("facing = 'velocity'\nstretch = 0\n{FALLS}]\n{STICKY_FLOOR}");
    let bar = keys.replace("size = 4", "size = { width = 4, height = 2 }\nsprite.shape = 'square'");
    for rig in [spikes(&keys), Rig::new(&format!("{FLAT_CAMERA}[[emitter]]\n{bar}"))] {
        each_simulation(rig, [0.4, 2.0], |pictures| {
            for [width, height] in pictures.map(|picture| picture.extent(2)) {
                assert!((19..=20).contains(&width) && (37..=40).contains(&height), "{width} x {height}");
            }
        });
    }
}

#[test]
fn a_mesh_goes_round_a_loop_without_rolling() {
    let fin = "v 1 0 0\nv -1 0 0\nv -1 1 0\nf 1 2 3";
    let text = format!(
        "format = 1\n{FLAT_CAMERA}[[emitter]]\nsprite.mesh = 'fin.obj'\nburst = 1\nsize = 6\nlit = false
        facing = 'velocity'\nstretch = 0\nvelocity = {{ direction = [1, 0, 0], speed = 0.01 }}
        modifier = [{{ kind = 'formula', code = 'acceleration += 1.5707963 * vec3(-velocity.y, velocity.x, 0.0);' }}]"
    );
    let read = move |name: &str| Ok(if name == "fin.obj" { fin.into() } else { text.clone().into_bytes() });
    let rig = Rig::with(&Effect::load_from("a.toml", read).unwrap(), settings(|_| ()));
    let times = [0.5, 0.95, 1.055, 2.0, 3.1, 4.0];
    each_simulation(rig, times, |pictures| {
        for (picture, time) in pictures.iter().zip(times) {
            // The triangle's centroid lies a third of the way from the middle of its box to the square corner.
            let turn = glam::Quat::from_rotation_z(time as f32 * std::f32::consts::FRAC_PI_2);
            near3(centroid(picture), turn * Vec3::new(-10.0, -5.0, 0.0), 1.0);
        }
    });
}

#[test]
fn a_mesh_turns_with_a_local_emitter() {
    for facing in ["facing = 'camera'", "facing = 'axis'", "facing = 'velocity'"] {
        let mut rig =
            spikes(&format!("burst = 1\nsize = 4\nlit = false\nspace = 'local'\nrotation = [0, 0, 90]\n{facing}"));
        rig.step();
        // A pyramid's outline is a triangle, whose centroid is a sixth of its length behind its middle.
        near3(centroid(&rig.picture()), [0.0, -40.0 / 6.0, 0.0], 1.0);
    }
}

#[test]
fn a_mesh_stops_tumbling_when_it_lies_still() {
    let rig = spikes(&format!("{FALLS}, {{ kind = 'spin', rate = 200 }}]\n{STICKY_FLOOR}"));
    each_simulation(rig, [0.65, 1.0, 1.507], |[landing, lying, later]| {
        assert!(lying.difference(&later) < 0.01);
        // It stays as it landed, give or take a step.
        assert!(lying.difference(&landing) < 0.3);
    });
    let mut floating = spikes(&format!(
        "burst = 1\nposition = [0, 2, 0]\nsize = 4\nlit = false
        modifier = [{{ kind = 'spin', rate = 200 }}]\n{STICKY_FLOOR}"
    ));
    floating.simulate(0.1).unwrap();
    let before = floating.picture();
    floating.simulate(0.4).unwrap();
    assert!(floating.picture().difference(&before) > 0.3);
}

#[test]
fn spin_turns_a_sprite_from_its_velocity() {
    let mut rig = Rig::new(&format!(
        "{FLAT_CAMERA}[[emitter]]\nburst = 1\nsize = {{ width = 4, height = 2 }}\nsprite.shape = 'square'\nstretch = 0
        facing = 'velocity'\nvelocity.speed = 0.001\nmodifier = [{{ kind = 'spin', angle = 90 }}]"
    ));
    rig.step();
    assert_eq!(rig.picture().extent(0), [40, 20]);
}
