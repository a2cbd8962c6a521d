//! A real window on a private X server, driven by xdotool under the validation layer.

use image::RgbaImage;
use lutin::Effect;
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};
use std::fs::{self};
use std::process::Command;

use crate::session::*;

#[test]
fn a_set_number_of_frames_runs_at_high_dpi() {
    let mut session = Session::launch("--frames 5 --size 400x300 --no-vsync", &[("WINIT_X11_SCALE_FACTOR", "2")]);
    session.expect_success();
    let timings = session.read("stdout");
    assert!(
        timings.starts_with("frame 5: bubble") && timings.contains("400x300") && timings.contains("overlay"),
        "{timings}"
    );
    assert!(timings.contains(" dispatches, ") && !timings.contains("overlap"), "{timings}");
}

#[test]
fn an_effect_too_costly_for_real_time_is_slowed_and_says_so() {
    // A software driver needs milliseconds for a step of this many, and real time needs ten steps in each.
    let mut session = Session::open("attractor --particles 256k --step 10000 --size 64x48", &[]);
    session.wait_until("a slowed frame", |session| {
        session.status();
        session.read("stdout").contains("the device cannot keep up")
    });
    session.settle();
    let line = session.answer("stdout", "A frame has", |session| session.press("i"));
    let steps: f64 = line.split(' ').nth(3).unwrap().parse().unwrap();
    assert!((1.0..300.0).contains(&steps), "an eighth of a second would be 1,250 steps: {line}");
    session.answer("stdout", "the device cannot keep up", |session| session.press("i"));
    assert!(session.read("stdout").contains("Passes may overlap"));
    session.quit();
}

#[test]
fn clicking_in_the_barriers_panel_acts_out_a_fault() {
    let mut session = Session::open("test.toml --size 800x600", &[]);
    let click = |session: &mut Session, x: u32, y: u32| {
        session.xdotool(&format!("mousemove {x} {y}"));
        session.settle();
        session.xdotool("click 1");
        session.settle();
    };
    // The Barriers button, and then the first semaphore, twice.
    click(&mut session, 190, 58);
    for expected in ["a model without host:waits:frame: The CPU would overwrite", "the model is off"] {
        click(&mut session, 83, 510);
        assert!(session.read("stderr").contains(expected), "{}", session.read("stderr"));
    }
    // The first barrier, "As planned" on its card, and then DRAW_INDIRECT in the menu of its source stages.
    for (clicks, expected) in [
        (&[[76, 531]][..], "a model without "),
        (&[[495, 70]], "The frame is exact."),
        (&[[550, 94], [570, 121]], "src_stage=DRAW_INDIRECT"),
    ] {
        let seen = session.read("stderr").len();
        clicks.iter().for_each(|&[x, y]| click(&mut session, x, y));
        assert!(session.read("stderr")[seen..].contains(expected), "{}", session.read("stderr"));
    }
    session.quit();
}

#[test]
fn the_profile_opens_and_closes_and_the_figures_can_be_pinned() {
    let mut session = Session::open("test.toml --size 800x600 --detail --trace trace.json", &[]);
    // A green bar for `simulate` in the row of an emitter, on the page at the right.
    let has_bars = |session: &mut Session| {
        let picture = session.screenshot();
        (110..170).any(|y| picture[(590, y)].0 == [0x4f, 0xd6, 0xa5, 255])
    };
    session.wait_until("the profile", has_bars);
    // Pin, and then Profile.
    for x in [88, 45] {
        for script in [format!("mousemove {x} 81 mousedown 1"), "mouseup 1".into()] {
            session.xdotool(&script);
            session.settle();
        }
    }
    assert!(!has_bars(&mut session));
    assert_ne!(session.screenshot()[(77, 76)], session.screenshot()[(22, 76)], "Pin is lit, and Profile is not");
    session.press("q");
    session.expect_success();
    assert!(session.read("trace.json").contains("scan-deaths"));
}

#[test]
fn keys_and_drags_edit_the_effect() {
    let mut session = Session::open("test.toml --size 320x240", &[]);
    session.press("F2 j j u");
    session.expect_title("test - 400 particles");
    session.wait_until("the new particles", |session| session.status().alive == 400);
    for (keys, key, expected) in [
        ("b b h", "emitter.0.modifier.0.acceleration", &[0.0, -2.5, 0.0][..]),
        ("l k k", "emitter.0.lifetime", &[0.1, 3.2]),
        ("Right Right Left Down Down Up Prior Prior Next Prior", "collider.0.radii", &[2.2, 2.2, 2.42]),
    ] {
        session.press(keys);
        assert_eq!(session.saved(key), expected, "{keys}");
    }

    session.drag(3, [160, 120], [24, -48]);
    let well = session.saved("emitter.0.position");
    let metres_per_pixel = 2.0 * 5.0 * 22.5_f64.to_radians().tan() / 240.0;
    assert!(
        well.iter().zip([24.0, 48.0, 0.0]).all(|(at, pixels)| (at - pixels * metres_per_pixel).abs() < 1e-3),
        "{well:?}"
    );
    session.drag(3, [10, 10], [300, 220]);
    let well = session.saved("emitter.0.position");
    assert!((2.0..2.2).contains(&well[0]) && well[1] == 0.0, "the well stays in the dome: {well:?}");
    session.press("0 t");
    assert_eq!(session.saved("emitter.0.position"), [0.0; 3]);
    assert!(
        session.read("test.toml").contains("use_look = \"large\"") && session.read("test.toml").contains("# A comment")
    );

    session.press("s");
    session.wait_until("the fire to go out", |session| session.status().alive == 0);
    session.press("s");
    session.wait_until("the fire to relight", |session| session.status().alive > 0);
    session.press("Caps_Lock j Caps_Lock");
    session.expect_title("test - 800 particles");
    session.answer("stderr", "dropped the unsaved changes to test.toml", |session| session.press("Tab"));
    session.expect_title("bubble");
    session.press("shift+Tab");
    session.expect_title("test - 400 particles");
    session.press("ctrl+q");
    session.expect_success();
}

#[test]
fn the_timings_are_those_of_the_current_scene() {
    let mut session = Session::open("test.toml --size 160x120", &[]);
    let reload = |session: &mut Session, text: &str| {
        session.answer("stderr", "reloaded", |session| session.replace("test.toml", text));
        session.settle();
        let seen = session.read("stdout").len();
        session.status();
        session.status();
        session.read("stdout").split_off(seen)
    };
    assert!(reload(&mut session, &format!("{EFFECT}[post.bloom]")).contains("bloom"));
    assert!(!reload(&mut session, EFFECT).contains("bloom"));
    session.quit();
}

#[test]
fn a_click_places_an_instance_under_the_pointer_and_a_drag_does_not() {
    let mut session = Session::open("test.toml --size 320x240 --msaa", &[]);
    let effect = "format = 1\ncamera = { position = [0, 12, 0.001], fov = 90 }\n[[emitter]]\nname = 'a'\nburst = 7\n\
                  [[instances]]\nname = 'hit'\nemitters = ['a']\non_click = true";
    session.answer("stderr", "reloaded", |session| session.replace("test.toml", effect));
    session.press("F2");
    session.settle();
    // The height of the window covers 24 m of ground.
    session.answer("stderr", "hit at 5.00, -3.00", |session| session.drag(1, [210, 90], [0, 0]));
    session.drag(1, [100, 100], [30, 0]);
    session.settle();
    session.wait_until("its particles", |session| session.status().alive == 7);
    assert_eq!(session.read("stderr").matches("hit at").count(), 1);
    session.quit();
}

#[test]
fn a_dropped_file_opens_beside_the_panels_and_no_edit_is_lost() {
    let mut session = Session::open("test.toml --size 640x240", &[]);
    session.press("j j ctrl+z");
    session.expect_title("test - 400 particles");
    for (name, expected) in [("broken.toml", "broken.toml:1: format"), ("tile.png", "tile.png is not an effect")] {
        fs::write(session.path(name), "format = ").unwrap();
        session.answer("stderr", expected, |session| session.drop_file(name));
    }
    session.press("ctrl+y");
    session.expect_title("test - 800 particles");

    let hits = "format = 1\ncamera = { position = [0, 12, 0.001], fov = 90 }\n\
                emitter = [{ name = 'a', burst = 1, size = 1, color = '#00ff00' }]\n\
                instances = [{ name = 'hit', emitters = ['a'], on_click = true }]";
    fs::write(session.path("hits.toml"), hits).unwrap();
    session.answer("stderr", "brings them back", |session| session.drop_file("hits.toml"));
    session.answer("stderr", "reloaded hits.toml", |session| session.replace("hits.toml", &format!("{hits}\n")));
    // The panel leaves the pixels from 306 on, whose middle is 473, and the window's height covers 24 m of ground.
    session.answer("stderr", "hit at 5.00, 6.00", |session| session.drag(1, [523, 180], [0, 0]));
    session.wait_until("the hit to be drawn there", |session| session.screenshot()[(523, 180)].0 == [0, 255, 0, 255]);
    session.press("F2");
    assert_eq!(session.screenshot()[(370, 180)].0, [0, 255, 0, 255], "with no panel, the middle is 320");

    session.press("shift+Tab");
    session.expect_title("test - 200 particles");
    session.press("ctrl+z ctrl+z ctrl+shift+z");
    session.expect_title("test - 800 particles");
    session.quit();
}

#[test]
fn keys_and_drags_change_the_picture() {
    let mut session = Session::open("test.toml --size 320x240", &[]);
    session.wait_until("the particles to spread", |session| session.status().time > 1.0);
    session.press("space");
    let with_overlay = session.screenshot();
    session.press("F1");
    assert!(difference(&session.screenshot(), &with_overlay) > 1000, "F1 shows the keys");
    session.press("F2 period");
    let start = session.status().time;
    session.press("period period period");
    session.status();
    assert!((session.status().time - start - 0.05).abs() < 0.02, "three steps");

    let level = session.screenshot();
    assert!(difference(&level, &with_overlay) > 1000, "F2 hides the overlay");
    session.drag(1, [160, 120], [40, 20]);
    let turned = session.screenshot();
    assert!(difference(&turned, &level) > 400, "a left drag orbits");
    session.xdotool("click 4");
    let plain = session.screenshot();
    assert!(difference(&plain, &turned) > 400, "the wheel zooms");

    for (key, undo) in [("p", "p"), ("g", "g"), ("x", "x"), ("B", "B"), ("c", "c"), ("t", "t"), ("plus", "minus")] {
        session.press(key);
        assert!(difference(&session.screenshot(), &plain) > 20, "{key} changes the picture");
        session.press(undo);
        assert!(difference(&session.screenshot(), &plain) < 20, "{undo} changes it back");
    }
    let mut paths = Vec::new();
    for _ in 0..4 {
        session.press("d");
        assert!(difference(&session.screenshot(), &plain) < 400, "every path draws the same");
        paths.push(session.status().path);
    }
    assert!(["instanced", "pulled"].iter().all(|path| paths.iter().any(|drew| drew == path)), "{paths:?}");
    session.quit();
}

#[test]
fn the_window_survives_fifty_resizes_and_being_hidden() {
    let mut session = Session::open("bubble --particles 100 --size 320x240", &[]);
    let mut random = StdRng::seed_from_u64(1);
    for [width, height] in [[1, 1], [1, 300], [900, 2]] {
        session.resize(width, height);
    }
    for _ in 0..50 {
        session.resize(random.random_range(20..400), random.random_range(20..300));
    }
    session.xdotool(&format!("windowunmap --sync {0} windowmap --sync {0} windowfocus --sync {0}", session.window));
    session.resize(333, 222);
    assert_eq!(session.screenshot().dimensions(), (333, 222));
    session.quit();
}

#[test]
fn edits_reload_and_a_broken_one_leaves_the_last_running() {
    let mut session = Session::open("test.toml --size 160x120", &[]);
    fs::write(session.path("test.toml"), EFFECT.replace("= 200", "= 70")).unwrap();
    session.expect_title("test - 70 particles");
    let broken = EFFECT.replace("lifetime", "lifetme");
    let error = session.answer("stderr", "error: ", |session| session.replace("test.toml", &broken));
    assert!(error.contains("test.toml:5") && error.contains("lifetime"), "{error}");
    session.answer("stderr", "unfinished edit", |session| session.press("ctrl+s"));
    assert_eq!(session.read("test.toml"), broken);
    let before = session.status();
    session.wait_until("the old effect to run on", |session| session.status().time > before.time);
    assert_eq!(session.status().alive, 70);

    let textured = "format = 1\n[[emitter]]\npopulation = 1\nsize = 2\nsprite = { texture = 'tile.png' }\n";
    session.answer("stderr", "tile.png", |session| session.replace("test.toml", textured));
    session.press("F2 r");
    for color in [[0, 255, 0, 255], [0, 0, 255, 255]] {
        let paint =
            |session: &Session| RgbaImage::from_pixel(4, 4, color.into()).save(session.path("tile.png")).unwrap();
        session.answer("stderr", "reloaded", paint);
        session.press("r");
        session.wait_until("the new texture", |session| session.screenshot().get_pixel(80, 60).0 == color);
    }
    session.quit();
}

#[test]
fn reloading_outlasts_its_folder_and_a_changed_file_is_not_saved_over_unasked() {
    let outer = tempfile::tempdir().unwrap();
    let (folder, file) = (outer.path().join("art"), outer.path().join("art/a.toml"));
    let with = |count: &str| EFFECT.replacen("200", count, 1);
    let make = |count: &str| fs::create_dir(&folder).and(fs::write(&file, with(count))).unwrap();
    make("200");
    let mut session = Session::open(&format!("{} --size 160x120", file.display()), &[]);
    for count in ["70", "30"] {
        session.answer("stderr", "no such file", |_| fs::remove_dir_all(&folder).unwrap());
        make(count);
        session.expect_title(&format!("a - {count} particles"));
    }

    // With the same length and time, this change cannot be seen until Lutin is about to save.
    let newer = with("31");
    fs::write(outer.path().join("draft"), &newer).unwrap();
    let draft = fs::File::options().write(true).open(outer.path().join("draft")).unwrap();
    draft.set_modified(fs::metadata(&file).unwrap().modified().unwrap()).unwrap();
    fs::rename(outer.path().join("draft"), &file).unwrap();
    session.answer("stderr", "has changed on disk", |session| session.press("ctrl+s"));
    assert_eq!(fs::read_to_string(&file).unwrap(), newer);
    session.answer("stderr", "saved ", |session| session.press("ctrl+s"));
    assert_eq!(fs::read_to_string(&file).unwrap(), with("30"));
    session.quit();
}

#[test]
fn letters_work_on_a_layout_without_them() {
    let mut session = Session::open("test.toml --size 160x120", &[]);
    // The server makes its keyboard for tests at the first key.
    session.status();
    let layout = std::process::Command::new("setxkbmap").args(["-display", &session.display, "ru"]).status();
    assert!(layout.unwrap().success());
    // X's codes for the keys that have J, S and Q on a US keyboard, and for Ctrl.
    session.press("44");
    session.expect_title("test - 400 particles");
    session.answer("stderr", "saved test.toml", |session| session.press("37+39"));
    session.press("24");
    session.expect_success();
}

#[test]
fn a_broken_shader_leaves_the_last_running() {
    let mut session = Session::open("test.toml --size 160x120", &[("LUTIN_SHADERS", "shaders")]);
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/shaders");
    assert!(Command::new("cp").args(["-R", source]).arg(session.path("shaders")).status().unwrap().success());
    let files = fs::read_dir(session.path("shaders/post")).unwrap().map(|entry| entry.unwrap().path());
    let shader = files.filter(|path| path.extension().is_some_and(|extension| extension == "frag")).min().unwrap();
    let good = fs::read_to_string(&shader).unwrap();

    fs::write(&shader, format!("{good}nonsense;\n")).unwrap();
    let error = session.answer("stderr", "error: ", |session| session.press("v"));
    assert!(
        error.contains(&format!("{}:{}", shader.file_name().unwrap().display(), good.lines().count() + 1)),
        "{error}"
    );
    let before = session.status();
    session.wait_until("the old shaders to run on", |session| session.status().time > before.time);
    fs::write(&shader, format!("{good}// Mended.\n")).unwrap();
    session.answer("stderr", "recompiled", |session| session.press("v"));
    session.quit();
}

#[test]
fn the_overlay_pauses_sweeps_and_edits() {
    const TABS: i32 = 56;
    let mut session = Session::open("test.toml --size 640x480", &[]);
    let click = |session: &mut Session, x: i32, y: i32| {
        for script in [format!("mousemove {x} {y} mousedown 1"), "mouseup 1".into()] {
            session.xdotool(&script);
            session.settle();
        }
    };
    session.settle();
    click(&mut session, 50, TABS);
    click(&mut session, 380, 46);
    assert!(session.read("stderr").contains("paused"), "the Controls page has a Pause button");

    click(&mut session, 105, TABS);
    click(&mut session, 500, 125);
    session.answer("stderr", "test.toml has unsaved edits", |session| session.press("q"));
    assert!(session.saved("emitter.0.population")[0] > 200.0, "the Effect page has a slider for the population");

    let title = session.xdotool(&format!("getwindowname {}", session.window));
    session.xdotool(&format!("mousemove 264 {TABS} click 1"));
    session.expect_title("test - 1,024 particles");
    session.press("space");
    session.expect_title(&title);
    click(&mut session, 480, 125);
    session.answer("stderr", "quit again", |session| session.press("q"));
    session.quit();
}

#[test]
fn random_use_keeps_memory_flat_and_the_layer_silent() {
    let frames = std::env::var("LUTIN_SOAK_FRAMES").map_or(300, |frames| frames.parse().unwrap());
    let mut session = Session::open("test.toml --particles 200 --size 200x150", &[]);
    // A driver caches each pipeline when it is first used. The second half replays the first, so it needs no new ones.
    let mut rounds = 0;
    while rounds == 0 || session.status().frame < frames / 2 {
        wander(&mut session, rounds);
        rounds += 1;
    }
    let [gpu, resident] = memory(&mut session);
    let mut replayed = 0;
    while replayed < rounds || session.status().frame < frames {
        wander(&mut session, replayed % rounds);
        replayed += 1;
    }
    let [last_gpu, last_resident] = memory(&mut session);
    assert!(last_gpu <= gpu + 1.0, "GPU memory grew from {gpu} to {last_gpu} MiB");
    assert!(last_resident <= resident * 1.15, "resident memory grew from {resident:.0} to {last_resident:.0} MiB");
    session.quit();
}

/// Visits every scene with random keys, drags and resizes, and comes back to the settings that it started with.
fn wander(session: &mut Session, seed: u64) {
    const KEYS: &str = "j u u b h l k t s r Right Left Down Up Prior Next 0 plus minus p g x B c d space period F1 F2";
    let (keys, mut random) = (Vec::from_iter(KEYS.split(' ')), StdRng::seed_from_u64(seed));
    let mut switches = Vec::new();
    for scene in Effect::built_in_names().chain(["test"]) {
        let pressed: Vec<_> = keys.sample(&mut random, 4).copied().collect();
        session.press(&pressed.join(" "));
        switches.extend(pressed.into_iter().filter(|key| ["g", "x", "B", "c"].contains(key)));
        match random.random_range(0..4) {
            0 => session.resize(random.random_range(1..320), random.random_range(1..240)),
            1 => session.drag(*[1, 3].choose(&mut random).unwrap(), [5, 5], [random.random_range(0..90), 30]),
            _ => drop(session.status()),
        }
        session.press("Tab");
        session.expect_title(scene);
    }
    session.answer("stderr", "test.toml:1", |session| session.replace("test.toml", "format = "));
    session.answer("stderr", "reloaded", |session| session.replace("test.toml", EFFECT));
    switches.into_iter().for_each(|key| session.press(key));
    while session.answer("stderr", "draw path", |session| session.press("d")) != "draw path auto" {}
    session.resize(200, 150);
}

/// What the program holds on the GPU and what is resident in all, in mebibytes.
fn memory(session: &mut Session) -> [f64; 2] {
    session.settle();
    let process = fs::read_to_string(format!("/proc/{}/status", session.lutin.0.id())).unwrap();
    let resident = process.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    [session.status().memory, resident.trim().replace("kB", "KiB")].map(|amount| mebibytes(&amount))
}

fn mebibytes(text: &str) -> f64 {
    let (number, unit) = text.split_once(' ').unwrap();
    let power = ["B", "KiB", "MiB", "GiB"].iter().position(|name| *name == unit).unwrap();
    number.parse::<f64>().unwrap() * 1024_f64.powi(power as i32 - 2)
}
