//! Several samples in each pixel: edges get shades between their two sides, and nothing else changes.

use lutin::{DrawPath, Effect, ErrorKind, SampleCount};

use crate::rig::*;

fn multisampled(text: &str) -> Rig {
    Rig::with(&effect(&format!("{FLAT_CAMERA}{text}")), settings(|it| it.samples = SampleCount::Four))
}

/// The light that `text` draws with one sample and with four.
fn pictures(text: &str) -> [LinearImage; 2] {
    let mut rig = multisampled(text);
    rig.simulate(0.5).unwrap();
    [SampleCount::One, SampleCount::Four].map(|samples| {
        rig.change(|it| it.samples = samples);
        rig.picture()
    })
}

#[test]
fn an_edge_through_the_middle_of_pixels_leaves_them_half_lit() {
    // The square's left and right edges are at 44.5 and 55.5 pixels.
    let mut rig = multisampled("[[emitter]]\nburst = 1\nsize = 1.1\nsprite.shape = 'square'\nblend = 'opaque'");
    rig.step();
    for path in rig.paths() {
        rig.change(|it| it.draw = path);
        let picture = rig.picture();
        for (x, expected) in [(43, 0.0), (44, 0.5), (45, 1.0), (54, 1.0), (55, 0.5), (56, 0.0)] {
            near(picture.at(x, 50).x, expected, 0.01);
        }
        near(rig.report().fragments.unwrap_or(121) as f32, 121.0, 1.0);
    }
}

#[test]
fn small_sprites_and_thin_trails_keep_their_light() {
    let cloud = "[[emitter]]\nburst = 300\nshape = { kind = 'box', size = [8, 8, 1] }\nblend = 'additive'\n\
        color = [0.3, 0.3, 0.3]\nlifetime = 9\nvelocity = { spread = 180, speed = 1 }\n";
    for keys in ["size = 0.3", "size = 0.2\nsprite.shape = 'square'", "size = 0.2\ntrail = { duration = 0.4 }"] {
        let [one, four] = pictures(&format!("{cloud}{keys}")).map(|picture| picture.total().x);
        assert!(one > 50.0 && (0.9..1.2).contains(&(four / one)), "{keys}: {one} and {four}");
    }
}

#[test]
fn a_soft_particle_fades_as_before_and_leaves_no_outline_around_what_hides_it() {
    // A black slab hides the left of a white sheet. Its edge runs through the middle of the pixels at 50.
    let slab = "[[solid]]\nkind = 'box'\ncenter = [-2.45, 0, 1]\nsize = [5, 20, 0.1]\nsurface.color = [0, 0, 0]\n";
    // A black floor lies a quarter of the fading distance behind the sheet's lower half.
    let floor = "[[solid]]\nkind = 'box'\ncenter = [0, -5, -0.55]\nsize = [20, 10, 0.1]\nsurface.color = [0, 0, 0]\n";
    let sheet = "[[emitter]]\nburst = 1\nlifetime = 9\nsize = 8\nsprite.shape = 'square'\nsoft = 2\n";
    let [one, four] = pictures(&format!("{sheet}{slab}{floor}"));
    for (x, y, expected) in [(30, 30, 0.0), (70, 30, 1.0), (70, 70, 0.25)] {
        near(one.at(x, y).x, expected, 0.03);
        near(four.at(x, y).x, expected, 0.03);
    }
    near(four.at(50, 30).x, 0.5, 0.03);
    near(four.at(50, 70).x, 0.125, 0.03);
}

#[test]
fn particles_bounce_off_multisampled_depth() {
    let text = "[[emitter]]\nburst = 50\nlifetime = 9\nshape = { kind = 'box', size = [2, 2, 0] }\n\
        velocity = { direction = [0, 0, -1], speed = 3 }\n[[collider]]\nkind = 'depth'\n\
        [[solid]]\nkind = 'box'\ncenter = [0, 0, -1.5]\nsize = [6, 6, 1]";
    let particles = multisampled(text).after(0.6);
    assert!(particles.len() == 50 && particles.iter().all(|it| it.bounces == 1 && it.position[2] > -1.0));
}

#[test]
fn every_path_draws_a_scene_much_as_with_one_sample() {
    let mut fire = Effect::built_in("fire").unwrap();
    fire.set("emitter.1.half_resolution", true).unwrap();
    let mut rig = Rig::with(&fire, settings(|it| it.size = [192, 108]));
    rig.simulate(1.0).unwrap();
    let expected = rig.picture().in_blocks();
    for path in [DrawPath::Auto, DrawPath::Tiled, DrawPath::Compute] {
        rig.change(|it| (it.samples, it.draw) = (SampleCount::Four, path));
        let difference = expected.difference(&rig.picture().in_blocks());
        assert!(difference > 0.0 && difference < 0.1, "{path} differs by {difference}");
    }
}

#[test]
fn a_count_that_the_device_lacks_is_refused() {
    let mut rig = multisampled("[[emitter]]");
    let offered = rig.gpu.info().sample_counts.clone();
    for &samples in SampleCount::ALL {
        match rig.set_settings(settings(|it| it.samples = samples)) {
            Ok(()) => assert!(offered.contains(&samples) && rig.render().is_ok()),
            Err(error) => assert!(!offered.contains(&samples) && error.kind() == ErrorKind::Input, "{error}"),
        }
    }
}

#[test]
fn a_bright_edge_is_as_smooth_as_a_dim_one_under_every_curve() {
    for post in ["tonemap = 'none'", "tonemap = 'filmic'", "gradient = ['#000', '#fff']", "bloom.strength = 0"] {
        let mut rig = multisampled(&format!(
            "post.{post}\n[[emitter]]\nburst = 1\nsize = 1.1\nintensity = 200
            sprite.shape = 'square'\nblend = 'opaque'"
        ));
        rig.step();
        let picture = rig.picture();
        [(43, 0.0), (44, 0.5), (45, 1.0)].into_iter().for_each(|(x, light)| near(picture.at(x, 50).x, light, 0.02));
    }
}

#[test]
fn an_edge_in_front_of_half_resolution_sprites_stays_smooth() {
    let [full, half] = [false, true].map(|is_half| {
        let mut rig = multisampled(&format!(
            "solid = [{{ kind = 'box', size = [5, 5, 0.1], rotation = [0, 0, 10], surface.color = '#000' }}]
            [[emitter]]\nburst = 1\nposition = [0, 0, -2]\nsize = 30
            sprite.shape = 'square'\nhalf_resolution = {is_half}"
        ));
        rig.step();
        rig.picture()
    });
    assert!(full.pixels.iter().filter(|it| (0.1..0.9).contains(&it.x)).count() > 100);
    let differing = full.pixels.iter().zip(&half.pixels).filter(|(a, b)| (a.x - b.x).abs() > 0.05);
    assert!(differing.count() < 5);
}
