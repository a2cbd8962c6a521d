//! Ribbons behind particles, measured in pictures.

use crate::rig::*;

/// One particle that crosses the picture at 80 pixels a second, from pixel 10 to pixel 90.
fn comet(keys: &str, trail: &str) -> String {
    format!(
        "{FLAT_CAMERA}[[emitter]]
        lifetime = 1
        position = [-4, 0, 0]
        velocity = {{ direction = [1, 0, 0], speed = 8 }}
        size = 1
        trail = {{ duration = 0.5, {trail} }}
        {keys}"
    )
}

#[test]
fn a_trail_tapers_fades_and_never_joins_the_dead_to_the_reborn() {
    each_way(&comet("population = 1", "points = 11"), &RATES, |rig| {
        rig.simulate(13.0 / 15.0).unwrap();
        let picture = rig.picture();
        let column = |x| (0..100).filter(|&y| picture.at(x, y).x > 0.001).count();
        // Alpha is the square of the share of the duration that is left, and the trail ends at pixel 39.3.
        near(picture.at(69, 50).x, 0.75f32.powi(2), 0.04);
        near(picture.at(49, 50).x, 0.25f32.powi(2), 0.02);
        assert!(column(69) > column(49) && column(38) == 0);

        rig.simulate(0.25).unwrap();
        let lit = rig.picture().lit(0, 0.0);
        assert!(lit.iter().any(|&[x, _]| x < 14) && lit.iter().all(|&[x, _]| (9..=26).contains(&x)));
    });
}

#[test]
fn a_trail_that_outlives_its_particle_runs_out_over_its_duration() {
    let by_bounce = "lifetime = 2\ncollision = { die_after = 1 }
        modifier = [{ kind = 'alpha_over_life', curve = [[0.6, 1], [0.7, 0]] }]
        [[collider]]\nkind = 'plane'\npoint = [4, 0, 0]\nnormal = [-1, 0, 0]";
    let texts = [
        comet("burst = 1", "outlive = true"),
        comet("population = 1", "outlive = true"),
        comet("burst = 1", "outlive = true").replace("lifetime = 1", "") + "\n" + by_bounce,
    ];
    for (text, alive) in texts.iter().zip([0, 1, 0]) {
        each_way(text, &RATES, |rig| {
            // It died at pixel 90, so 0.2 s later the trail runs from there back to pixel 66.
            assert_eq!(rig.after(1.2).len(), alive);
            let picture = rig.picture();
            near(picture.at(85, 50).x, (19.5f32 / 40.0).powi(2), 0.02);
            near(picture.at(75, 50).x, (9.5f32 / 40.0).powi(2), 0.02);
            assert!(picture.lit(0, 0.0).iter().all(|&[x, _]| x < 35 || (65..=90).contains(&x)));

            rig.simulate(0.31).unwrap();
            assert!(rig.picture().lit(0, 0.0).iter().all(|&[x, _]| x < 60));
            rig.restart().unwrap();
            assert!(rig.picture().lit(0, 0.0).iter().all(|&[x, _]| x < 20));
        });
    }
    let mut without = Rig::new(&comet("burst = 1", ""));
    without.simulate(1.02).unwrap();
    assert_eq!(without.picture().lit(0, 0.0).len(), 0);
}

#[test]
fn a_texture_is_stretched_or_tiled_and_a_gradient_runs_from_head_to_tail() {
    let read = |name: &str| {
        // Its right half is red, and its top half green.
        let texel = |x, y| image::Rgba([if x < 16 { 0 } else { 255 }, if y < 16 { 255 } else { 0 }, 255, 255]);
        let mut png = std::io::Cursor::new(Vec::new());
        image::RgbaImage::from_fn(32, 32, texel).write_to(&mut png, image::ImageFormat::Png).unwrap();
        let trail = "texture = 'a.png', taper = false, gradient = [[1, 1, 1], [1, 1, 0]]";
        Ok(if name == "a.png" { png.into_inner() } else { format!("format = 1\n{}", comet("burst = 1", trail)).into() })
    };
    let mut rig = Rig::with(&lutin::Effect::load_from("a.toml", read).unwrap(), settings(|_| ()));
    // The head is at pixel 42 and the tail still at 10. Later they are at 82 and 42.
    for (seconds, head, length) in [(0.4, 42, 32), (0.5, 82, 40)] {
        rig.simulate(seconds).unwrap();
        let picture = rig.picture();
        for behind in [8, length - 8] {
            let (red, blue) = (f32::from(2 * behind < length), 1.0 - (behind as f32 - 0.5) / length as f32);
            near3(picture.at(head - behind, 46), [red, 1.0, blue], 0.02);
            near3(picture.at(head - behind, 53), [red, 0.0, blue], 0.02);
        }
    }
    rig.edit("emitter.0.trail.tile", 1.2);
    let picture = rig.picture();
    for (behind, red) in [(9, 0.0), (15, 1.0), (21, 0.0), (27, 1.0), (33, 0.0), (38, 1.0)] {
        near(picture.at(82 - behind, 46).x, red, 0.02);
    }
    // At every moment between two of its points, it ends square and 40 pixels behind its head.
    rig.edit("emitter.0.trail.gradient", vec!["#fff"]);
    for head in [83, 84, 85, 86] {
        rig.advance(1.0 / 80.0);
        let picture = rig.picture();
        assert!((0..head - 40).all(|x| picture.at(x, 50).z == 0.0) && picture.at(head - 40, 46).z > 0.98, "{head}");
    }
}

#[test]
fn every_one_of_many_trails_runs_out() {
    // Each life is a short stroke on a row of its own, and four rows' worth of deaths fall within the duration.
    let text = format!(
        "{FLAT_CAMERA}[[emitter]]
        rate = 10
        lifetime = 0.2
        position = [0, -4.5, 0]
        path = {{ points = [[0, 0, 0], [0, 30, 0]], period = 6, smooth = false }}
        velocity = {{ direction = [1, 0, 0], speed = 10 }}
        size = 0.4
        trail = {{ duration = 0.5, outlive = true }}"
    );
    each_way(&text, &[60.0], |rig| {
        assert_eq!(rig.after(0.9).len(), 2);
        let picture = rig.picture();
        // Birth k is on the row at pixel 90 - 10 k, and passes pixel 65 at 0.2 + k / 10 seconds.
        for k in 0..7 {
            let left = ((0.205 + k as f32 / 10.0 - 0.4) / 0.5).max(0.0);
            near(picture.at(65, 90 - 10 * k).x, left * left, 0.07 * left + 0.01);
        }
    });
}

#[test]
fn a_trail_is_clipped_at_the_camera_and_not_dropped() {
    let text = "[[emitter]]
        burst = 1
        position = [0.3, -0.2, -2]
        velocity = { direction = [0, 0, 1], speed = 10 }
        trail = { duration = 1 }";
    let mut rig = Rig::new(text);
    // The head passes the camera at 0.7 s, and has left the picture long before.
    rig.simulate(0.69).unwrap();
    let before = rig.picture();
    rig.simulate(0.02).unwrap();
    let after = rig.picture();
    assert!(before.lit(0, 0.01).len() > 100);
    assert!(before.difference(&after) < 0.1, "{}", before.difference(&after));
}

#[test]
fn sprites_and_trails_fade_near_the_camera() {
    let square = |z: f32, fade: &str| {
        let keys = format!("burst = 1\nsize = 2\nsprite = {{ shape = 'square' }}\nposition = [0, 0, {z}]");
        Rig::new(&format!("{FLAT_CAMERA}[[emitter]]\n{keys}\nblend = 'additive'\nnear_fade = {fade}"))
    };
    for (z, fade, alpha) in [(4.0, "4", 0.25), (0.0, "4", 1.0), (2.0, "[2, 4]", 0.5), (3.5, "[2, 4]", 0.0)] {
        let mut rig = square(z, fade);
        near(rig.picture().at(50, 50).x, alpha, 0.005);
        assert_eq!(rig.report().rasterized, u64::from(alpha > 0.0));
    }
    let mut rig = Rig::new(&comet("burst = 1\nnear_fade = 10", ""));
    rig.simulate(13.0 / 15.0).unwrap();
    near(rig.picture().at(69, 50).x, 0.5 * 0.75f32.powi(2), 0.02);
}

const PLAIN_RIBBON: &str = "taper = false, gradient = ['#fff', '#fff']";

#[test]
fn a_young_trail_has_its_full_width_from_its_birthplace() {
    let text = comet("burst = 1", PLAIN_RIBBON).replace("duration = 0.5", "duration = 4");
    each_way(&text, &RATES, |rig| {
        for seconds in [0.2, 0.6] {
            rig.simulate(seconds).unwrap();
            let picture = rig.picture();
            let light_in = |x| (0..100).map(|y| picture.at(x, y).x).sum::<f32>();
            // Its profile is a parabola, which fills two thirds of its 10 pixels.
            [10, 12, 15, 19].into_iter().for_each(|x| near(light_in(x), 20.0 / 3.0, 0.2));
            assert_eq!(light_in(9), 0.0);
        }
    });
}

#[test]
fn a_trail_follows_each_bounce_to_the_surface_and_no_further() {
    for (gravity, start) in [(0f32, 0.05f32), (0.0, 2.0), (20.0, 3.0)] {
        let text = format!(
            "{FLAT_CAMERA}collider = [{{ kind = 'plane', restitution = 1, friction = 0 }}]
            [[emitter]]\nburst = 1\nposition = [-4, {start}, 0]\nsize = 0.2\ntrail = {{ duration = 2, {PLAIN_RIBBON} }}
            velocity = {{ direction = [1, -1, 0], speed = {} }}
            modifier = [{{ kind = 'gravity', acceleration = [0, -{gravity}, 0] }}]",
            50f32.sqrt()
        );
        // It leaves at 5 metres a second along each axis.
        let fall_time = 2.0 * start / (5.0 + (25.0 + 2.0 * gravity * start).sqrt());
        let impact = (10.0 + 50.0 * fall_time) as usize;
        each_way(&text, &RATES, |rig| {
            rig.simulate(0.8).unwrap();
            let lit = rig.picture().lit(0, 0.2);
            assert!(lit.iter().any(|&[x, y]| x.abs_diff(impact) <= 1 && y >= 49), "{impact}");
            assert!(lit.iter().all(|&[x, y]| y <= 50 && (y < 47 || x.abs_diff(impact) <= 5)), "{impact}");
        });
    }
}
