//! Shadows, against the Beer-Lambert law, and their steadiness.

use lutin::{Instance, Lab, Verdict};

use crate::rig::*;

/// A white wall fills the picture. The sun is at 45 degrees, so the shadow of a point at [x, y, z] falls on [x - z, y].
fn wall(emitters: &str) -> String {
    format!(
        "{FLAT_CAMERA}[lighting]
        ambient = [0, 0, 0]
        sun = [1.414214, 1.414214, 1.414214]
        sun_direction = [1, 0, 1]
        shadow_center = [5, 0, 5]
        shadow_radius = 12
        {emitters}
        [[solid]]
        kind = 'box'
        center = [0, 0, -0.5]
        size = [12, 12, 1]
        surface.color = [1, 1, 1]"
    )
}

/// It is out of the picture, and its shadow is in the middle.
const CASTER: &str = "[[emitter]]\nshadows = true\nlit = false\nposition = [9, 0, 9]";

fn mean_in_middle(picture: &LinearImage) -> f32 {
    mean((40..60).flat_map(|y| (40..60).map(move |x| picture.at(x, y).x)))
}

#[test]
fn a_uniform_slab_lets_through_what_the_beer_lambert_law_says() {
    // It faces the sun, and has 100,000 / (8 x 8 x 2) particles in a cubic metre.
    let slab =
        "burst = 100_000\nrotation = [0, 45, 0]\nshape = { kind = 'box', size = [8, 8, 2] }\nsprite.shape = 'square'";
    let mut rig = Rig::new(&wall(&format!("{CASTER}\n{slab}")));
    for (size, alpha) in [(0.01, 1.0), (0.03, 0.5), (0.04, 1.0), (0.9, 0.001)] {
        rig.edit("emitter.0.size", size);
        rig.edit("emitter.0.alpha", alpha);
        let density = 100_000.0 / 128.0 * size * size * alpha;
        let expected = (-density * 2.0_f64).exp() as f32;
        near(mean_in_middle(&rig.picture()), expected, 0.03 * expected);
    }
}

#[test]
fn a_cloud_darkens_with_depth_and_the_scenery_shades_it() {
    // The sun is to the right. The fog runs from x = 4 to -4, and is too fine to be seen.
    let text = format!(
        "{FLAT_CAMERA}lighting = {{ ambient = [0, 0, 0], sun = [2, 2, 2], sun_direction = [1, 0, 0], shadow_radius = 6 }}
        [[emitter]]
        burst = 200_000
        shape = {{ kind = 'box', size = [8, 2, 2] }}
        size = 0.005
        color = [0, 0, 0]
        near_fade = [99, 100]
        shadows = true
        sprite.shape = 'square'
        [[emitter]]
        name = 'probe'
        burst = 1
        size = 0.18
        lit = true
        forward_scattering = 0
        sprite.shape = 'square'
        [[solid]]
        kind = 'box'
        center = [2, 3, 0]
        size = [0.5, 2, 2]"
    );
    let mut rig = Rig::new(&text);
    let mut light_at = |x: f32, y: f32| {
        rig.move_emitter("probe", [x + 0.05, y - 0.05, 0.0]).unwrap();
        rig.restart().unwrap();
        rig.picture().at((50.0 + 10.0 * x) as usize, (50.0 - 10.0 * y) as usize).x
    };
    let density = 200_000.0 / 32.0 * 0.005 * 0.005;
    for x in [4.5_f32, 3.0, 0.0, -3.0] {
        let expected = (-density * (3.95 - x).max(0.0)).exp();
        near(light_at(x, 0.0), expected, 0.04 * expected);
    }
    near(light_at(3.0, 3.0), 1.0, 0.01);
    near(light_at(0.0, 3.0), 0.0, 0.01);
}

#[test]
fn a_shadow_slides_smoothly_with_its_particle_and_ignores_the_camera() {
    let mut rig = Rig::new(&wall(&format!("{CASTER}\nburst = 1\nsize = 2\nalpha = 0.4\nvelocity.speed = 1")));
    let darkest = |picture: &LinearImage| picture.pixels.iter().map(|it| it.x).fold(1.0, f32::min);
    let first = rig.picture();
    assert!(darkest(&first) < 0.6);
    // A cell is 0.375 wide, so this crosses one in twelve frames.
    for _ in 0..12 {
        rig.advance(1.0 / 32.0);
        let picture = rig.picture();
        near(darkest(&picture), darkest(&first), 0.015);
        near((10_000.0 - picture.total().x) / (10_000.0 - first.total().x), 1.0, 0.02);
    }

    rig.edit("emitter.0.size", 0.375);
    rig.edit("emitter.0.alpha", 1);
    let blocked = [(); 12].map(|()| {
        rig.advance(1.0 / 32.0);
        10_000.0 - rig.picture().total().x
    });
    assert!(blocked[0] > 10.0 && blocked.iter().all(|it| (it / blocked[0] - 1.0).abs() < 0.1), "{blocked:?}");
    rig.edit("emitter.0.size", 2);
    rig.edit("emitter.0.alpha", 0.4);

    // Both the camera and a region that follows it move, by whole pixels but not by whole cells.
    let before = rig.picture();
    let (mut camera, mut lighting) = (rig.camera(), rig.world().lighting());
    (camera.position[1], camera.target[1], lighting.shadow_center) = (0.5, 0.5, [5.3, 0.5, 4.1]);
    rig.set_camera(camera);
    rig.world_mut().set_lighting(Some(lighting)).unwrap();
    let after = rig.picture();
    for (x, y) in (20..80).flat_map(|x| (20..80).map(move |y| (x, y))) {
        near(after.at(x, y + 5).x, before.at(x, y).x, 0.01);
    }
}

#[test]
fn a_mesh_just_beneath_a_roof_is_in_its_shadow_and_never_in_its_own() {
    let mut rig = Rig::new(&format!(
        "{FLAT_CAMERA}lighting = {{ ambient = [0, 0, 0], sun = [1, 1, 1], sun_direction = [0, 1, 0], shadow_radius = 20 }}
        [[emitter]]\nburst = 1\nsize = 2\nshadows = true\nsprite.shape = 'sphere'
        [[solid]]\nkind = 'box'\ncenter = [9, 1.3, 0]\nsize = [4, 0.1, 4]"
    ));
    near(rig.picture().at(50, 42).x, 0.75, 0.03);
    rig.edit("solid.0.center", vec![0.0, 1.3, 0.0]);
    near(rig.picture().at(50, 42).x, 0.0, 0.005);
}

#[test]
fn a_million_in_one_cell_stay_opaque_and_give_the_same_bytes() {
    let mut rig = Rig::new(&wall(&format!("{CASTER}\nburst = 1_000_000\nsize = 0.3\nsort = false")));
    let first = rig.picture();
    assert!(first.at(50, 50).x < 0.002 && first.at(10, 10).x > 0.99 && first == rig.picture());
}

#[test]
fn an_instance_out_of_view_casts_its_shadow_and_a_hosts_lights_have_their_barriers() {
    let stage = effect(&wall("[[emitter]]\ncapacity = 1"));
    let puff = effect("[[emitter]]\nburst = 9\nsize = 2\nshadows = true");
    let prepare = |world: &mut lutin::World| {
        let (puff, mut instance) = (world.load(&puff, 2)?, Instance::at([9.0, 0.0, 9.0]));
        instance.radius = Some(1.0);
        let mut lighting = world.lighting();
        lighting.lights.push(lutin::PointLight::new([0.0; 3], [0.0; 3]));
        world.spawn(puff, instance).and(world.set_lighting(Some(lighting)))
    };
    let mut rig = Rig::with(&stage, settings(|_| ()));
    prepare(rig.world_mut()).unwrap();
    rig.step();
    assert!(rig.picture().at(50, 50).x < 0.01);

    let mut lab = Lab::with_world(&rig.gpu, &stage, settings(|_| ()), prepare).unwrap();
    lab.check().unwrap();
    let ids = lab
        .barriers()
        .iter()
        .map(|barrier| barrier.id.clone())
        .filter(|id| id.ends_with(":lights"))
        .collect::<Vec<_>>();
    assert!(ids.len() >= 3, "{ids:?}");
    ids.iter().for_each(|id| assert_ne!(lab.drop_barrier(id).unwrap(), Verdict::Unexplained, "{id}"));
}

#[test]
fn the_shadow_map_is_drawn_again_only_when_the_sun_or_the_scenery_has_changed() {
    let post = "[[solid]]\nkind = 'box'\ncenter = [2, 0, 2]";
    let mut rig = Rig::new(&wall(&format!("{CASTER}\nburst = 1\n{post}")));
    let draws_map = |rig: &mut Rig| rig.report().plan.stages.iter().any(|node| &*node.name == "shadow-map");
    assert!(draws_map(&mut rig) && !draws_map(&mut rig));

    let edits = [("solid.0.center", [2.0, 3.0, 2.0]), ("lighting.sun_direction", [1.0, 0.5, 1.0])];
    for (key, value) in edits {
        let before = rig.render().unwrap();
        rig.edit(key, value);
        assert!(draws_map(&mut rig) && !draws_map(&mut rig), "{key}");
        let (kept, fresh) = (rig.render().unwrap(), Rig::with(rig.effect(), rig.settings()).render().unwrap());
        assert!(kept == fresh && kept != before, "{key}");
    }
}

#[test]
fn a_shadow_is_the_same_whatever_the_size_of_each_particles_team() {
    let cloud = "burst = 40\nsize = [0.1, 6]\nalpha = 0.2\nshape = { kind = 'sphere', radius = 3 }";
    let mut rig = Rig::new(&wall(&format!("{CASTER}\n{cloud}\nsort = false\ncapacity = 40000")));
    let alone = rig.picture();
    assert!(mean_in_middle(&alone) < 0.9);
    for capacity in [20_000.0, 5000.0, 40.0] {
        rig.edit("emitter.0.capacity", capacity);
        assert!(rig.picture() == alone, "{capacity}");
    }
}

#[test]
fn a_long_particle_casts_a_long_shadow_that_blocks_its_area() {
    let bar = |size: &str, keys: &str| format!("sprite.shape = 'square'\nsize = {size}\n{keys}");
    let (wide, tall) = ("{ width = 6, height = 0.2 }", "{ width = 0.2, height = 6 }");
    let moving = "facing = 'velocity'\nstretch = 58\nvelocity.speed = 0.1";
    // The sun sees lengths along X at 45 degrees, and the wall stretches all that it sees by as much.
    for (keys, length, direction) in [
        (bar(wide, ""), 60.0, 0.0),
        (bar(tall, ""), 60.0, 90.0),
        (bar(tall, "facing = 'axis'"), 60.0, 90.0),
        (bar("0.2", moving), 60.0, 90.0),
        (bar(wide, "modifier = [{ kind = 'spin', angle = 40 }]"), 60.0, 40.0),
        (bar(wide, "modifier = [{ kind = 'spin', angle = 120 }]"), 60.0, 120.0),
    ] {
        let mut rig = Rig::new(&wall(&format!("shadow_resolution = 128\n{CASTER}\nburst = 1\nalpha = 0.2\n{keys}")));
        rig.step();
        let picture = rig.picture();
        let along = glam::Vec2::from_angle(f32::to_radians(direction));
        let shade =
            |i: usize| (glam::Vec2::new((i % 100) as f32, 99.0 - (i / 100) as f32) - 49.5, 1.0 - picture.pixels[i].x);
        let total: f32 = (0..10_000).map(|i| shade(i).1).sum();
        let spread = |axis: glam::Vec2| {
            (0..10_000).map(shade).map(|(at, dark)| at.dot(axis).powi(2) * dark).sum::<f32>() / total
        };
        // An even bar has a variance of a twelfth of its length squared.
        near((12.0 * spread(along)).sqrt(), length, 6.0);
        assert!(spread(along.perp()) < 10.0, "{keys}");
        let area = 60.0 * 2.0 * (1.0 + along.y * along.y).sqrt();
        near(total, 0.2 * area, 0.04 * area);
    }
}
