//! A real window on a private X server, driven by xdotool under the validation layer.

#![cfg(all(feature = "app", target_os = "linux"))]

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use image::RgbaImage;
use lutin::Effect;
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};

/// How long to wait for anything before calling it a hang.
const PATIENCE: Duration = Duration::from_secs(120);
const EFFECT: &str = r##"format = 1
# A comment to keep.
[[emitter]]
population = 200
lifetime = [0.1, 4]
velocity = { spread = 180, speed = 2 }
color = "#ff200080"
modifier = [{ kind = "gravity", acceleration = [0, -2, 0] }]
look = [{ name = "small", size = 0.15 }, { name = "large", size = 0.3 }]

[[collider]]
kind = "dome"
radii = [2, 2, 2]
"##;

/// A child process that ends with the test, however the test ends.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        // Unlike a kill, this lets the X server remove its socket.
        if let Ok(None) = self.0.try_wait() {
            let _ = Command::new("sh").args(["-c", &format!("kill {}", self.0.id())]).status();
            let _ = self.0.wait();
        }
    }
}

struct Session {
    lutin: Process,
    _server: Process,
    display: String,
    window: String,
    folder: tempfile::TempDir,
}

/// The first line that `i` prints.
struct Status {
    frame: u64,
    time: f64,
    alive: u64,
    path: String,
    size: String,
    memory: String,
}

impl Session {
    /// Runs `lutin` in a folder that holds `test.toml`.
    fn launch(arguments: &str, environment: &[(&str, &str)]) -> Self {
        let mut server = Command::new("Xvfb");
        server.args(["-displayfd", "1", "-screen", "0", "1280x1024x24", "-nolisten", "tcp", "-noreset"]);
        let mut server =
            Process(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb is installed"));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().expect("Xvfb starts").unwrap();
        let (display, folder) = (format!(":{number}"), tempfile::tempdir().unwrap());
        fs::write(folder.path().join("test.toml"), EFFECT).unwrap();
        let log = |name| File::create(folder.path().join(name)).unwrap();
        let mut lutin = Command::new(env!("CARGO_BIN_EXE_lutin"));
        lutin.args(arguments.split(' ')).arg("--validate").current_dir(folder.path());
        lutin.env("DISPLAY", &display).env_remove("WAYLAND_DISPLAY").env("WINIT_X11_SCALE_FACTOR", "1");
        lutin.envs(environment.iter().copied()).stdout(log("stdout")).stderr(log("stderr"));
        Self { lutin: Process(lutin.spawn().unwrap()), _server: server, display, window: String::new(), folder }
    }

    /// Like `launch`, and then waits until the window takes keys.
    fn open(arguments: &str, environment: &[(&str, &str)]) -> Self {
        let mut session = Self::launch(arguments, environment);
        let find = |session: &mut Self| Some(session.xdotool("search --name particles")).filter(|id| !id.is_empty());
        session.window = session.wait_for("the window", find);
        session.xdotool(&format!("windowmove {0} 0 0 windowfocus --sync {0}", session.window));
        session
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn xdotool(&self, script: &str) -> String {
        let output = Command::new("xdotool").args(script.split(' ')).env("DISPLAY", &self.display).output();
        String::from_utf8(output.expect("xdotool is installed").stdout).unwrap().trim().to_owned()
    }

    fn press(&self, keys: &str) {
        self.xdotool(&format!("key {keys}"));
    }

    fn drag(&self, button: u8, [x, y]: [i32; 2], [dx, dy]: [i32; 2]) {
        self.xdotool(&format!("mousemove {x} {y} mousedown {button} mousemove {} {} mouseup {button}", x + dx, y + dy));
    }

    fn resize(&mut self, width: u32, height: u32) {
        self.xdotool(&format!("windowsize {} {width} {height}", self.window));
        self.wait_until("the new size", |session| session.status().size == format!("{width}x{height}"));
    }

    #[track_caller]
    fn wait_for<T>(&mut self, what: &str, mut poll: impl FnMut(&mut Self) -> Option<T>) -> T {
        let start = Instant::now();
        loop {
            let exit = self.lutin.0.try_wait().unwrap();
            if let Some(found) = poll(self) {
                return found;
            }
            assert!(
                exit.is_none() && start.elapsed() < PATIENCE,
                "gave up on {what} ({exit:?}):\n{}",
                self.read("stderr")
            );
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    #[track_caller]
    fn wait_until(&mut self, what: &str, mut poll: impl FnMut(&mut Self) -> bool) {
        self.wait_for(what, |session| poll(session).then_some(()));
    }

    /// Acts, then waits for a new line with `text` in the log.
    #[track_caller]
    fn answer(&mut self, log: &str, text: &str, act: impl FnOnce(&Self)) -> String {
        let seen = self.read(log).len();
        act(self);
        self.wait_for(text, |session| {
            let log = session.read(log);
            let line = log[seen..].split_inclusive('\n').find(|line| line.contains(text) && line.ends_with('\n'));
            line.map(|line| line.trim_end().to_owned())
        })
    }

    /// Once this returns, every key pressed before it has been acted on.
    fn status(&mut self) -> Status {
        let line = self.answer("stdout", "alive", |session| session.press("i"));
        let words: Vec<_> = line.split(' ').map(|word| word.replace([',', ':'], "")).collect();
        let [_, frame, _, _, time, _, alive, _, _, _, path, size, memory @ ..] = &words[..] else { panic!("{line}") };
        let (frame, time, alive) = (frame.parse().unwrap(), time.parse().unwrap(), alive.parse().unwrap());
        Status { frame, time, alive, path: path.clone(), size: size.clone(), memory: memory.join(" ") }
    }

    /// Waits out the frames in flight, and egui's frame of delay.
    fn settle(&mut self) {
        let frame = self.status().frame;
        self.wait_until("a few frames", |session| session.status().frame > frame + 3);
    }

    fn screenshot(&mut self) -> RgbaImage {
        self.status();
        let line = self.answer("stderr", "saved lutin-", |session| session.press("F12"));
        image::open(self.path(line.trim_start_matches("saved "))).unwrap().into_rgba8()
    }

    /// Saves the effect, and reads a value back from the file.
    fn saved(&mut self, key: &str) -> Vec<f64> {
        self.answer("stderr", "saved test.toml", |session| session.press("ctrl+s"));
        Effect::load(self.path("test.toml")).unwrap().get(key).unwrap().as_numbers().unwrap()
    }

    /// Saves as many editors do, by renaming a new file over the old.
    fn replace(&self, name: &str, text: &str) {
        fs::write(self.path("draft"), text).unwrap();
        fs::rename(self.path("draft"), self.path(name)).unwrap();
    }

    #[track_caller]
    fn expect_title(&mut self, start: &str) {
        self.wait_until(start, |session| {
            session.xdotool(&format!("getwindowname {}", session.window)).starts_with(start)
        });
    }

    /// Under `--validate`, success means that the layer was silent, teardown included.
    #[track_caller]
    fn expect_success(&mut self) {
        let status = self.wait_for("the exit", |session| session.lutin.0.try_wait().unwrap());
        assert!(status.success(), "{status}:\n{}", self.read("stderr"));
    }

    #[track_caller]
    fn quit(mut self) {
        self.press("q");
        self.expect_success();
    }
}

/// How many pixels differ by more than rounding.
fn difference(a: &RgbaImage, b: &RgbaImage) -> usize {
    a.pixels().zip(b.pixels()).filter(|(a, b)| a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > 8)).count()
}

#[test]
fn a_set_number_of_frames_runs_at_high_dpi() {
    let mut session = Session::launch("--frames 5 --size 400x300 --no-vsync", &[("WINIT_X11_SCALE_FACTOR", "2")]);
    session.expect_success();
    let timings = session.read("stdout");
    assert!(
        timings.starts_with("frame 5: bubble") && timings.contains("400x300") && timings.contains("overlay"),
        "{timings}"
    );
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
    session.press("Tab");
    session.expect_title("bubble");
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
fn a_broken_shader_leaves_the_last_running() {
    let mut session = Session::open("test.toml --size 160x120", &[("LUTIN_SHADERS", "shaders")]);
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/shaders");
    assert!(Command::new("cp").args(["-R", source]).arg(session.path("shaders")).status().unwrap().success());
    let files = fs::read_dir(session.path("shaders")).unwrap().map(|entry| entry.unwrap().path());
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
    fs::write(&shader, good).unwrap();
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
    click(&mut session, 500, 96);
    assert!(session.saved("emitter.0.population")[0] > 200.0, "the Effect page has a slider for the population");

    let title = session.xdotool(&format!("getwindowname {}", session.window));
    session.xdotool(&format!("mousemove 264 {TABS} click 1"));
    session.expect_title("test - 1,024 particles");
    session.press("space");
    session.expect_title(&title);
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
