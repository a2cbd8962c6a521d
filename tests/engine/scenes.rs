//! The built-in scenes as wholes.

use std::{path::Path, time::Instant};

use image::{DynamicImage, RgbImage, RgbaImage, imageops};
use lutin::{Barriers, DrawPath, Effect};

use crate::rig::*;

const SIZE: [u32; 2] = [480, 270];
/// Fewer pixels than a sprite 3 pixels wide covers.
const MOST_STRAY_PIXELS: usize = 6;

/// Drivers round differently, and every bounce off a curved wall enlarges the difference, so the runs are short.
fn scene_picture(mut effect: Effect) -> RgbImage {
    let seconds = match effect.name() {
        "attractor" => 0.05,
        "lanterns" => effect.set("emitter.0.prewarm", 0).map(|()| 1.0).unwrap(),
        // A flock is chaotic, and so is the attractor.
        "murmuration" => effect.set("emitter.0.prewarm", 0).map(|()| 0.5).unwrap(),
        "lorenz" => effect.set("emitter.0.prewarm", 0).map(|()| 1.5).unwrap(),
        // With all its drops, so many overlap that rounding changes their order.
        "fountain" => effect.set_population(2000).map(|()| 1.0).unwrap(),
        "volcano" => {
            (0..4).try_for_each(|index| effect.set(&format!("emitter.{index}.prewarm"), 0)).map(|()| 2.0).unwrap()
        }
        "explosion" => 0.6,
        "storm" => effect.set("emitter.0.rate", 300).map(|()| 0.25).unwrap(),
        // Opaque grains have hard edges, which rounding moves by a pixel once they fly.
        "dissolve" => 0.3,
        // Splashes, grains and orbits are chaotic.
        "dam" => 0.2,
        "hourglass" => 0.05,
        // A star of one pixel is as bright as its glow is where the rasterizer samples it. Fewer stars are larger.
        "galaxies" => effect.set_population(2000).map(|()| 0.05).unwrap(),
        _ => 2.0,
    };
    let mut rig = Rig::with(&effect, settings(|it| it.size = SIZE));
    rig.simulate(seconds).unwrap();
    let picture = RgbaImage::from_raw(SIZE[0], SIZE[1], rig.render().unwrap().rgba).unwrap();
    assert_eq!(rig.reports().pop().unwrap().dropped(), 0, "{}", effect.name());
    DynamicImage::from(picture).into_rgb8()
}

/// The pixels of either picture that are far from all nine pixels around the same place in the other. An edge that has
/// moved by less than a pixel has none.
fn stray_pixels(a: &RgbImage, b: &RgbImage) -> usize {
    let strays = |a: &RgbImage, b: &RgbImage, x: u32, y: u32| {
        (0..3).any(|channel| {
            let around =
                (0..9).filter_map(|i| b.get_pixel_checked((x + i % 3).checked_sub(1)?, (y + i / 3).checked_sub(1)?));
            let differences: Vec<_> = around.map(|it| i32::from(a[(x, y)][channel]) - i32::from(it[channel])).collect();
            differences.iter().all(|&it| it > 40) || differences.iter().all(|&it| it < -40)
        })
    };
    a.enumerate_pixels()
        .filter(|&(x, y, pixel)| *pixel != b[(x, y)] && (strays(a, b, x, y) || strays(b, a, x, y)))
        .count()
}

/// The root mean square difference of the pictures at 32 x 18. It sees a slight change of colour over a wide area.
fn broad_error(a: &RgbImage, b: &RgbImage) -> f32 {
    let [a, b] = [a, b].map(|picture| imageops::thumbnail(picture, 32, 18));
    mean(a.iter().zip(b.iter()).map(|(&a, &b)| f32::from(a.abs_diff(b)).powi(2))).sqrt()
}

fn stored_path(name: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/scenes/{name}.png"))
}

/// `LUTIN_BLESS=1` writes the pictures anew.
#[test]
fn each_looks_as_it_should_and_drops_no_birth() {
    for name in Effect::built_in_names() {
        let picture = scene_picture(Effect::built_in(name).unwrap());
        if std::env::var_os("LUTIN_BLESS").is_some() {
            picture.save(stored_path(name)).unwrap();
        }
        let stored = image::open(stored_path(name)).unwrap().into_rgb8();
        let (strays, error) = (stray_pixels(&picture, &stored), broad_error(&picture, &stored));
        assert!(strays <= MOST_STRAY_PIXELS && error < 1.5, "{name}: {strays} stray pixels, and off by {error} of 255");
    }
}

#[test]
fn one_small_sprite_too_many_would_be_seen() {
    let extra = "[[emitter]]\nburst = 1\nposition = [0, 1, 0]\nfacing = 'overlay'\nsize = 3\ncolor = [1, 0, 1]\nsprite.shape = 'square'";
    let text = format!("{}\n{extra}", Effect::built_in("bubble").unwrap().source());
    let [plain, planted] = [Effect::built_in("bubble"), Effect::parse(&text)].map(|it| scene_picture(it.unwrap()));
    assert!(stray_pixels(&plain, &planted) > MOST_STRAY_PIXELS);
}

#[test]
fn the_same_seed_gives_the_same_bytes_however_the_time_is_cut() {
    for name in ["fountain", "fireworks", "lanterns"] {
        let mut rig = Rig::with(&Effect::built_in(name).unwrap(), settings(|_| ()));
        let first = (rig.after(0.5), rig.render().unwrap());
        rig.change(|it| it.barriers = Barriers::Full);
        rig.restart().unwrap();
        for _ in 0..30 {
            rig.step();
            rig.draw().unwrap();
        }
        assert!(first == (rig.particles().unwrap(), rig.render().unwrap()), "{name}");
        rig.change(|it| it.seed = 1);
        assert!(first.0 != rig.after(0.5), "{name}");
    }
}

#[test]
fn each_row_times_its_own_pass_and_the_frame_fits_the_clock() {
    let mut rig = Rig::with(&Effect::built_in("fire").unwrap(), settings(|_| ()));
    rig.report();
    rig.step();
    let began = Instant::now();
    let report = rig.report();
    let names: Vec<_> = report.passes.iter().map(|pass| pass.name).collect();
    assert_eq!(
        names,
        ["simulate", "cull", "sort", "lights", "illumination", "scenery", "draw", "bloom", "tonemap", "readback"]
    );
    // The rows come from the timestamps that were recorded, and the plan from the frame graph.
    let mut planned: Vec<_> = report.plan.stages.iter().map(|stage| stage.pass).collect();
    planned.dedup();
    assert_eq!(names, planned);
    assert!(report.passes.iter().all(|pass| !pass.gpu.unwrap().is_zero()));
    assert!(report.gpu.unwrap() <= began.elapsed());

    // Each of these gives one pass far more work than all the others. The first two lie behind the camera.
    let hidden = "position = [0, 0, 50]\nshape = { kind = 'sphere', radius = 1 }\nmodifier = ";
    let loads = [
        ("simulate", 30, format!("burst = 4000\n{hidden}[{{ kind = 'turbulence' }}]")),
        ("cull", 0, format!("burst = 200000\n{hidden}[{{ kind = 'spin', rate = 90 }}]")),
        ("draw", 0, "burst = 1000\nsize = 10\nsprite.shape = 'square'".into()),
    ];
    rig.change(|it| (it.isolate_passes, it.draw) = (true, DrawPath::Pulled));
    for (heavy, steps, emitter) in loads {
        rig.load(&effect(&format!("{FLAT_CAMERA}[[emitter]]\nblend = 'additive'\n{emitter}")));
        rig.step();
        rig.report();
        let reports = [(); 5].map(|()| {
            (0..steps).for_each(|_| rig.step());
            rig.report()
        });
        // A busy machine only adds time, so a row's shortest is the nearest to its own.
        let shortest = |name| {
            let rows = reports.iter().flat_map(|report| &report.passes).filter(|pass| pass.name == name);
            rows.map(|pass| pass.gpu.unwrap()).min().unwrap()
        };
        let times = Vec::from_iter(reports[4].passes.iter().map(|pass| (pass.name, shortest(pass.name))));
        assert!(times.iter().all(|&(name, time)| name == heavy || 2 * time < shortest(heavy)), "{heavy}: {times:?}");
    }
}

/// `embedding::isolation` watches the barriers that isolate them being recorded.
#[test]
fn isolating_the_passes_changes_neither_the_picture_nor_the_plan() {
    let mut rig = Rig::with(&Effect::built_in("fire").unwrap(), settings(|_| ()));
    rig.simulate(0.5).unwrap();
    rig.render().unwrap();
    rig.render().unwrap();
    let [free, isolated] = [false, true].map(|on| {
        rig.change(|it| it.isolate_passes = on);
        let (picture, report) = (rig.render().unwrap(), rig.reports().pop().unwrap());
        assert_eq!(report.passes_are_isolated, on);
        (picture, report.barriers(), report.dispatches, report.draws)
    });
    assert!(free == isolated);
}

#[test]
fn a_report_counts_the_commands_of_its_frame() {
    let mut rig = Rig::new("[[emitter]]\nburst = 10\nsort = false");
    let counts = |report: lutin::FrameReport| (report.dispatches, report.draws);
    rig.report();
    // The cull, its scan of two dispatches, and compaction. Then the sprites, and tone mapping.
    assert_eq!(counts(rig.report()), (4, 2));
    // Each step adds the update, a scan, counting the births, and the births.
    (0..3).for_each(|_| rig.step());
    assert_eq!(counts(rig.report()), (4 + 3 * 5, 2));
}

#[test]
fn the_fixture_with_every_key_runs() {
    let effect =
        Effect::load(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/every-key/effect.toml")).unwrap();
    let mut rig = Rig::with(&effect, settings(|_| ()));
    let particles = rig.after(2.0);
    assert!(particles.len() > 50 && particles.iter().all(|it| position(it).is_finite()));
    assert!(rig.report().fragments > Some(0));
}

#[test]
fn edits_give_their_memory_back() {
    let mut rig = Rig::with(&Effect::built_in("bubble").unwrap(), settings(|_| ()));
    let mut settled = |count: u32, side: u32| {
        rig.edit("emitter.0.population", count);
        rig.change(|it| it.size = [side; 2]);
        (0..4).for_each(|_| drop(rig.report()));
        rig.gpu.memory_bytes()
    };
    let before = settled(1000, 100);
    assert!(settled(50_000, 400) > 4 * before);
    assert!(settled(1000, 100) <= before + (1 << 20));
}
