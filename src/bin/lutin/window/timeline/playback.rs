//! Pause, speed and the loop, and what each command does to them.

use std::collections::BTreeSet;
use std::ops::Range;
use std::time::Duration;

use anyhow::Result;
use lutin::{Effect, EmitterSpan, Settings};

use super::seeker::{Seeker, depends_on_view};
use super::{mix::Mix, step::Step};
use crate::show::Show;

/// As multiples of real time.
pub const SPEEDS: [f64; 7] = [0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0];
/// The latest time that can be asked for, in seconds.
pub const LONGEST: f64 = 86_400.0;
const SHORTEST: f64 = 0.1;
/// The least length of an effect that never ends.
const ENDLESS: f64 = 10.0;

/// Times are in seconds.
#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Pause,
    StepForward,
    StepBack,
    /// Pauses there.
    Seek(f64),
    /// To time zero, whether it is playing or not.
    Restart,
    ToEnd,
    Loop,
    LoopRange(Range<f64>),
    Length(f64),
    Speed(f64),
    Slower,
    Faster,
    Solo(String),
    Mute(String),
}

/// What one frame of the window has time for.
#[derive(Clone, Copy)]
pub struct Pace {
    /// The real time since the last frame.
    pub elapsed: Duration,
    /// The most seconds that playing should move the effect on.
    pub most_seconds: f64,
    /// The real time that a seek may take.
    pub seek_slice: Duration,
}

pub struct Timeline {
    pub is_paused: bool,
    pub speed: f64,
    pub mix: Mix,
    /// These three are `None` while they follow the effect.
    loops: Option<bool>,
    loop_range: Option<Range<f64>>,
    length: Option<f64>,
    /// The latest time that the playhead has had since it was last sent to the start.
    furthest: f64,
    /// The version that the checkpoints are of.
    effect: Effect,
    spans: Vec<EmitterSpan>,
    seeker: Seeker,
}

impl Timeline {
    /// For a show that has just started. Its checkpoints will take up to `most_bytes`.
    pub fn new(show: &Show, most_bytes: u64) -> Self {
        Self {
            is_paused: false,
            speed: 1.0,
            mix: Mix::default(),
            loops: None,
            loop_range: None,
            length: None,
            furthest: 0.0,
            effect: show.effect().clone(),
            spans: show.effect().spans(),
            seeker: Seeker::new(most_bytes, show.settings().step_rate),
        }
    }

    pub fn spans(&self) -> &[EmitterSpan] {
        &self.spans
    }

    /// Where the playhead is. The world is behind it during a seek.
    pub fn time(&self, show: &Show) -> f64 {
        self.seeker.target().unwrap_or(show.world.now())
    }

    pub fn is_seeking(&self) -> bool {
        self.seeker.target().is_some()
    }

    /// Whether the particles may differ from those of a run from the start.
    pub fn is_live(&self) -> bool {
        self.seeker.is_live()
    }

    /// The step of each checkpoint, and the bytes of them all.
    pub fn checkpoints(&self) -> (impl Iterator<Item = Step>, u64) {
        (self.seeker.checkpoints.steps(), self.seeker.checkpoints.bytes())
    }

    /// Whether the effect comes to an end.
    fn is_one_shot(&self) -> bool {
        self.spans.iter().all(|span| span.end < LONGEST)
    }

    pub fn loops(&self) -> bool {
        self.loops.unwrap_or(self.is_one_shot())
    }

    /// Unless the user has set it, it covers every span's last change.
    pub fn length(&self) -> f64 {
        self.length.unwrap_or_else(|| {
            let times = self.spans.iter().flat_map(|span| [span.first_birth, span.last_birth, span.end]);
            let last = times.filter(|&time| time < LONGEST).fold(0.0, f64::max);
            // The times have only single precision, which must not add a tenth.
            let tenths = (10.0 * last - 1e-3).ceil();
            if self.is_one_shot() { (tenths / 10.0).max(SHORTEST) } else { (last.ceil() + 1.0).max(ENDLESS) }
        })
    }

    /// The seconds that the panel shows. They double whenever the playhead runs past them.
    pub fn extent(&self) -> f64 {
        self.length() * (self.furthest / self.length() - 1e-6).max(1.0).log2().ceil().exp2()
    }

    pub fn loop_range(&self) -> Range<f64> {
        let Range { start, end } = self.loop_range.clone().unwrap_or(0.0..LONGEST);
        let end = end.min(self.length());
        (if start < end { start } else { 0.0 })..end
    }

    /// Returns a line for the user, if the command deserves one.
    pub fn command(&mut self, command: Command, show: &mut Show) -> Result<Option<String>> {
        let (rate, moment) = (show.settings().step_rate, self.seeker.moment(show));
        match command {
            Command::Pause => return self.toggle_pause(show, moment).map(|line| Some(line.into())),
            Command::StepForward => {
                self.is_paused = true;
                self.seeker.go_on(show, |show| show.world.step());
            }
            Command::StepBack => self.pause_at(Step::at_or_after(moment, rate).plus(-1).time(rate)),
            Command::Seek(time) => self.pause_at(time),
            Command::Restart => self.go_back_to(0.0),
            Command::ToEnd => self.pause_at(self.loop_range().end),
            Command::Loop => {
                self.loops = Some(!self.loops());
                return Ok(Some(format!("loop {}", if self.loops() { "on" } else { "off" })));
            }
            Command::LoopRange(Range { start, end }) => {
                // A loop that reaches the end goes on following it.
                let end = if end < self.length() { end } else { LONGEST };
                (self.loop_range, self.loops) = (Some(Step::nearest(start, rate).time(rate)..end), Some(true));
            }
            Command::Length(seconds) => (self.length, self.furthest) = (Some(seconds.clamp(SHORTEST, LONGEST)), 0.0),
            Command::Speed(speed) => return Ok(self.change_speed(Some(speed))),
            Command::Slower => return Ok(self.change_speed(SPEEDS.into_iter().rfind(|&it| it < self.speed))),
            Command::Faster => return Ok(self.change_speed(SPEEDS.into_iter().find(|&it| it > self.speed))),
            Command::Solo(name) => return self.toggle(show, name, "soloed", |mix| &mut mix.soloed),
            Command::Mute(name) => return self.toggle(show, name, "muted", |mix| &mut mix.muted),
        }
        Ok(None)
    }

    fn toggle_pause(&mut self, show: &mut Show, moment: f64) -> Result<&'static str> {
        self.is_paused ^= true;
        if self.is_paused && !self.is_live() && !self.is_seeking() {
            // A frame falls between two steps, and a picture from `lutin render` at the end of one.
            show.simulate((moment - show.world.now()).max(0.0))?;
        } else if !self.is_paused && self.is_one_shot() && moment > self.loop_range().end - 1e-9 {
            self.go_back_to(self.loop_range().start);
        }
        Ok(if self.is_paused { "paused" } else { "running" })
    }

    fn pause_at(&mut self, time: f64) {
        self.is_paused = true;
        self.seeker.seek(if time > 0.0 { time.min(LONGEST) } else { 0.0 });
    }

    fn go_back_to(&mut self, time: f64) {
        self.furthest = 0.0;
        self.seeker.seek(time);
    }

    fn change_speed(&mut self, speed: Option<f64>) -> Option<String> {
        self.speed = speed.unwrap_or(self.speed);
        Some(format!("speed {}×", self.speed))
    }

    fn toggle(
        &mut self,
        show: &mut Show,
        name: String,
        verb: &str,
        set: fn(&mut Mix) -> &mut BTreeSet<String>,
    ) -> Result<Option<String>> {
        let was_on = set(&mut self.mix).remove(&name);
        let line = format!("{}{verb} {name}", if was_on { "un" } else { "" });
        set(&mut self.mix).extend((!was_on).then_some(name));
        self.apply_mix(show).map(|()| Some(line))
    }

    fn apply_mix(&mut self, show: &mut Show) -> Result<()> {
        self.mix.apply(show, &Vec::from_iter(self.spans.iter().map(|span| span.name.as_str())))
    }

    /// Call this whenever the show's effect may have been edited.
    pub fn follow_effect(&mut self, show: &mut Show) -> Result<()> {
        if !self.effect.simulates_as(show.effect()) {
            self.note_other_simulation(show);
        }
        (self.effect, self.spans) = (show.effect().clone(), show.effect().spans());
        self.apply_mix(show)
    }

    /// Call this when the show's settings have changed from `before`.
    pub fn follow_settings(&mut self, show: &Show, before: Settings) {
        if before.simulation != show.settings().simulation {
            self.note_restart(show);
        } else if before.samples != show.settings().samples && depends_on_view(show.effect()) {
            self.note_other_simulation(show);
        }
    }

    /// While it plays, the living particles go on. While it is paused, that moment is simulated again.
    pub fn note_other_simulation(&mut self, show: &Show) {
        if self.is_paused {
            self.seeker.seek(self.seeker.moment(show));
        }
        self.seeker.forget();
    }

    /// Call this after a change of the world that a run from the start would not have, such as a click's instance.
    pub fn note_interference(&mut self) {
        self.seeker.go_live();
    }

    /// Call this after anything else has restarted the world.
    pub fn note_restart(&mut self, show: &Show) {
        (self.effect, self.spans, self.furthest) = (show.effect().clone(), show.effect().spans(), 0.0);
        self.seeker.start_again();
    }

    /// Call this when a sweep takes the world over. It ends with a restart.
    pub fn note_sweep(&mut self) {
        self.seeker.start_again();
        self.seeker.go_live();
    }

    /// Drops what the user had chosen for the last scene. Pause and speed stay.
    pub fn note_other_scene(&mut self) {
        (self.loops, self.loop_range, self.length) = (None, None, None);
        self.mix.soloed.clear();
        self.mix.muted.clear();
    }

    /// Plays or seeks, before a frame is drawn. If it played, it returns the share of the chosen speed that it kept.
    pub fn advance(&mut self, show: &mut Show, pace: Pace) -> Result<Option<f64>> {
        let range = self.loop_range();
        self.seeker.checkpoints.loop_start = Step::nearest(range.start, show.settings().step_rate);
        let share = if self.is_paused || self.is_seeking() { None } else { self.play(show, pace, range) };
        self.seeker.work(show, pace.seek_slice)?;
        self.furthest = self.furthest.max(self.time(show));
        Ok(share)
    }

    fn play(&mut self, show: &mut Show, pace: Pace, range: Range<f64>) -> Option<f64> {
        let (wanted, before) = (self.speed * pace.elapsed.as_secs_f64(), show.world.now());
        let seconds = wanted.min(pace.most_seconds);
        match before + seconds > range.end {
            true if self.loops() => self.go_back_to(range.start),
            true if self.is_one_shot() => self.pause_at(range.end),
            _ => self.seeker.go_on(show, |show| show.world.advance(seconds)),
        }
        (wanted > 0.0 && !self.is_seeking()).then(|| (show.world.now() - before) / wanted)
    }

    /// Makes a checkpoint if one is wanted, after a frame has taken its steps.
    pub fn record(&mut self, show: &mut Show) -> Result<()> {
        self.seeker.record(show)
    }
}
