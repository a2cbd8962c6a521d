//! Births along normals, sprites that lie flat, pivots and erosion.

use glam::{Quat, Vec3};
use lutin::Instance;

use crate::rig::*;

const SQUARE: &str = "[[emitter]]\nburst = 1\nsprite.shape = 'square'\n";

#[test]
fn births_leave_along_the_normal_of_each_shape() {
    type Normal = fn(Vec3) -> Vec3;
    let shapes: [(&str, Normal, f32); 4] = [
        ("kind = 'sphere', surface = true", |at| at, 1e-4),
        ("kind = 'box', surface = true", |at| at.map(|it| if it.abs() > 0.49999 { it } else { 0.0 }), 1e-4),
        (
            "kind = 'cone', radius = 3, height = 4, surface = true",
            |at| 4.0 * at.with_y(0.0).normalize() - 3.0 * Vec3::Y,
            1e-2,
        ),
        ("kind = 'mesh', file = 'builtin:torus'", |at| at - 0.7 * at.with_y(0.0).normalize(), 0.02),
    ];
    let turn = Quat::from_rotation_z(30f32.to_radians());
    for (shape, normal, within) in shapes {
        let keys = "burst = 200\nrotation = [0, 0, 30]\nvelocity = { speed = 2, align = true }";
        each_way(&format!("[[emitter]]\nshape = {{ {shape} }}\n{keys}"), &[60.0], |rig| {
            let particles = rig.after(0.0);
            assert_eq!(particles.len(), 200);
            for it in &particles {
                near3(velocity(it) / 2.0, turn * normal(turn.inverse() * position(it)).normalize(), within);
            }
        });
    }
}

#[test]
fn children_leave_along_the_normal_of_an_impact() {
    let text = "collider = [{ kind = 'sphere', radius = 2 }]
        [[emitter]]
        name = 'rain'
        burst = 40
        position = [0, 3, 0]
        shape = { kind = 'disc', radius = 1.5 }
        velocity = { direction = [0, -1, 0], speed = 10 }
        collision.die_after = 1
        [[emitter]]
        name = 'splash'
        parent = { emitter = 'rain', on = 'impact', align = true }
        position = [0, 0.5, 0]
        velocity.speed = 3";
    let check = |particles: Vec<lutin::Particle>| {
        assert_eq!(particles.len(), 40);
        particles.iter().for_each(|it| near3(position(it), velocity(it) / 3.0 * (2.5 + 3.0 * it.age), 2e-3));
        assert!(particles.iter().any(|it| it.velocity[1] < 2.4));
    };
    for trigger in ["impact", "death"] {
        each_way(&text.replace("impact", trigger), &RATES, |rig| check(rig.after(0.4)));
    }
    let mut rig = Rig::empty();
    let (handle, mut instance) = (rig.world_mut().load(&effect(text), 2).unwrap(), Instance::at([0.0; 3]));
    instance.rotation = Quat::from_rotation_x(1.0).into();
    rig.world_mut().spawn(handle, instance).unwrap();
    check(rig.after(0.4));
}

#[test]
fn a_flat_sprite_is_foreshortened_as_its_plane_is_on_every_path() {
    // The plane leans 60 degrees away from the camera. A sprite that faces the camera shares its list.
    let text = format!(
        "{FLAT_CAMERA}[[emitter]]\nburst = 1\nsize = 6\nfacing = 'plane'\naxis = [0, 0.866, 0.5]\nsprite.texture = 'a.png'
        {SQUARE}position = [0, 4, 0]\nsize = 1\ncolor = '#f00'"
    );
    let mut rig = Rig::with(&effect_with_files(&text, &[("a.png", &quarters_png())]), settings(|_| ()));
    on_each_path(&mut rig, |picture| {
        assert_eq!(picture.extent(2), [60, 30]);
        near3(picture.at(65, 42), [1.0, 1.0, 1.0], 0.01);
        near3(picture.at(35, 58), [0.0, 0.0, 1.0], 0.01);
        assert_eq!(picture.lit(0, 0.5).iter().filter(|&&[_, y]| y < 20).count(), 100);
    });
    // Stood upright, a quarter turn takes the texture's top left corner to the bottom left.
    rig.edit("emitter.0.rotation", [60, 0, 90]);
    on_each_path(&mut rig, |picture| {
        assert_eq!(picture.extent(2), [60, 60]);
        near3(picture.at(35, 65), [0.0, 1.0, 1.0], 0.01);
    });
}

#[test]
fn a_flat_sprite_turns_with_its_instance_and_spins_in_its_plane() {
    let text = format!("{SQUARE}size = {{ width = 6, height = 2 }}\nfacing = 'plane'\naxis = [0, 0, 1]");
    let spun = format!("{text}\nmodifier = [{{ kind = 'spin', angle = 90 }}]");
    for (text, extent) in [(text, [30, 20]), (spun, [10, 60])] {
        let mut rig = Rig::empty();
        let (handle, mut instance) = (rig.world_mut().load(&effect(&text), 1).unwrap(), Instance::at([0.0; 3]));
        instance.rotation = Quat::from_rotation_y(60f32.to_radians()).into();
        rig.world_mut().spawn(handle, instance).unwrap();
        rig.simulate(0.1).unwrap();
        assert_eq!(rig.picture().extent(0), extent);
    }
}

#[test]
fn a_sprite_on_a_surface_never_fights_with_it_and_is_hidden_by_what_stands_on_it() {
    let scene = |scenery: &str, camera: &str| {
        format!(
            "camera = {{ {camera} }}\nlighting = {{ ambient = '#000', sun = '#000' }}
            collider = [{{ kind = 'plane', normal = [0.13, 1, 0.21], extent = 900 {scenery} }}]
            [[emitter]]\nname = 'drop'\nburst = 1\nposition = [0, 1, 0]\nvelocity.speed = -9\ncollision.die_after = 1
            [[emitter]]\nparent.emitter = 'drop'\nfacing = 'surface'\nsize = 20\nsprite.shape = 'square'"
        )
    };
    // The last camera stands over the sprite, with its centre behind it.
    let cameras = [
        "position = [5, 20, 9]",
        "position = [0, 0, 30]",
        "position = [0, 90, 300], fov = 9",
        "position = [9, 9, 9], projection = 'orthographic'",
        "position = [0, 1, -1], target = [0, 0.5, -3]",
    ];
    let mut rig = Rig::empty();
    let mut area = |text: String| {
        rig.load(&effect(&text));
        rig.simulate(0.2).unwrap();
        rig.picture().lit(0, 0.5).len()
    };
    for camera in cameras {
        let alone = area(scene("", camera));
        assert!(alone > 100, "{camera}: {alone}");
        assert_eq!(area(scene(", surface = {}", camera)), alone, "{camera}");
    }
    let with_ball = scene("", cameras[0]) + "\n[[solid]]\nkind = 'sphere'\ncenter = [0, 1, 0]";
    assert!(area(with_ball) + 50 < area(scene("", cameras[0])));
}

#[test]
fn the_pivot_stays_at_the_particle() {
    let spin = "modifier = [{ kind = 'spin', angle = 90 }]";
    let cases = [
        ("size = { width = 2, height = 4 }", [40, 10, 59, 49]),
        (&format!("size = {{ width = 2, height = 4 }}\n{spin}"), [10, 40, 49, 59]),
        ("size = { width = 20, height = 40 }\nfacing = 'pixels'", [40, 10, 59, 49]),
        ("size = 2\nfacing = 'axis'\naxis = [1, 0, 0]", [50, 40, 69, 59]),
        ("size = 2\nfacing = 'plane'\naxis = [0, 0, 1]\nrotation = [0, 0, 180]", [40, 50, 59, 69]),
    ];
    for (keys, expected) in cases {
        let mut rig = Rig::new(&format!("{FLAT_CAMERA}{SQUARE}blend = 'additive'\npivot = [0, -0.5]\n{keys}"));
        on_each_path(&mut rig, |picture| {
            let lit = picture.lit(0, 0.5);
            assert_eq!([lit[0], lit[lit.len() - 1]].concat(), expected, "{keys}");
        });
    }
    let mesh =
        "[[emitter]]\nburst = 1\nsize = 4\nlit = false\nsprite.mesh = 'builtin:toadstool'\nsprite.mesh_colors = false";
    let lit = Rig::new(&format!("{FLAT_CAMERA}{mesh}\npivot = [0, -0.5]")).picture().lit(0, 0.0);
    assert!(lit[0][1].abs_diff(10) <= 1 && lit[lit.len() - 1][1] == 49, "{:?}", (lit[0], lit.last()));
}

#[test]
fn a_falling_alpha_erodes_the_faintest_texels_first() {
    let ramp = png_of(|x, _| [255, 255, 255, 8 * x as u8 + 4]);
    let text = format!(
        "{FLAT_CAMERA}[[emitter]]\nburst = 1\nsize = 10\nlifetime = 1\nsprite = {{ texture = 'a.png', erode = 0.2 }}
        modifier = [{{ kind = 'alpha_over_life', curve = [1, 0] }}]"
    );
    let mut rig = Rig::with(&effect_with_files(&text, &[("a.png", &ramp)]), settings(|_| ()));
    for age in [0.0, 0.3, 0.6, 0.9] {
        rig.restart().unwrap();
        rig.simulate(age).unwrap();
        on_each_path(&mut rig, |picture| {
            for x in (5..96).step_by(10) {
                let alpha = (x as f32 + 0.5) / 100.0 * 256.0 / 255.0;
                near(picture.at(x, 50).x, alpha * ((alpha - 1.2 * age as f32) / 0.2 + 1.0).clamp(0.0, 1.0), 0.02);
            }
        });
    }
}
