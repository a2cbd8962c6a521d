//! The timeline in a real window, against `lutin render --time`.

use image::RgbaImage;

use crate::folder::Folder;
use crate::session::Session;

/// It ends at 2 s.
const SHOT: &str = r##"format = 1
camera = { position = [0, 0, 5] } # Keep me.

[[emitter]]
name = "shells"
rate = 40
duration = 1
lifetime = 0.5
velocity = { spread = 180, speed = 2 }
color = "#ff0000"
trail = { points = 4 }
modifier = [{ kind = "gravity", acceleration = [0, -2, 0] }]

[[emitter]]
name = "sparks"
parent = { emitter = "shells", count = 4 }
lifetime = 0.5
velocity = { spread = 180, speed = 1 }
color = "#00ff00"
"##;
/// With a path of its own, the window does not choose one by the clock.
const FLAGS: &str = "--size 800x400 --draw pulled";
/// Places on the panel, in pixels.
const RULER_Y: i32 = 326;
const TRACKS_Y: [i32; 2] = [351, 371];
const SOLO_X: i32 = 129;
const MUTE_X: i32 = 149;

fn x_of(time: f64) -> i32 {
    (167.0 + 606.0 * time / 2.0).round() as i32
}

fn open(flags: &str, environment: &[(&str, &str)]) -> Session {
    let mut session = Session::open(format!("test.toml {FLAGS} {flags}").trim_end(), environment);
    session.answer("stderr", "reloaded", |session| session.replace("test.toml", SHOT));
    session.press("F3");
    session.settle();
    session
}

/// Presses at the first place, and lets go at the last.
fn pointer(session: &mut Session, places: &[[i32; 2]]) {
    let moves = places.iter().map(|[x, y]| format!("mousemove {x} {y}"));
    for script in moves.map(|script| script + " mousedown 1").chain(["mouseup 1".into()]) {
        session.xdotool(&script);
        session.settle();
    }
}

/// The picture without the overlay, once any seek has ended at `time`.
#[track_caller]
fn picture_at(session: &mut Session, time: f64) -> RgbaImage {
    session.press("F2");
    session.settle();
    session.wait_until(&format!("{time} s"), |session| (session.status().time - time).abs() < 1e-3);
    let picture = session.screenshot();
    session.press("F2");
    session.settle();
    picture
}

fn rendered(session: &Session, time: f64) -> RgbaImage {
    let folder = Folder::new();
    folder.write("a.toml", &session.read("test.toml"));
    folder.run(&format!("render a.toml {FLAGS} --time {time} --out a.png"));
    folder.picture("a.png")
}

#[track_caller]
fn assert_shows_render_at(session: &mut Session, time: f64) -> RgbaImage {
    let picture = picture_at(session, time);
    assert!(picture == rendered(session, time), "the window and `render` differ at {time} s");
    assert_eq!(colors(&picture), [true; 2]);
    picture
}

/// Whether there are red shells, and whether there are green sparks.
fn colors(picture: &RgbaImage) -> [bool; 2] {
    [0, 1].map(|channel| picture.pixels().any(|pixel| pixel[channel] > 0))
}

fn scrubs_exactly(mut session: Session) {
    pointer(&mut session, &[[x_of(0.2), RULER_Y], [x_of(1.2), RULER_Y]]);
    assert_shows_render_at(&mut session, 1.2);
    pointer(&mut session, &[[x_of(0.85), TRACKS_Y[0]]]);
    session.press("comma comma comma comma period");
    let before = assert_shows_render_at(&mut session, 0.8);
    session.press("b");
    assert_eq!(session.saved("emitter.0.modifier.0.acceleration"), [0.0, -2.5, 0.0]);
    assert!(assert_shows_render_at(&mut session, 0.8) != before, "there is more gravity");
    session.quit();
}

#[test]
fn scrubbing_stepping_back_and_editing_show_what_render_writes() {
    scrubs_exactly(open("", &[]));
}

#[test]
#[cfg(feature = "fault-injection")]
fn scrubbing_is_exact_on_two_queues() {
    scrubs_exactly(open("--queues 2 --in-flight 4", crate::folder::TWO_QUEUES));
}

#[test]
fn a_one_shot_loops_and_solo_and_mute_leave_its_file_alone() {
    let mut session = open("", &[]);
    session.answer("stderr", "speed 2×", |session| session.press("bracketright"));
    session.wait_until("the second half", |session| session.status().time > 1.0);
    session.wait_until("the next round", |session| session.status().time < 1.0);
    session.answer("stderr", "loop off", |session| session.press("L"));
    assert_eq!(colors(&picture_at(&mut session, 2.0)), [false; 2]);

    pointer(&mut session, &[[x_of(0.8), RULER_Y]]);
    for (place, expected) in [([MUTE_X, TRACKS_Y[0]], [false, true]), ([SOLO_X, TRACKS_Y[0]], [true, false])] {
        pointer(&mut session, &[place]);
        assert_eq!(colors(&picture_at(&mut session, 0.8)), expected);
    }
    session.saved("emitter.0.rate");
    assert_eq!(session.read("test.toml"), SHOT);
    pointer(&mut session, &[[SOLO_X, TRACKS_Y[1]]]);
    assert_shows_render_at(&mut session, 0.8);
    session.quit();
}

#[test]
fn the_view_becomes_the_files_camera_and_that_can_be_undone() {
    let mut session = open("", &[]);
    pointer(&mut session, &[[x_of(0.8), RULER_Y]]);
    session.drag(1, [600, 100], [-50, 20]);
    session.answer("stderr", "now the effect's camera", |session| session.press("p C"));
    assert!(session.saved("camera.position")[0] > 1.0);
    let camera = session.read("test.toml").lines().nth(1).unwrap().to_owned();
    assert!(camera.ends_with(r#"], projection = "orthographic" } # Keep me."#), "{camera}");
    assert_shows_render_at(&mut session, 0.8);
    session.press("ctrl+z");
    session.saved("camera.position");
    assert_eq!(session.read("test.toml"), SHOT);
    session.quit();
}

#[test]
fn the_window_answers_during_a_long_seek() {
    let mut session = Session::open("test.toml --size 160x120 --step 10000", &[]);
    // The end is a hundred thousand steps away.
    session.press("End");
    let first = session.wait_for("the seek to begin", |session| {
        Some(session.status()).filter(|_| session.read("stdout").contains("Seeking 10.000 s"))
    });
    session.settle();
    assert!((first.time..10.0).contains(&session.status().time));
    session.press("Home");
    session.wait_until("the start", |session| session.status().time == 0.0);
    session.quit();
}
