//! The tiled path. `scripts/test` runs these with the kernels for GPUs, and again with those for software drivers.

use lutin::{DrawPath, Effect, Simulation};

use crate::rig::*;

fn tiled(text: &str, size: [u32; 2]) -> Rig {
    Rig::with(&effect(text), settings(|it| (it.draw, it.size) = (DrawPath::Tiled, size)))
}

/// Checks that every visible sprite was tiled, and that the picture is the rasterizer's.
#[track_caller]
fn assert_matches_raster(rig: &mut Rig, what: &str) {
    rig.change(|it| it.draw = DrawPath::Pulled);
    let (expected, listed) = (rig.render().unwrap(), rig.report().rasterized);
    rig.change(|it| it.draw = DrawPath::Tiled);
    let (picture, report) = (rig.render().unwrap(), rig.report());
    assert_eq!((report.draw, report.tiled, report.rasterized), (DrawPath::Tiled, listed, 0), "{what}");
    LinearImage::of(&expected).assert_matches_computed(&LinearImage::of(&picture), &rig.gpu, what);
    let coverage = |rgba: &[u8]| mean(rgba.chunks(4).map(|pixel| pixel[3].into()));
    near(coverage(&picture.rgba), coverage(&expected.rgba), 0.5);
}

fn cloud(keys: &str) -> String {
    format!(
        "[[emitter]]\nburst = 60\nlifetime = 1\nshape = {{ kind = 'sphere', radius = 2 }}
        velocity = {{ spread = 180, speed = 1 }}\ncolor = [[0.1, 0.1, 0.1, 0.4], [1, 1, 1, 1]]\n{keys}\n"
    )
}

const BALL: &str = "[[solid]]\nkind = 'sphere'\nradius = 1\nsurface = { color = [0.02, 0.02, 0.02] }\n";

#[test]
fn every_look_in_one_sorted_list_matches_the_rasterizer() {
    let looks = [
        "size = [0.02, 0.5]",
        "size = 0.6\nsprite.shape = 'glow'\nsoft = 0.5",
        "size = [0.05, 0.8]\nsprite = { texture = 'builtin:flame', grid = [4, 4], blend_frames = true }
        modifier = [{ kind = 'spin', angle = [0, 360] }]",
        "size = 0.4\nsprite = { texture = 'builtin:bird', grid = [4, 4], fps = 9, face_motion = true, mix = 0.6 }",
        "size = 0.1\nfacing = 'velocity'\nstretch = 0.4\nsprite.shape = 'square'",
        "size = 7\nfacing = 'pixels'",
        "size = { width = 0.2, height = 0.9 }\nfacing = 'axis'\naxis = [1, 1, 2]\nsoft = 0.2",
    ];
    let mut rig = tiled(&format!("{}{BALL}", looks.map(cloud).concat()), [204, 140]);
    rig.simulate(0.3).unwrap();
    assert_matches_raster(&mut rig, "in perspective");
    rig.change(|it| it.transparent = true);
    assert_matches_raster(&mut rig, "on nothing");
    rig.change(|it| (it.simulation, it.transparent) = (Simulation::Cpu, false));
    rig.simulate(0.3).unwrap();
    // From inside the cloud, some sprites are behind the camera, and some on an axis reach past it.
    let mut camera = rig.camera();
    camera.position = [0.2, 0.1, 1.4];
    rig.set_camera(camera);
    assert_matches_raster(&mut rig, "from inside, sorted by the CPU");
}

#[test]
fn unsorted_additive_and_overlay_groups_keep_their_order() {
    let groups = [
        "size = 0.7\nsort = false",
        "size = 0.5\nblend = 'additive'\nintensity = 0.4\nsprite.shape = 'glow'",
        "size = 9\nfacing = 'overlay'\nsprite.shape = 'square'",
    ];
    assert_matches_raster(&mut tiled(&format!("{}{BALL}", groups.map(cloud).concat()), [100, 76]), "three groups");
}

#[test]
fn an_edge_through_pixel_centres_covers_only_the_top_and_left_ones() {
    let square = "[[emitter]]\nburst = 1\nsize = 2\nposition = [0.05, -0.05, 0]\nsprite.shape = 'square'";
    let picture = tiled(&format!("{FLAT_CAMERA}{square}"), [100, 100]).picture();
    let lit = picture.lit(0, 0.0);
    assert_eq!((lit.len(), lit[0], lit[399]), (400, [40, 40], [59, 59]));
}

#[test]
fn a_million_on_one_tile_all_count_in_bounded_memory() {
    // A half float target would stop growing after about 2,000 of these.
    let heap = "[[emitter]]\nburst = 1048576\nblend = 'additive'\nsprite.shape = 'square'\nsize = 0.4
        position = [0.6, 0.6, 0]\nalpha = 0.0009765625\ncolor = [0.00048828125, 0.0001220703125, 0]";
    let mut rig = tiled(&format!("{FLAT_CAMERA}{heap}"), [100, 100]);
    let picture = rig.picture();
    assert_eq!(picture.lit(0, 0.0).len(), 16);
    near3(picture.at(56, 44), [0.5, 0.125, 0.0], 0.005);
    assert_eq!(rig.report().tiled, 1 << 20);
    assert!(rig.gpu.memory_bytes() < 200 << 20, "{}", rig.gpu.memory_bytes());
}

#[test]
fn a_list_of_several_segments_blends_in_order_at_each_size_of_bin() {
    // Each heap lets through (1 - alpha)^count of what is behind it, which is 1 / e^2.
    let heap = |z: i32, color: &str| {
        format!(
            "[[emitter]]\nburst = 32768\nsprite.shape = 'square'\nposition = [0, 0, {z}]\nalpha = 0.00006103515625
            color = {color}\n"
        )
    };
    let mut rig = tiled(&format!("{FLAT_CAMERA}{}{}", heap(1, "[0, 1, 0]"), heap(0, "[1, 0, 0]")), [100, 100]);
    let through = (-2.0f32).exp();
    for pixels in [2, 12, 40] {
        (0..2).for_each(|index| rig.edit(&format!("emitter.{index}.size"), f64::from(pixels) / 10.0));
        let picture = rig.picture();
        let lit = picture.lit(1, 0.0);
        assert_eq!((lit.len() as i32, rig.report().tiled), (pixels * pixels, 65536));
        for [x, y] in lit {
            near3(picture.at(x, y), [through * (1.0 - through), 1.0 - through, 0.0], 0.01);
        }
    }
}

#[test]
fn one_sprite_fills_the_screen_behind_many_small_ones() {
    let wall =
        "[[emitter]]\nburst = 1\nsize = 900\nposition = [0, 0, -3]\nsprite.shape = 'square'\ncolor = [0, 0, 0.5]";
    let dots = "[[emitter]]\nburst = 20000\nsize = 0.02\nshape = { kind = 'box', size = [20, 10, 1] }";
    // The second size has too many tiles to make each a bin.
    for size in [[1920, 1080], [2300, 1004]] {
        let mut rig = tiled(&format!("{FLAT_CAMERA}{wall}\n{dots}"), size);
        assert!(rig.picture().pixels.iter().all(|pixel| pixel.z > 0.49));
        assert_matches_raster(&mut rig, "a wall and dots");
    }
}

#[test]
fn sprites_that_fit_no_size_of_bin_are_rasterized_and_none_is_lost() {
    let lines = "[[emitter]]\nburst = 17000\nblend = 'additive'\nfacing = 'pixels'\nsprite.shape = 'square'
        size = { width = 4096, height = 1 }\nshape = { kind = 'line', from = [0, -4.9, 0], to = [0, 4.9, 0] }
        color = [0.00390625, 0, 0]";
    let mut rig = tiled(&format!("{FLAT_CAMERA}{lines}"), [4096, 256]);
    for (count, is_tiled) in [(17_000, false), (2000, true)] {
        rig.edit("emitter.0.burst", f64::from(count));
        rig.restart().unwrap();
        let (picture, report) = (rig.picture(), rig.reports().pop().unwrap());
        assert_eq!((report.tiled > 0, report.tiled + report.rasterized), (is_tiled, count as u64));
        near(picture.total().x * 256.0 / 4096.0 / count as f32, 1.0, 0.01);
    }
}

#[test]
fn the_large_sprites_of_a_splatted_group_between_two_tiled_ones_show_in_the_first_frame() {
    let heavy =
        |keys| format!("[[emitter]]\nburst = 10000\nsize = 1\nposition = [-3, 0, 0]\ncolor = [0, 1, 0]\n{keys}\n");
    // It is born small enough to splat. After a second, the curve has made it too wide for that.
    let sparks = "[[emitter]]\nburst = 1\nlifetime = 2\nblend = 'additive'\nsize = 0.1\nsprite.shape = 'square'
        color = [1, 0, 0]\nmodifier = [{ kind = 'size_over_life', curve = [[0, 1], [0.2, 20]] }]\n";
    let mut rig = Rig::new(&format!("{FLAT_CAMERA}{}{sparks}{}", heavy(""), heavy("blend = 'additive'")));
    rig.simulate(1.0).unwrap();
    assert_eq!(rig.picture().extent(0), [20, 20]);
    let (report, is_software) = (rig.reports().pop().unwrap(), has_software_shape(&rig.gpu));
    assert_eq!(report.tiled, if is_software { 20_000 } else { 0 });
    assert!(report.plan.stages.iter().any(|node| node.name.starts_with("splat-")));
}

#[test]
fn auto_tiles_only_heavy_overdraw_on_a_software_driver_and_never_the_bubble() {
    let dots = effect(&format!("{FLAT_CAMERA}[[emitter]]\npopulation = 100\nsize = 1\nshape.kind = 'sphere'"));
    for (mut effect, is_left_open) in [(dots, true), (Effect::built_in("bubble").unwrap(), false)] {
        let mut rig = Rig::with(&effect, settings(|_| ()));
        assert_eq!(rig.report().tiled, 0);
        effect.set_population(20_000).unwrap();
        rig.load(&effect);
        let info = rig.gpu.info();
        // Without geometry shaders, the bubble's choice does not hold.
        let should_tile = has_software_shape(&rig.gpu) && (is_left_open || !info.geometry_shaders);
        assert_eq!(rig.report().draw == DrawPath::Tiled, should_tile);
    }
}
