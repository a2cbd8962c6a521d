//! Each failure that a real driver can return ends in recovery or in one clear line, with the layer silent.

use crate::{folder::Folder, session::Session};

/// Checks the outcome of a run with `--validate`, and returns its error line if it had one.
fn error_of(code: Option<i32>, stderr: &str) -> Option<String> {
    assert!(!stderr.contains("panicked") && !stderr.contains("validation"), "{stderr}");
    let errors: Vec<_> = stderr.lines().filter(|line| line.starts_with("error")).collect();
    assert_eq!((code, errors.len()), if errors.is_empty() { (Some(0), 0) } else { (Some(1), 1) }, "{stderr}");
    errors.first().map(|&line| line.to_owned())
}

/// Fails each call at `point` in turn, until there is none left to fail. Returns how many there were.
fn each_call(point: &str, error: &str, message: &str) -> u32 {
    let folder = Folder::new();
    let effect = "format = 1\npost = { bloom = {} }\n[[emitter]]\nburst = 9\nsprite = { texture = 'builtin:glow' }\nmarker = true";
    folder.write("all.toml", effect);
    let files = folder.files();
    for call in 0.. {
        let mut command =
            folder.command("render all.toml --time 0.05 --size 32x32 --out a.png --dump a.csv --validate");
        let output = command.env("LUTIN_FAULT", format!("{point}:{call}:{error}")).output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        match error_of(output.status.code(), &stderr) {
            Some(line) => {
                // The picture is finished before the dump is begun, so it may be there, and must then be whole.
                if folder.path("a.png").exists() {
                    assert_eq!(folder.picture("a.png").dimensions(), (32, 32));
                    std::fs::remove_file(folder.path("a.png")).unwrap();
                }
                assert!(line.contains(message) && folder.files() == files, "{stderr}");
            }
            None => {
                assert!(!stderr.contains("injected"), "call {call} failed unnoticed");
                return call;
            }
        }
    }
    unreachable!()
}

#[test]
fn running_out_of_memory_at_each_allocation() {
    assert!(each_call("allocate", "out-of-memory", "out of memory while allocating") > 20);
}

#[test]
fn losing_the_device_at_each_submit_and_wait() {
    for point in ["submit", "wait"] {
        assert!(each_call(point, "device-lost", "the device was lost") > 2);
    }
}

/// `None` if the run never came to that call.
fn try_in_a_window(fault: &str) -> Option<Option<String>> {
    // With more in flight, every frame might finish before anything had to wait for it.
    let in_flight = if fault.starts_with("wait") { 1 } else { 2 };
    let arguments = format!("test.toml --frames 8 --size 200x200 --in-flight {in_flight}");
    let mut session = Session::launch(&arguments, &[("LUTIN_FAULT", fault)]);
    let status = session.wait_for("the end", |session| session.lutin.0.try_wait().unwrap());
    let stderr = session.read("stderr");
    stderr.contains("injected").then_some(error_of(status.code(), &stderr))
}

fn in_a_window(fault: &str) -> Option<String> {
    try_in_a_window(fault).unwrap_or_else(|| panic!("{fault} was never reached"))
}

#[test]
fn a_window_recovers_from_a_changed_or_lost_surface() {
    for point in ["acquire", "present"] {
        for error in ["out-of-date", "suboptimal", "surface-lost"] {
            assert_eq!(in_a_window(&format!("{point}:3:{error}")), None, "{point}, {error}");
        }
    }
}

#[test]
fn a_window_that_runs_out_of_memory_says_so() {
    // The last few, for the targets and the overlay, come with a swapchain image in hand.
    let errors = (0..).step_by(3).map_while(|call| try_in_a_window(&format!("allocate:{call}:out-of-memory")));
    let errors: Vec<_> = errors.map(Option::unwrap).collect();
    assert!(errors.iter().all(|error| error.contains("out of memory while allocating")), "{errors:?}");
    assert!(errors.iter().any(|error| error.contains("atlas")), "{errors:?}");
}

#[test]
fn a_window_ends_cleanly_when_the_device_is_lost() {
    for point in ["acquire", "submit", "wait", "present"] {
        assert!(in_a_window(&format!("{point}:3:device-lost")).unwrap().contains("the device was lost"), "{point}");
    }
}
