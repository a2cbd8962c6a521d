//! A window on a private Wayland compositor.

use std::fs::{self, File};
use std::os::unix::{
    fs::{MetadataExt, PermissionsExt},
    process::CommandExt,
};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::folder::{DOTS, Folder};
use crate::session::{PATIENCE, Process};

#[track_caller]
fn wait_for<T>(what: &str, mut poll: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        match poll() {
            Some(found) => return found,
            None => assert!(start.elapsed() < PATIENCE, "gave up on {what}"),
        }
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// Starts sway with no screen. Its sockets go in `folder`.
fn sway(folder: &Folder) -> Process {
    folder.write("sway.conf", "xwayland disable\noutput * resolution 160x120\n");
    let mut sway = Command::new("sway");
    sway.arg("--config").arg(folder.path("sway.conf")).env_clear().env("XDG_RUNTIME_DIR", folder.0.path());
    sway.envs([("WLR_BACKENDS", "headless"), ("WLR_RENDERER", "pixman"), ("WLR_LIBINPUT_NO_DEVICES", "1")]);
    // Sway refuses to run as root.
    if fs::metadata(folder.0.path()).unwrap().uid() == 0 {
        const NOBODY: u32 = 65534;
        std::os::unix::fs::chown(folder.0.path(), Some(NOBODY), Some(NOBODY)).unwrap();
        fs::set_permissions(folder.path("sway.conf"), PermissionsExt::from_mode(0o644)).unwrap();
        sway.uid(NOBODY).gid(NOBODY);
    }
    Process(sway.stderr(Stdio::null()).spawn().expect("sway is installed"))
}

#[test]
fn a_hidden_window_still_reloads_and_stops() {
    let folder = Folder::new();
    let _sway = sway(&folder);
    let socket = |prefix: &str| {
        let find = || folder.files().into_iter().find(|name| name.starts_with(prefix) && !name.ends_with(".lock"));
        folder.path(&wait_for("sway", find))
    };
    let ask_sway = |words: &str| {
        let mut swaymsg = Command::new("swaymsg");
        String::from_utf8(swaymsg.arg("-s").arg(socket("sway-ipc")).args(words.split(' ')).output().unwrap().stdout)
            .unwrap()
    };
    let mut lutin = folder.command("dots.toml --validate");
    lutin.env("WAYLAND_DISPLAY", socket("wayland-")).stderr(File::create(folder.path("log")).unwrap());
    let mut lutin = Process(lutin.spawn().unwrap());
    let mut shows = |title: &str| {
        wait_for(title, || {
            assert!(lutin.0.try_wait().unwrap().is_none(), "{}", folder.read("log"));
            ask_sway("-t get_tree").contains(title).then_some(())
        })
    };
    shows("dots - 50 particles");

    // Each edit takes a turn of the event loop, which a blocked present would stop within a frame or two.
    let hide_and_edit = |counts: [u32; 4]| {
        ask_sway("workspace 2");
        for count in counts {
            let reloads = || folder.read("log").matches("reloaded").count();
            let before = reloads();
            folder.write("dots.toml", &DOTS.replace("50", &count.to_string()));
            wait_for("a reload", || (reloads() > before).then_some(()));
        }
    };
    hide_and_edit([1, 2, 3, 4]);
    // Only a frame sets the title, so this shows that drawing goes on.
    ask_sway("workspace 1");
    shows("dots - 4 particles");
    hide_and_edit([5, 6, 7, 8]);

    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", lutin.0.id())]).status().unwrap().success());
    wait_for("the exit", || lutin.0.try_wait().unwrap());
    assert!(folder.read("log").trim_end().ends_with("error: interrupted"), "{}", folder.read("log"));
}
