//! The timeline on a real device, against the run that `lutin render --time` makes.

use std::time::Duration;

use lutin::{Effect, Gpu, GpuOptions, Particle, Picture, Settings, Simulation, Value};

use super::{Command, Pace, Timeline};
use crate::{show::Show, warmup};

/// It has a prewarm, a sub-emitter, bounces and trails that outlive their particles. It ends at 2.1 s.
const ROCKETS: &str = r##"format = 1
[[emitter]]
name = "rockets"
rate = 30
duration = 1.5
prewarm = 0.3
lifetime = [0.3, 0.6]
velocity = { spread = 60, speed = 3 }
color = { palette = ["#ff4000", "#40ff00"] }
trail = { duration = 0.2, points = 5, outlive = true }
modifier = [{ kind = "gravity" }]

[[emitter]]
name = "sparks"
parent = { emitter = "rockets", count = 3, inherit_color = true }
lifetime = 0.3
velocity = { spread = 180, speed = 1 }

[[collider]]
kind = "plane"
point = [0, -0.1, 0]
"##;

struct Bench {
    show: Show,
    timeline: Timeline,
    gpu: Gpu,
}

impl Bench {
    fn new(text: &str, most_bytes: u64, change: impl FnOnce(&mut Settings)) -> Self {
        let (mut options, mut settings) = (GpuOptions::default(), Settings::default());
        (options.validate, settings.size) = (true, [96, 64]);
        change(&mut settings);
        let gpu = Gpu::new(&options).unwrap();
        let show = Show::new(&gpu, &Effect::parse(text).unwrap(), settings).unwrap();
        Self { timeline: Timeline::new(&show, most_bytes), show, gpu }
    }

    fn rockets() -> Self {
        Self::new(ROCKETS, u64::MAX, |_| ())
    }

    /// As the window makes one, with the least time for a seek.
    fn frame(&mut self, seconds: f64) {
        let pace = Pace { elapsed: Duration::from_secs_f64(seconds), most_seconds: 0.125, seek_slice: Duration::ZERO };
        self.timeline.advance(&mut self.show, pace).unwrap();
        self.show.draw().unwrap();
        self.timeline.record(&mut self.show).unwrap();
    }

    /// Returns how many frames it took.
    fn finish_seek(&mut self) -> usize {
        std::iter::from_fn(|| self.timeline.is_seeking().then(|| self.frame(0.0))).count()
    }

    fn command(&mut self, command: Command) -> usize {
        self.timeline.command(command, &mut self.show).unwrap();
        self.finish_seek()
    }

    fn edit(&mut self, key: &str, value: impl Into<Value>) {
        let mut effect = self.show.effect().clone();
        effect.set(key, value).unwrap();
        self.show.set_effect(&effect).unwrap();
        self.timeline.follow_effect(&mut self.show).unwrap();
    }

    fn checkpoints(&self) -> Vec<i64> {
        self.timeline.checkpoints().0.map(|step| step.0).collect()
    }

    #[track_caller]
    fn assert_is_at(&self, time: f64) {
        assert!((self.show.world.now() - time).abs() < 1e-9, "{} is not {time}", self.show.world.now());
    }

    #[track_caller]
    fn assert_shows_render_at(&mut self, time: f64) {
        let mut fresh = Show::new(&self.gpu, self.show.effect(), self.show.settings()).unwrap();
        warmup::run_to(&mut fresh, time, Duration::MAX, "simulating").unwrap();
        let (shown, expected) = (contents(&mut self.show), contents(&mut fresh));
        assert!(!expected.0.is_empty() && expected.1.rgba.chunks(4).any(|pixel| pixel[..3] != [0; 3]));
        assert!(shown.0 == expected.0, "the particles differ at {time}");
        assert!(shown.1 == expected.1, "the pictures differ at {time}");
    }
}

impl Drop for Bench {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.gpu.validation().check().unwrap();
        }
    }
}

fn contents(show: &mut Show) -> (Vec<Particle>, Picture) {
    (show.view.particles(&mut show.world).unwrap(), show.render().unwrap())
}

#[test]
fn any_way_to_a_moment_gives_the_bytes_of_render() {
    let changes: [fn(&mut Settings); 3] = [|_| (), |it| it.simulation = Simulation::Cpu, |it| it.instances = 3];
    for change in changes {
        let mut bench = Bench::new(ROCKETS, u64::MAX, change);
        assert!(bench.command(Command::Seek(1.2)) > 3, "a long seek is spread over frames");
        bench.assert_shows_render_at(1.2);
        assert_eq!(bench.checkpoints(), [0, 15, 30, 45, 60]);
        assert_eq!(bench.command(Command::Seek(0.55)), 1, "it starts three steps before, at a checkpoint");
        bench.assert_shows_render_at(0.55);
        // This ends with a shorter step, which the next must not build on.
        bench.command(Command::Seek(0.777));
        bench.assert_shows_render_at(0.777);
        bench.command(Command::StepForward);
        bench.assert_shows_render_at(47.0 / 60.0);
        bench.command(Command::StepBack);
        bench.assert_shows_render_at(46.0 / 60.0);
        bench.command(Command::Restart);
        bench.assert_shows_render_at(0.0);
    }
}

#[test]
fn playing_leaves_checkpoints_and_pauses_on_a_step() {
    let mut bench = Bench::rockets();
    (0..20).for_each(|_| bench.frame(0.037));
    bench.command(Command::Pause);
    bench.assert_shows_render_at(45.0 / 60.0);
    let first = bench.checkpoints()[1];
    bench.command(Command::Seek((first + 1) as f64 / 60.0));
    bench.assert_shows_render_at((first + 1) as f64 / 60.0);
}

#[test]
fn an_edit_while_paused_shows_that_moment_with_the_edit() {
    let mut bench = Bench::rockets();
    bench.command(Command::Seek(0.9));
    bench.edit("emitter.sparks.color", "#8080ff");
    assert!(!bench.timeline.is_seeking() && bench.checkpoints().len() == 4, "a colour needs no simulating");
    bench.assert_shows_render_at(0.9);
    bench.command(Command::Seek(0.6));
    bench.assert_shows_render_at(0.6);
    // The sparks have stored the colour of their rockets.
    for (key, value) in [("emitter.rockets.intensity", 0.5), ("emitter.rockets.rate", 90.0)] {
        bench.edit(key, value);
        assert!(bench.checkpoints().is_empty());
        bench.finish_seek();
        bench.assert_shows_render_at(0.6);
    }
}

#[test]
fn an_edit_while_playing_keeps_the_living_until_the_next_seek() {
    let mut bench = Bench::rockets();
    (0..5).for_each(|_| bench.frame(0.1));
    bench.edit("emitter.rockets.velocity.speed", 1);
    (0..3).for_each(|_| bench.frame(0.1));
    assert!(bench.timeline.is_live() && bench.checkpoints().is_empty());
    bench.assert_is_at(0.8);
    bench.command(Command::Seek(0.9));
    bench.assert_shows_render_at(0.9);
}

#[test]
fn seeks_are_exact_with_no_memory_for_checkpoints_and_with_a_depth_collider() {
    let floor = "[[collider]]\nkind = 'depth'\n[[solid]]\nkind = 'sphere'\ncenter = [0, 0.6, 0]\nradius = 0.3";
    for (text, most_bytes) in [(ROCKETS.into(), 100), (format!("{ROCKETS}{floor}"), u64::MAX)] {
        let mut bench = Bench::new(&text, most_bytes, |_| ());
        let (home, mut away) = (bench.show.view.camera(), bench.show.view.camera());
        away.target = [9.0, 0.0, 5.0];
        bench.show.view.set_camera(away);
        (0..4).for_each(|_| bench.frame(0.1));
        bench.command(Command::Seek(0.7));
        bench.command(Command::Seek(0.5));
        assert!(bench.timeline.checkpoints().1 <= most_bytes);
        bench.show.view.set_camera(home);
        bench.assert_shows_render_at(0.5);
    }
}

#[test]
fn a_one_shot_loops_and_an_endless_effect_does_not() {
    let mut bench = Bench::new("format = 1\n[[emitter]]\nburst = 9\nlifetime = 0.4", u64::MAX, |_| ());
    let times = |bench: &mut Bench| {
        [0; 4].map(|_| {
            bench.frame(0.12);
            bench.finish_seek();
            (1000.0 * bench.show.world.now()).round()
        })
    };
    assert_eq!(times(&mut bench), [120.0, 240.0, 360.0, 0.0]);
    bench.command(Command::Slower);
    bench.command(Command::LoopRange(0.1..0.2));
    assert_eq!(times(&mut bench), [60.0, 120.0, 180.0, 100.0]);
    bench.assert_shows_render_at(0.1);
    bench.command(Command::Loop);
    assert_eq!(times(&mut bench), [160.0, 200.0, 200.0, 200.0], "with no loop, it stops at the end");
    bench.command(Command::Pause);
    bench.assert_is_at(0.1);

    bench.timeline.note_other_scene();
    bench.edit("emitter.0.rate", 5);
    bench.command(Command::Length(0.1));
    assert_eq!(times(&mut bench), [160.0, 220.0, 280.0, 340.0]);
    assert_eq!(bench.timeline.extent(), 0.4);
}

#[test]
fn solo_and_mute_change_only_what_is_seen() {
    let mut bench = Bench::rockets();
    bench.command(Command::Mute("rockets".into()));
    bench.command(Command::Seek(0.8));
    let muted = contents(&mut bench.show);
    bench.command(Command::Solo("rockets".into()));
    let soloed = contents(&mut bench.show);
    let seen = |(particles, _): &(Vec<Particle>, Picture)| {
        let mut names: Vec<_> =
            particles.iter().filter(|it| it.color[3] > 0.0).map(|it| it.emitter.to_string()).collect();
        names.dedup();
        names
    };
    assert_eq!([seen(&muted), seen(&soloed)], [["sparks"], ["rockets"]]);
    assert_eq!(bench.show.effect().source(), ROCKETS);
    bench.command(Command::Mute("rockets".into()));
    bench.command(Command::Solo("rockets".into()));
    bench.assert_shows_render_at(0.8);

    // A solo that outlasted its emitter would hide everything.
    bench.command(Command::Solo("sparks".into()));
    bench.edit("emitter.sparks.name", "embers");
    bench.finish_seek();
    bench.assert_shows_render_at(0.8);
}
