//! Runs the program in an empty folder.

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};

use serde_json::Value;

pub const FIXTURE: &str = include_str!("../fixtures/bench-format-1.json");
/// The environment that gives any driver a second queue.
pub const TWO_QUEUES: &[(&str, &str)] = &[("LUTIN_INTERLEAVE", "compute")];
pub const DOTS: &str = "format = 1\n[[emitter]]\nname = 'dots'\npopulation = 50\nlifetime = 0.5\n\
    velocity = { spread = 180, speed = 2 }\nsize = 0.3\n";

/// An empty folder to run in, with `dots.toml`.
pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("dots.toml", DOTS);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn picture(&self, name: &str) -> image::RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lutin"));
        command.args(line.split_whitespace()).current_dir(self.0.path()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        command.env("LUTIN_CACHE", env!("CARGO_TARGET_TMPDIR"));
        command
    }

    /// Runs a command that must succeed, and returns its stdout.
    #[track_caller]
    pub fn run(&self, line: &str) -> String {
        self.run_with(line, &[])
    }

    /// The same, with these environment variables.
    #[track_caller]
    pub fn run_with(&self, line: &str, environment: &[(&str, &str)]) -> String {
        let output = self.command(line).envs(environment.iter().copied()).output().unwrap();
        assert!(
            output.status.success(),
            "lutin {line}: {}: {}",
            output.status,
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    pub fn refuses(&self, line: &str, cause: &str) {
        let output = self.command(line).output().unwrap();
        assert_fails(&output, 2, cause);
        assert!(output.stdout.is_empty(), "lutin {line}");
    }
}

/// The failure must be one line, the last, with no panic before it. Drivers may add remarks of their own.
#[track_caller]
pub fn assert_fails(output: &Output, code: i32, cause: &str) {
    let stderr = String::from_utf8_lossy(&output.stderr);
    let last = stderr.lines().last().unwrap_or_default();
    assert!(last.starts_with("error: ") && last.contains(cause) && !stderr.contains("panicked"), "{cause}: {stderr}");
    assert_eq!(output.status.code(), Some(code), "{stderr}");
}

pub fn signal(child: Child, name: &str) -> Output {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap().success());
    child.wait_with_output().unwrap()
}

pub fn rows(csv: &str) -> Vec<csv::StringRecord> {
    csv::Reader::from_reader(csv.as_bytes()).records().map(Result::unwrap).collect()
}
