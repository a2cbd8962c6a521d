//! Sorting, blending and the draw paths.

use glam::Vec3;
use lutin::{DrawPath, Effect, Shading, Simulation};

use crate::rig::*;

fn square(keys: &str) -> String {
    format!("[[emitter]]\nburst = 1\nsprite = {{ shape = 'square' }}\n{keys}\n")
}

#[test]
fn alpha_emitters_sort_as_one_list_by_this_frames_camera() {
    let text =
        square("size = 4\nposition = [0, 0, 1]\ncolor = [1, 0, 0, 0.5]") + &square("size = 4\ncolor = [0, 1, 0, 0.5]");
    each_way(&format!("{FLAT_CAMERA}{text}"), &[60.0], |rig| {
        near3(rig.picture().at(50, 50), [0.5, 0.25, 0.0], 0.01);
        let mut camera = rig.camera();
        camera.position = [0.0, 0.0, -5.0];
        rig.set_camera(camera);
        near3(rig.picture().at(50, 50), [0.25, 0.5, 0.0], 0.01);
    });
}

#[test]
fn the_dump_is_far_to_near_with_ties_in_order_of_birth_and_the_unseen_included() {
    let cloud = "[[emitter]]\nrate = 5000\nvelocity = { spread = 180, speed = [0, 20] }\n";
    each_way(&format!("{cloud}{cloud}[[emitter]]\nname = 'still'\nrate = 300"), &[60.0], |rig| {
        let particles = rig.after(1.0);
        assert_eq!(particles.len(), 10_300);
        assert!(particles.is_sorted_by(|a, b| a.position[2] <= b.position[2] + 2e-6));
        assert!(of(&particles, "still").is_sorted_by_key(|it| it.id));
    });
}

#[test]
fn additive_adds_opaque_hides_and_neither_is_sorted() {
    let text = [
        square("size = 6\nblend = 'additive'\nposition = [0, 0, 1]\ncolor = [0.5, 0, 0, 0.5]"),
        square("size = 2\nblend = 'opaque'\ncolor = [0, 0.5, 0]"),
        square("size = 6\nblend = 'additive'\nposition = [0, 0, -1]\ncolor = [0, 0, 0.5]"),
    ];
    let mut rig = Rig::new(&format!("{FLAT_CAMERA}{}", text.concat()));
    let picture = rig.picture();
    near3(picture.at(50, 50), [0.25, 0.5, 0.0], 0.01);
    near3(picture.at(30, 50), [0.25, 0.0, 0.5], 0.01);
    assert!(rig.report().passes.iter().all(|pass| pass.name != "sort"));
}

#[test]
fn every_path_draws_the_same_picture_and_says_which_it_was() {
    let scenery = "[[solid]]\nkind = 'sphere'\nradius = 0.7\nsurface = { color = [0.02, 0.02, 0.02] }";
    let looks = [
        "size = 0.01",
        "size = [0.02, 0.12]\nsoft = 0.3",
        "size = [0.03, 0.1]\nsprite = { texture = 'builtin:flame', grid = [4, 4], fps = 9, random_start = true }\nmodifier = [{ kind = 'spin', angle = [0, 360] }]",
    ];
    for look in looks {
        let text = format!(
            "[[emitter]]\nburst = 4000\nblend = 'additive'\nintensity = 0.3\nshape = {{ kind = 'sphere', radius = 1.5 }}\n{look}\n{scenery}"
        );
        let mut rig = Rig::with(&effect(&text), settings(|it| it.size = [200, 200]));
        let mut pictures = Vec::new();
        for path in rig.paths() {
            rig.change(|it| it.draw = path);
            pictures.push((path, rig.render().unwrap()));
            assert_eq!(rig.report().draw, path);
        }
        let first = &pictures[0].1;
        for (path, picture) in &pictures[1..] {
            let far_off = first.rgba.iter().zip(&picture.rgba).filter(|(a, b)| a.abs_diff(**b) > 1).count();
            let [expected, picture] = [first, picture].map(LinearImage::of);
            if ![DrawPath::Compute, DrawPath::Tiled].contains(path) {
                assert_eq!(far_off, 0, "{path} with {look}");
                continue;
            }
            expected.assert_matches_computed(&picture, &rig.gpu, &format!("{path} with {look}"));
            near(picture.total().x / expected.total().x, 1.0, 0.02);
        }
    }
}

#[test]
fn the_compute_path_leaves_large_and_sorted_sprites_to_a_rasterizer() {
    let text = [
        square("blend = 'additive'\nsize = 0.2"),
        square("blend = 'additive'\nsize = 5"),
        square("size = 0.2"),
        square("blend = 'additive'\nposition = [99, 0, 0]"),
    ];
    let mut rig =
        Rig::with(&effect(&format!("{FLAT_CAMERA}{}", text.concat())), settings(|it| it.draw = DrawPath::Compute));
    for _ in 0..2 {
        let report = rig.report();
        assert_eq!((report.alive(), report.splatted, report.rasterized), (4, 1, 2));
        assert_ne!(report.draw, DrawPath::Compute);
    }
}

#[test]
fn a_million_splats_on_one_pixel_saturate() {
    // In 16.16 fixed point, red sums to 16 times 2^32 and would wrap to nothing.
    let text = "[[emitter]]\nburst = 1048576\nblend = 'additive'\nsprite = { shape = 'square' }\nposition = [0.05, 0.05, 0]\ncolor = [1, 0, 0.0000005]";
    let picture =
        Rig::with(&effect(&format!("{FLAT_CAMERA}{text}")), settings(|it| it.draw = DrawPath::Compute)).picture();
    assert_eq!(picture.lit(0, 0.0), [[50, 49]]);
    near3(picture.at(50, 49), [1.0, 0.0, 0.5], 0.06);
}

#[test]
fn a_missing_path_is_refused_with_the_alternatives() {
    let mut rig = Rig::with(&Effect::built_in("bubble").unwrap(), settings(|_| ()));
    let has_geometry = rig.gpu.info().geometry_shaders;
    assert_eq!(rig.report().draw, if has_geometry { DrawPath::Geometry } else { DrawPath::Pulled });
    let refusal = rig.set_settings(settings(|it| it.draw = DrawPath::Geometry)).err().map(|error| error.to_string());
    assert_eq!(refusal.is_some_and(|text| text.contains("instanced, pulled, compute")), !has_geometry);
    let refusal = rig.set_settings(settings(|it| it.draw = DrawPath::Mesh)).err().map(|error| error.to_string());
    assert_eq!(refusal.is_some_and(|text| text.contains("no mesh shaders")), !rig.gpu.info().mesh_shaders);
}

#[test]
fn every_raster_path_keeps_the_order_and_the_count_of_a_list_that_ends_within_a_batch() {
    let text = "[[emitter]]\nburst = 1\nshape = { kind = 'box', size = [8, 8, 4] }\nsize = 0.8\nalpha = 0.7
        color = [[0, 0, 0], [1, 1, 1]]\nsprite.texture = 'builtin:spark'";
    let mut rig = Rig::new(&format!("{FLAT_CAMERA}{text}"));
    for (count, simulation) in
        [(1, Simulation::Gpu), (33, Simulation::Gpu), (257, Simulation::Cpu), (600, Simulation::Gpu)]
    {
        rig.edit("emitter.0.burst", f64::from(count));
        rig.restart().unwrap();
        let mut results = Vec::new();
        for path in rig.paths().into_iter().filter(|path| ![DrawPath::Compute, DrawPath::Tiled].contains(path)) {
            rig.change(|it| (it.draw, it.simulation) = (path, simulation));
            let (picture, report) = (rig.picture(), rig.report());
            assert_eq!((report.draw, report.rasterized), (path, count as u64));
            results.push((path, picture, report.fragments.unwrap() as f32));
        }
        for (path, picture, fragments) in &results[1..] {
            assert!(results[0].1.difference(picture) < 0.002, "{path} with {count}");
            near(fragments / results[0].2, 1.0, 0.002);
        }
    }
}

#[test]
fn the_default_scene_takes_at_most_twelve_dispatches() {
    let mut rig = Rig::with(&Effect::built_in("bubble").unwrap(), settings(|_| ()));
    rig.simulate(0.1).unwrap();
    rig.advance(1.0 / 60.0);
    let report = rig.report();
    assert!(report.steps == 1 && report.dispatches <= 12, "{} in {} steps", report.dispatches, report.steps);
}

#[test]
fn what_is_off_screen_is_culled_and_what_pokes_in_is_not() {
    let places = ["[0, 0, 0]", "[5.9, 0, 0]", "[8, 0, 0]", "[0, -8, 0]", "[0, 0, 6]"];
    let text = places.map(|place| square(&format!("size = 2\nposition = {place}"))).concat();
    let mut rig = Rig::new(&format!("{FLAT_CAMERA}{text}"));
    let report = rig.report();
    assert_eq!((report.rasterized, report.fragments), (2, Some(20 * 20 + 20)));
    near(rig.picture().total().x, 420.0, 0.1);
}

#[test]
fn trimming_shades_fewer_fragments_for_the_same_picture() {
    for look in ["spark", "bird"] {
        let mut effect = Effect::built_in("bubble").unwrap();
        effect.set("emitter.0.use_look", look).unwrap();
        effect.set_population(500).unwrap();
        let mut rig = Rig::with(&effect, settings(|it| it.size = [1280, 720]));
        rig.simulate(1.0).unwrap();
        let [(whole, before), (trimmed, after)] = [false, true].map(|trim| {
            rig.change(|it| it.trim = trim);
            (rig.picture(), rig.reports().pop().unwrap().fragments.unwrap())
        });
        assert!(after * 10 <= before * 7, "{look}: {before} to {after}");
        assert!(whole.difference(&trimmed) < 0.01, "{look}: {}", whole.difference(&trimmed));
    }
}

#[test]
fn the_heat_map_counts_fragments() {
    let text = square("size = 8") + &square("size = 2").repeat(3);
    let picture =
        Rig::with(&effect(&format!("{FLAT_CAMERA}{text}")), settings(|it| it.shading = Shading::Overdraw)).picture();
    near3(picture.at(2, 2), Vec3::ZERO, 0.0);
    near3(picture.at(20, 50), [0.0, 0.02, 0.4], 0.01);
    near3(picture.at(50, 50), [0.0, 0.45, 0.7], 0.01);
}

#[test]
fn the_switches_change_the_picture() {
    let mut rig =
        Rig::new(&format!("{FLAT_CAMERA}background = [0, 0, 1]\n{}", square("size = 8\ncolor = [1, 0, 0, 0.5]")));
    let mut with = |change: fn(&mut lutin::Settings)| {
        rig.set_settings(settings(change)).unwrap();
        rig.render().unwrap()
    };
    let middle = |picture| LinearImage::of(&picture).at(40, 55);
    near3(middle(with(|_| ())), [0.5, 0.0, 0.5], 0.01);
    near3(middle(with(|it| it.blending = false)), [1.0, 0.0, 0.0], 0.01);
    near3(middle(with(|it| it.colors = false)), [0.5, 0.5, 1.0], 0.01);
    let edges = LinearImage::of(&with(|it| it.shading = Shading::Wireframe)).lit(0, 0.3).len();
    assert!((300..600).contains(&edges), "{edges}");
    let clear = with(|it| it.transparent = true).rgba;
    assert_eq!(clear[..4], [0; 4]);
    // Half of red's light is 188 in sRGB.
    (0..4).for_each(|channel| near(clear[4 * 5050 + channel].into(), [255.0, 0.0, 0.0, 188.0][channel], 1.0));
}

#[test]
fn a_transparent_picture_over_black_is_the_opaque_one() {
    let glow = effect(&format!("{FLAT_CAMERA}{}", square("size = 3\nalpha = 0.2\nblend = 'additive'")));
    let built_in = |name| lutin::Effect::built_in(name).unwrap();
    for mut effect in [glow, built_in("fire"), built_in("fireworks"), built_in("bubble")] {
        effect.set("background", "#000").unwrap();
        let mut rig = Rig::with(&effect, settings(|_| ()));
        rig.simulate(0.5).unwrap();
        let opaque = rig.render().unwrap().rgba;
        rig.change(|it| it.transparent = true);
        let clear = rig.render().unwrap().rgba;
        assert!(opaque.chunks(4).any(|pixel| pixel[0] > 50) && clear.chunks(4).any(|pixel| pixel[3] < 255));
        for (opaque, clear) in opaque.chunks(4).zip(clear.chunks(4)) {
            // A viewer multiplies the stored values.
            (0..3).for_each(|i| near(f32::from(clear[i]) * f32::from(clear[3]) / 255.0, opaque[i].into(), 1.01));
        }
    }
}

#[test]
fn post_processing_follows_its_formulas() {
    let with = |post: &str| {
        Rig::new(&format!("{FLAT_CAMERA}post = {{ {post} }}\n{}", square("size = 2\nintensity = 3"))).picture()
    };
    near(with("exposure = 0.1").at(50, 50).x, 0.3, 0.01);
    near(with("tonemap = 'reinhard'").at(50, 50).x, 0.75, 0.01);
    near3(with("gradient = [[0, 0, 0.2], [0.4, 0, 0.2]]").at(50, 50), [0.3, 0.0, 0.2], 0.01);
    let glow = with("exposure = 0.1, bloom = { strength = 0.5 }");
    assert!(glow.at(35, 50).x > 0.002);
    near(glow.total().x / (400.0 * 0.3), 1.5, 0.05);
}
