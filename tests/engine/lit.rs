//! Sprites that take light, against the closed form of what each pixel should get.

use glam::{Vec2, Vec3};
use image::{ImageFormat, Rgba, RgbaImage};
use lutin::{DrawPath, Effect, ErrorKind, Lighting, PointLight, Simulation};

use crate::rig::*;

/// A white square of 60 pixels, in the middle of the picture.
fn square(lighting: &str, keys: &str) -> String {
    format!("{FLAT_CAMERA}lighting = {{ {lighting} }}\n[[emitter]]\nburst = 1\nsize = 6\nlit = true\n{keys}\n")
}

const PIXELS: [[usize; 2]; 4] = [[50, 50], [30, 50], [70, 44], [55, 75]];

fn ball_normal([x, y]: [usize; 2]) -> Vec3 {
    let at = Vec2::new(x as f32 - 49.5, 49.5 - y as f32) / 30.0;
    at.extend((1.0 - at.length_squared()).sqrt())
}

/// What a surface takes of a light from `toward`, seen along -Z. Henyey and Greenstein's g is a half.
fn taken(normal: Vec3, toward: Vec3, forward_scattering: f32) -> f32 {
    0.5 + 0.5 * normal.dot(toward) + forward_scattering * (0.25 / (1.25 + toward.z)).powf(1.5)
}

#[test]
fn a_sprite_is_shaded_as_a_ball_and_glows_against_the_light() {
    let keys = "forward_scattering = 0.8\nsprite.shape = 'square'\nmodifier = [{ kind = 'spin', angle = 25 }]";
    let mut rig = Rig::new(&square("ambient = [0, 0.1, 0.4], sun = [0.5, 0.3, 0]", keys));
    for sun in [Vec3::Z, Vec3::NEG_Z, Vec3::new(0.6, 0.8, 0.0), Vec3::new(-0.6, 0.0, -0.8)] {
        rig.edit("lighting.sun_direction", Vec::from(sun.as_dvec3().to_array()));
        let picture = rig.picture();
        for [x, y] in PIXELS {
            let normal = ball_normal([x, y]);
            let ambient = Vec3::new(0.0, 0.1, 0.4) * (0.7 + 0.3 * normal.y);
            near3(picture.at(x, y), ambient + Vec3::new(0.5, 0.3, 0.0) * taken(normal, sun, 0.8), 0.008);
        }
    }
}

#[test]
fn a_normal_map_turns_with_its_sprite() {
    let read = |name: &str| {
        let sprite = "sprite = { texture = 'white.png', normal_map = 'normals.png' }";
        let keys = format!("blend = 'additive'\nforward_scattering = 0\n{sprite}\nmodifier = [{{ kind = 'spin' }}]");
        let texel = |x: u32, _| match name {
            // The left half faces right and the right half up, each at 37 degrees.
            "normals.png" => Rgba(if x < 8 { [204, 128, 230, 255] } else { [128, 204, 230, 255] }),
            "white.png" => Rgba([255; 4]),
            _ => Rgba([0; 4]),
        };
        let mut png = std::io::Cursor::new(Vec::new());
        RgbaImage::from_fn(16, 16, texel).write_to(&mut png, ImageFormat::Png).unwrap();
        let text = square("ambient = [0, 0, 0], sun = [1, 1, 1], sun_direction = [1, 0, 0]", &keys);
        Ok(if name.ends_with("png") { png.into_inner() } else { format!("format = 1\n{text}").into() })
    };
    let mut rig = Rig::with(&Effect::load_from("a.toml", read).unwrap(), settings(|_| ()));
    // A quarter turn puts the left half at the bottom, facing up, and the right half at the top, facing left.
    for (angle, places, expected) in [(0, [[35, 50], [65, 50]], [0.8, 0.5]), (90, [[50, 65], [50, 35]], [0.5, 0.2])] {
        rig.edit("emitter.0.modifier.0.angle", angle);
        let picture = rig.picture();
        places.into_iter().zip(expected).for_each(|([x, y], light)| near(picture.at(x, y).x, light, 0.01));
    }
}

#[test]
fn a_hosts_sun_and_lights_fall_on_sprites_and_scenery_beside_particle_lights() {
    let others = "[[emitter]]\nburst = 1\nposition = [-9, 0, 0]\ncolor = [0, 0, 1]\nlight = { power = 60, samples = 1 }
        [[solid]]\nkind = 'box'\ncenter = [4.5, 4.5, -0.5]\nsurface.color = [1, 1, 1]";
    let keys = format!("forward_scattering = 0\nsprite.shape = 'square'\n{others}");
    let mut rig = Rig::new(&square("ambient = [0, 0, 0], sun = [0, 0, 0]", &keys));
    let (own, before) = (rig.world().lighting(), rig.picture());
    let mut lighting = own.clone();
    (lighting.sun, lighting.sun_direction) = ([0.5, 0.0, 0.0], [0.0, 0.0, 7.0]);
    lighting.lights.push(PointLight::new([4.5, 4.5, 4.0], [0.0, 12.0, 0.0]));
    rig.world_mut().set_lighting(Some(lighting.clone())).unwrap();

    let picture = rig.picture();
    // A light is spread over the sprite's radius, which is 3.
    let from_point = |normal: Vec3, position: Vec3| {
        let square = position.length_squared() + 9.01;
        taken(normal, position / square.sqrt(), 0.0) / square
    };
    for [x, y] in PIXELS {
        let normal = ball_normal([x, y]);
        let points = [12.0 * from_point(normal, Vec3::new(4.5, 4.5, 4.0)), 60.0 * from_point(normal, -9.0 * Vec3::X)];
        near3(picture.at(x, y), [0.5 * taken(normal, Vec3::Z, 0.0), points[0], points[1]], 0.008);
    }
    near3(picture.at(95, 5), [0.5, 12.0 / 16.0, 0.0], 0.008);

    type Mistake = fn(&mut Lighting);
    let mistakes: [(Mistake, &str); 5] = [
        (|it| it.sun_direction = [0.0; 3], "direction"),
        (|it| it.ambient[1] = -1.0, "colour"),
        (|it| it.lights[0].position[0] = f32::NAN, "position"),
        (|it| it.shadow_radius = 0.0, "radius"),
        (|it| it.lights = vec![it.lights[0]; 65], "at most 64"),
    ];
    for (mistake, cause) in mistakes {
        let mut wrong = lighting.clone();
        mistake(&mut wrong);
        let error = rig.world_mut().set_lighting(Some(wrong)).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(cause), "{error}");
        assert_eq!(rig.world().lighting(), lighting);
    }
    rig.world_mut().set_lighting(None).unwrap();
    assert!(rig.world().lighting() == own && rig.picture() == before);
}

#[test]
fn every_path_draws_lit_and_unlit_sprites_of_one_list_alike() {
    let cloud = "burst = 40\nshape = { kind = 'sphere', radius = 3 }\nsize = 2\nalpha = 0.7";
    let mut rig = Rig::new(&format!(
        "{FLAT_CAMERA}[[emitter]]\n{cloud}\nshadows = true
        sprite = {{ texture = 'builtin:smoke', normal_map = 'builtin:smoke-normals' }}
        [[emitter]]\n{cloud}\nlit = true
        [[emitter]]\nburst = 1\nposition = [4.5, 4.5, 0]\nsize = 1\ncolor = [0.25, 0.5, 1]"
    ));
    rig.change(|it| it.draw = DrawPath::Pulled);
    let expected = rig.picture();
    near3(expected.at(95, 5), [0.25, 0.5, 1.0], 0.005);
    for path in rig.paths() {
        rig.change(|it| it.draw = path);
        expected.assert_matches_computed(&rig.picture(), &rig.gpu, &path.to_string());
    }
    rig.change(|it| (it.draw, it.simulation) = (DrawPath::Pulled, Simulation::Cpu));
    assert!(expected.difference(&rig.picture()) < 0.005);
}

#[test]
fn particle_light_is_steady_and_whole_when_particles_outnumber_its_samples() {
    let floor = |samples| {
        let mut rig = Rig::new(&format!(
            "camera = {{ position = [0, 6, 0.01] }}\nlighting = {{ ambient = [0, 0, 0], sun = [0, 0, 0] }}
            solid = [{{ kind = 'plane', surface.color = [1, 1, 1] }}]
            [[emitter]]\nrate = 100\nlifetime = 2\nposition = [0, 0.5, 0]\nshape = {{ kind = 'disc', radius = 2 }}
            size = 0\nlight = {{ power = 0.5, samples = {samples} }}"
        ));
        rig.simulate(3.0).unwrap();
        Vec::from_iter((0..40).map(|_| {
            rig.step();
            rig.picture()
        }))
    };
    let (sampled, all) = (floor(64), floor(256));
    let changes = Vec::from_iter(sampled.windows(2).map(|pair| pair[0].difference(&pair[1])));
    assert!(mean(changes.clone()) < 0.05 && changes.iter().all(|&change| change < 0.1), "{changes:?}");
    let light = |pictures: &[LinearImage]| mean(pictures.iter().map(|picture| picture.total().x));
    near(light(&sampled) / light(&all), 1.0, 0.08);
}
