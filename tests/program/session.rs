//! Runs the program in a window on a private X server.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use image::RgbaImage;
use lutin::Effect;

/// How long to wait for anything before calling it a hang.
pub const PATIENCE: Duration = Duration::from_secs(120);
pub const EFFECT: &str = r##"format = 1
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
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        // Unlike a kill, this lets the X server remove its socket.
        if let Ok(None) = self.0.try_wait() {
            let _ = Command::new("sh").args(["-c", &format!("kill {}", self.0.id())]).status();
            let _ = self.0.wait();
        }
    }
}

pub struct Session {
    pub lutin: Process,
    pub _server: Process,
    pub display: String,
    pub window: String,
    pub folder: tempfile::TempDir,
}

/// The first line that `i` prints.
pub struct Status {
    pub frame: u64,
    pub time: f64,
    pub alive: u64,
    pub path: String,
    pub size: String,
    pub memory: String,
}

impl Session {
    /// Runs `lutin` in a folder that holds `test.toml`.
    pub fn launch(arguments: &str, environment: &[(&str, &str)]) -> Self {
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
        lutin.env("LUTIN_CACHE", env!("CARGO_TARGET_TMPDIR"));
        lutin.envs(environment.iter().copied()).stdout(log("stdout")).stderr(log("stderr"));
        Self { lutin: Process(lutin.spawn().unwrap()), _server: server, display, window: String::new(), folder }
    }

    /// Like `launch`, and then waits until the window takes keys. Its passes may overlap, so that the barriers which
    /// isolate them cannot hide a missing one from the layer.
    pub fn open(arguments: &str, environment: &[(&str, &str)]) -> Self {
        let mut session = Self::launch(&format!("{arguments} --overlap"), environment);
        let find = |session: &mut Self| Some(session.xdotool("search --name particles")).filter(|id| !id.is_empty());
        session.window = session.wait_for("the window", find);
        session.xdotool(&format!("windowmove {0} 0 0 windowfocus --sync {0}", session.window));
        session
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn xdotool(&self, script: &str) -> String {
        let output = Command::new("xdotool").args(script.split(' ')).env("DISPLAY", &self.display).output();
        String::from_utf8(output.expect("xdotool is installed").stdout).unwrap().trim().to_owned()
    }

    pub fn press(&self, keys: &str) {
        self.xdotool(&format!("key {keys}"));
    }

    pub fn drag(&self, button: u8, [x, y]: [i32; 2], [dx, dy]: [i32; 2]) {
        self.xdotool(&format!("mousemove {x} {y} mousedown {button} mousemove {} {} mouseup {button}", x + dx, y + dy));
    }

    pub fn drop_file(&self, name: &str) {
        let (display, window, file) = (self.display.clone(), self.window.parse().unwrap(), self.path(name));
        // On a thread, so that a window which never answers fails the test and does not hang it.
        std::thread::spawn(move || crate::drag_and_drop::drop_file(&display, window, &file));
    }

    pub fn resize(&mut self, width: u32, height: u32) {
        self.xdotool(&format!("windowsize {} {width} {height}", self.window));
        self.wait_until("the new size", |session| session.status().size == format!("{width}x{height}"));
    }

    #[track_caller]
    pub fn wait_for<T>(&mut self, what: &str, mut poll: impl FnMut(&mut Self) -> Option<T>) -> T {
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
    pub fn wait_until(&mut self, what: &str, mut poll: impl FnMut(&mut Self) -> bool) {
        self.wait_for(what, |session| poll(session).then_some(()));
    }

    /// Acts, then waits for a new line with `text` in the log.
    #[track_caller]
    pub fn answer(&mut self, log: &str, text: &str, act: impl FnOnce(&Self)) -> String {
        let seen = self.read(log).len();
        act(self);
        self.wait_for(text, |session| {
            let log = session.read(log);
            let line = log[seen..].split_inclusive('\n').find(|line| line.contains(text) && line.ends_with('\n'));
            line.map(|line| line.trim_end().to_owned())
        })
    }

    /// Once this returns, every key pressed before it has been acted on.
    pub fn status(&mut self) -> Status {
        let line = self.answer("stdout", "alive", |session| session.press("i"));
        let words: Vec<_> = line.split(' ').map(|word| word.replace([',', ':'], "")).collect();
        let [_, frame, _, _, time, _, alive, _, _, _, path, size, memory @ ..] = &words[..] else { panic!("{line}") };
        let (frame, time, alive) = (frame.parse().unwrap(), time.parse().unwrap(), alive.parse().unwrap());
        Status { frame, time, alive, path: path.clone(), size: size.clone(), memory: memory.join(" ") }
    }

    /// Waits out the frames in flight, and egui's frame of delay.
    pub fn settle(&mut self) {
        let frame = self.status().frame;
        self.wait_until("a few frames", |session| session.status().frame > frame + 3);
    }

    pub fn screenshot(&mut self) -> RgbaImage {
        self.status();
        let line = self.answer("stderr", "saved lutin-", |session| session.press("F12"));
        image::open(self.path(line.trim_start_matches("saved "))).unwrap().into_rgba8()
    }

    /// Saves the effect, and reads a value back from the file.
    pub fn saved(&mut self, key: &str) -> Vec<f64> {
        self.answer("stderr", "saved test.toml", |session| session.press("ctrl+s"));
        Effect::load(self.path("test.toml")).unwrap().get(key).unwrap().as_numbers().unwrap()
    }

    /// Saves as many editors do, by renaming a new file over the old.
    pub fn replace(&self, name: &str, text: &str) {
        fs::write(self.path("draft"), text).unwrap();
        fs::rename(self.path("draft"), self.path(name)).unwrap();
    }

    #[track_caller]
    pub fn expect_title(&mut self, start: &str) {
        self.wait_until(start, |session| {
            session.xdotool(&format!("getwindowname {}", session.window)).starts_with(start)
        });
    }

    /// Under `--validate`, success means that the layer was silent, teardown included.
    #[track_caller]
    pub fn expect_success(&mut self) {
        let status = self.wait_for("the exit", |session| session.lutin.0.try_wait().unwrap());
        assert!(status.success(), "{status}:\n{}", self.read("stderr"));
    }

    #[track_caller]
    pub fn quit(mut self) {
        self.press("q");
        self.expect_success();
    }
}

/// How many pixels differ by more than rounding.
pub fn difference(a: &RgbaImage, b: &RgbaImage) -> usize {
    a.pixels().zip(b.pixels()).filter(|(a, b)| a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > 8)).count()
}
