//! The running scene, and what each change does to it. A change that fails leaves it as it was.

mod files;

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use lutin::sync::{self, Barrier, FaultModel, Plan, Review};
use lutin::{Camera, Effect, ErrorKind, Gpu, Projection, Settings, Shading, Value, Warning};

use super::action::{Change, Edit, after};
use super::editing::document::{Direction, Document};
use super::framing::Framing;
use super::profiler::{Depth, Profiler};
use super::recent_frames::{Interval, RecentFrames};
use super::timeline::{Pace, Timeline};
use super::{
    camera, click, pace,
    sweep::{self, Sweep},
    watch::Watch,
};
use crate::measured_paths::MeasuredPaths;
use crate::scene::{Overrides, Scene};
use crate::show::Show;
use crate::trace::Trace;
use crate::{console, cost, device, failure, units};

/// Checkpoints may take this share of the device's memory, up to so many bytes.
const CHECKPOINT_SHARE: u64 = 8;
const MOST_CHECKPOINT_BYTES: u64 = 512 << 20;
/// A seek takes as long in each frame as the drawing does, within these milliseconds.
const SEEK_SLICE_MS: [f64; 2] = [40.0, 250.0];

pub struct Viewer {
    pub show: Show,
    pub gpu: Gpu,
    /// The user's camera. The view has this one, fitted between the panels.
    pub camera: Camera,
    pub documents: Vec<Document>,
    pub current: usize,
    pub timeline: Timeline,
    pub is_timing_paths: bool,
    pub recent_frames: RecentFrames,
    pub sweep: Sweep,
    pub profiler: Profiler,
    pub notice: Option<Notice>,
    /// These two stay on screen until they are mended.
    pub effect_error: Option<String>,
    pub shader_error: Option<String>,
    /// `Some` with `--trace`.
    pub trace: Option<Trace>,
    /// The frames that the fault model was made from. A second model is made from them too.
    sound_plans: Vec<Plan>,
    /// Of the changes that the fault model acts out.
    review: Option<Review>,
    watch: Watch,
}

/// A line that shows for a moment.
pub struct Notice {
    pub text: String,
    pub is_error: bool,
    pub since: Instant,
}

impl Viewer {
    /// `--particles` applies to every scene; `--look` and `--set` only to the one that they were meant for. The
    /// first scene's file held `stored` just before it was read.
    pub fn new(gpu: Gpu, show: Show, first: Scene, stored: Option<Vec<u8>>) -> Self {
        let overrides =
            Overrides { particles: first.overrides.particles, ..Overrides::none(first.overrides.step_rate) };
        let mut scenes: Vec<_> =
            Effect::built_in_names().map(|name| Scene::named(name.as_ref(), overrides.clone())).collect();
        let known = scenes.iter().position(|scene| scene.origin == first.origin);
        match known {
            Some(index) => scenes[index] = first,
            None => scenes.insert(0, first),
        }
        let mut viewer = Self {
            camera: show.view.camera(),
            timeline: Timeline::new(&show, (gpu.info().heap_bytes / CHECKPOINT_SHARE).min(MOST_CHECKPOINT_BYTES)),
            show,
            gpu,
            documents: scenes.into_iter().map(Document::new).collect(),
            current: known.unwrap_or(0),
            is_timing_paths: false,
            recent_frames: RecentFrames::default(),
            sweep: Sweep::default(),
            profiler: Profiler::default(),
            notice: None,
            effect_error: None,
            shader_error: None,
            trace: None,
            sound_plans: Vec::new(),
            review: None,
            watch: Watch::new(),
        };
        viewer.note_loaded(stored);
        device::one_queue_notice(viewer.show.world.one_queue_reason())
            .into_iter()
            .for_each(|notice| viewer.say(notice));
        viewer
    }

    pub fn document(&self) -> &Document {
        &self.documents[self.current]
    }

    /// The effect that edits apply to. A sweep runs another for a while.
    pub fn effect(&self) -> &Effect {
        self.sweep.original().unwrap_or(self.show.effect())
    }

    pub fn end_step(&mut self) {
        self.documents[self.current].end_step();
    }

    pub fn frame_picture(&mut self, framing: Framing) {
        self.show.view.set_camera(framing.apply(self.camera));
    }

    pub fn say(&mut self, text: impl Display) {
        self.notify(text, false);
    }

    fn notify(&mut self, text: impl Display, is_error: bool) {
        let text = console::one_line(&format!("{text:#}"));
        // A slider can be refused in every frame of a drag, and once is enough for the log.
        if !is_error {
            console::note(&text);
        } else if self.notice.as_ref().is_none_or(|notice| notice.text != text) {
            console::note(format_args!("error: {text}"));
        }
        self.notice = Some(Notice { text, is_error, since: Instant::now() });
    }

    /// Shows an error and carries on, unless the device is gone.
    pub fn survive(&mut self, outcome: Result<()>) -> Result<()> {
        if let Some(message) = failure_text(outcome)? {
            self.notify(message, true);
        }
        Ok(())
    }

    /// Sets how finely the coming frame is timed. A sweep and a search for a draw path go by frames with no detail.
    pub fn profile(&mut self, wanted: Depth) -> Result<()> {
        let depth = if self.sweep.current().is_some() || self.is_timing_paths { Depth::Passes } else { wanted };
        let outcome = self.profiler.prepare(depth, &self.gpu, &mut self.show);
        self.profiler.refresh(self.recent_frames.settled(), &self.show);
        self.survive(outcome)
    }

    /// Queues the steps for the coming frame.
    pub fn advance(&mut self, elapsed: Duration) -> Result<Interval> {
        let mut speed = None;
        if self.sweep.current().is_some() {
            let outcome = self.sweep.advance(&mut self.show, elapsed);
            if outcome.is_err() {
                self.sweep.stop(&mut self.show)?;
            } else if self.sweep.current().is_none() {
                let losses: Vec<_> = sweep::RATES.into_iter().filter_map(|rate| self.sweep.loss_of(rate)).collect();
                let counts = units::counted(self.sweep.samples.len() as u64, "count");
                self.say(format_args!("swept {counts}: {}", losses.join(", and ")));
            }
            if self.sweep.current().is_none() {
                self.timeline.note_restart(&self.show);
            }
            self.recent_frames.mark_change();
            self.survive(outcome)?;
        } else {
            let limit = self.recent_frames.time_limit(self.show.settings().step_rate);
            let most_seconds = limit.unwrap_or(f64::INFINITY).min(pace::LONGEST_FRAME);
            let drawing_ms = self.recent_frames.usual_time().unwrap_or_default().median_ms;
            let seek_slice = Duration::from_secs_f64(drawing_ms.clamp(SEEK_SLICE_MS[0], SEEK_SLICE_MS[1]) / 1000.0);
            let outcome = self.timeline.advance(&mut self.show, Pace { elapsed, most_seconds, seek_slice });
            self.survive(outcome.map(|kept| speed = kept))?;
        }
        Ok(Interval { real: elapsed, speed, steps: self.show.world.steps_due() })
    }

    pub fn record_checkpoint(&mut self) -> Result<()> {
        let outcome = self.timeline.record(&mut self.show);
        self.survive(outcome)
    }

    /// Puts the effect back and restarts it, if a sweep is running.
    fn stop_sweep(&mut self) -> Result<()> {
        if self.sweep.current().is_some() {
            self.sweep.stop(&mut self.show)?;
            self.timeline.note_restart(&self.show);
        }
        Ok(())
    }

    /// Lets `auto` look for the fastest path, and says so when it takes another.
    pub fn measure_draw_paths(&mut self) -> Result<()> {
        if self.sweep.is_warming_up() || self.timeline.is_seeking() {
            return Ok(());
        }
        let path_in_use = |show: &Show| show.view.draw_path_times().first().map(|time| time.path);
        let (before, was_searching) = (path_in_use(&self.show), self.is_timing_paths);
        self.is_timing_paths = self.show.measure_draw_paths()?;
        if was_searching {
            self.sweep.discard_reports();
        }
        if was_searching && !self.is_timing_paths {
            self.recent_frames.mark_change();
            let found = MeasuredPaths::of(&self.show);
            if !found.is_empty() && path_in_use(&self.show) != before {
                self.say(found);
            }
        }
        Ok(())
    }

    /// What to know before trusting the timings of the passes, if anything.
    pub fn shared_time_warning(&self) -> Option<&'static str> {
        let is_overlap_allowed = !self.show.settings().isolate_passes;
        let is_shared = !self.recent_frames.latest()?.passes_are_isolated;
        is_shared.then(|| cost::shared_time_warning(is_overlap_allowed))
    }

    /// Takes in the reports of the frames that have finished.
    pub fn collect(&mut self) {
        // The only events are that the instances from clicks have finished.
        self.show.world.events();
        for report in self.show.world.reports() {
            self.sweep.record(&report);
            self.trace.iter_mut().for_each(|trace| trace.push(&report));
            self.recent_frames.push(report);
        }
    }

    pub fn apply(&mut self, change: Change) -> Result<()> {
        self.make(change)?;
        // The effects that a sweep runs are not edits.
        if self.sweep.current().is_some() { Ok(()) } else { self.timeline.follow_effect(&mut self.show) }
    }

    fn make(&mut self, change: Change) -> Result<()> {
        let mut settings = self.show.settings();
        let sweeping = self.sweep.current().is_some();
        if !matches!(change, Change::Orbit(_) | Change::Zoom(_) | Change::Click(_)) {
            self.stop_sweep()?;
        }
        match change {
            Change::Time(command) => self.timeline.command(command, &mut self.show)?.iter().for_each(|it| self.say(it)),
            Change::Emitting => {
                self.show.world.set_emitting(self.show.handle, !self.show.is_emitting())?;
                self.timeline.note_interference();
                self.say(if self.show.is_emitting() { "relit" } else { "put out" });
            }
            Change::Edit(edit) => self.edit(edit)?,
            Change::Rewrite(written) => self.rewrite(written)?,
            Change::Go(direction) => self.go(direction)?,
            Change::NextScene => self.open_first_of(self.other_scenes())?,
            Change::PreviousScene => self.open_first_of(self.other_scenes().rev())?,
            Change::OpenScene(index) => self.open(index)?,
            Change::OpenFile(path) => self.open_file(path)?,
            Change::Revert => self.open(self.current)?,
            Change::Save => self.save()?,
            Change::Sweep if sweeping => {}
            Change::Sweep => {
                self.sweep.start(&mut self.show)?;
                self.timeline.note_sweep();
            }
            Change::Shaders => self.reload_shaders()?,
            Change::Orbit(motion) => self.camera = camera::orbit(self.camera, motion),
            Change::Zoom(factor) => self.camera = camera::zoom(self.camera, factor),
            Change::Click(point) => {
                for placed in click::place_instances(&mut self.show, self.camera, point)? {
                    self.timeline.note_interference();
                    self.say(placed);
                }
            }
            Change::SaveView => self.save_view()?,
            Change::Projection => {
                let flat = self.camera.projection == Projection::Perspective;
                self.camera.projection = if flat { Projection::Orthographic } else { Projection::Perspective };
                self.say(if flat { "orthographic" } else { "perspective" });
            }
            Change::NextPath => {
                let paths: Vec<_> = device::draw_paths(self.gpu.info()).collect();
                settings.draw = *after(&paths, Some(&settings.draw)).unwrap_or(&settings.draw);
                self.configure(settings)?;
                self.say(format_args!("draw path {}", settings.draw));
            }
            Change::Wireframe => {
                let on = settings.shading != Shading::Wireframe;
                settings.shading = if on { Shading::Wireframe } else { Shading::Normal };
                self.configure(settings)?;
                self.say_switched("wireframe", on);
            }
            Change::Axes => self.switch("axes", |settings| &mut settings.axes)?,
            Change::Blending => self.switch("blending", |settings| &mut settings.blending)?,
            Change::Colors => self.switch("colours", |settings| &mut settings.colors)?,
            Change::Settings(settings) => self.configure(settings)?,
            Change::Fault(changes) => self.model_fault(&changes),
        }
        Ok(())
    }

    fn configure(&mut self, settings: Settings) -> Result<()> {
        let (mut before, had_one_queue) = (self.show.settings(), self.has_one_queue());
        self.show.set_settings(settings)?;
        self.timeline.follow_settings(&self.show, before);
        before.queues = settings.queues;
        if before == settings && had_one_queue != self.has_one_queue() {
            self.recent_frames.mark_queue_change();
        } else {
            self.recent_frames.mark_change();
        }
        Ok(())
    }

    pub fn has_one_queue(&self) -> bool {
        self.show.settings().queues == lutin::QueueCount::One || self.show.world.one_queue_reason().is_some()
    }

    /// The barrier that is being changed, as it was planned, and the checker's verdict on the change.
    pub fn changed_barrier(&self) -> Option<(&Barrier, &Review)> {
        let id = self.show.world.fault_model()?.id();
        let mut barriers = self.sound_plans.iter().rev().flat_map(|plan| &plan.stages).flat_map(|node| &node.barriers);
        barriers.find(|barrier| barrier.id == id).zip(self.review.as_ref())
    }

    /// With no changes, it stops the model.
    fn model_fault(&mut self, changes: &[sync::Change]) {
        if let plans @ [_, _, ..] = &self.recent_frames.sound_plans()[..] {
            self.sound_plans = plans.to_vec();
        }
        let model = (!changes.is_empty()).then(|| FaultModel::with_changes(&self.sound_plans, changes));
        self.review = model.as_ref().map(|model| Review::new(frames_around(&self.sound_plans, model.id()), changes));
        match model.as_ref().zip(self.review.as_ref()) {
            Some((model, review)) => {
                let changes = crate::sync::text::changes(changes);
                console::note(format_args!(
                    "a model {changes}: {} The frame is {}.",
                    model.explanation(),
                    review.grade
                ));
            }
            None => self.say("the model is off"),
        }
        self.show.world.set_fault_model(model);
        self.timeline.note_interference();
        self.recent_frames.mark_change();
    }

    fn switch(&mut self, name: &str, field: fn(&mut Settings) -> &mut bool) -> Result<()> {
        let mut settings = self.show.settings();
        *field(&mut settings) ^= true;
        self.configure(settings)?;
        self.say_switched(name, *field(&mut settings));
        Ok(())
    }

    fn say_switched(&mut self, name: &str, on: bool) {
        self.say(format_args!("{name} {}", if on { "on" } else { "off" }));
    }

    fn edit(&mut self, edit: Edit) -> Result<()> {
        let mut effect = self.show.effect().clone();
        let result = edit.apply(&mut effect, self.camera)?;
        self.documents[self.current].edit(&effect, |effect| run(&mut self.show, &mut self.camera, effect))?;
        if let Some(text) = result {
            self.recent_frames.mark_change();
            self.notice = Some(Notice { text, is_error: false, since: Instant::now() });
        }
        Ok(())
    }

    /// A refusal stays on the screen as the document's draft, so it needs no notice.
    fn rewrite(&mut self, written: Value) -> Result<()> {
        let (effect, document) = (self.show.effect().clone(), &mut self.documents[self.current]);
        let (had_draft, known) = (document.draft().is_some(), effect.warnings());
        let outcome = document.rewrite(effect, written, |effect| run(&mut self.show, &mut self.camera, effect));
        // A slider can be refused in every frame of a drag, and once is enough for the log.
        if let Some(problem) = failure_text(outcome)?.filter(|_| !had_draft) {
            console::note(format_args!("error: {}", console::one_line(&problem)));
        }
        let is_new = |warning: &Warning| known.iter().all(|old| old.to_string() != warning.to_string());
        if let Some(warning) = self.show.effect().warnings().into_iter().find(is_new) {
            self.warn(&warning);
        }
        self.watch_files();
        Ok(())
    }

    fn save_view(&mut self) -> Result<()> {
        ensure!(self.show.settings().instances == 1, "this view is of many copies; save it without --instances");
        self.document().check_has_no_draft()?;
        self.rewrite(camera::written_with(self.show.effect(), self.camera))?;
        if self.document().draft().is_none() {
            self.say("this view is now the effect's camera");
        }
        Ok(())
    }

    fn warn(&mut self, warning: &Warning) {
        self.notice = Some(Notice { text: warning.to_string(), is_error: true, since: Instant::now() });
    }

    fn go(&mut self, direction: Direction) -> Result<()> {
        let (effect, document) = (self.show.effect().clone(), &mut self.documents[self.current]);
        document.go(direction, effect, |effect| run(&mut self.show, &mut self.camera, effect))?;
        self.recent_frames.mark_change();
        self.watch_files();
        self.say(if direction == Direction::Undo { "undone" } else { "redone" });
        Ok(())
    }

    fn reload_shaders(&mut self) -> Result<()> {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("shaders");
        let usual = [source, "shaders".into()].into_iter().find(|folder| folder.is_dir());
        let folder = std::env::var_os("LUTIN_SHADERS").map(PathBuf::from).or(usual);
        let folder = folder.context("there is no shaders folder here; set LUTIN_SHADERS to a copy of Lutin's")?;
        // SAFETY: these are the program's own shaders, which the user has chosen to edit and load, as they might
        // edit and rebuild any other part of it. Whoever edits them must keep their bindings and bounds.
        #[expect(unsafe_code, reason = "no compiler can check a shader's memory accesses")]
        let outcome = unsafe { self.show.world.reload_shaders(&folder) };
        self.shader_error = failure_text(outcome.map_err(Into::into))?;
        match &self.shader_error {
            None => {
                self.timeline.note_other_simulation(&self.show);
                self.say(format_args!("recompiled the shaders in {}", folder.display()));
            }
            Some(text) => console::note(format_args!("error: {}", console::one_line(text))),
        }
        Ok(())
    }
}

/// Makes an effect the running one. The view stays where the user has put it, unless the effect's camera has changed.
fn run(show: &mut Show, camera: &mut Camera, effect: &Effect) -> Result<()> {
    let has_moved = effect.camera() != show.effect().camera();
    show.set_effect(effect)?;
    if has_moved {
        *camera = show.home_camera();
    }
    Ok(())
}

/// The text of an error, if there was one. Only a lost device is passed on as an error, since it must close the window.
fn failure_text(outcome: Result<()>) -> Result<Option<String>> {
    match outcome {
        Err(error) if failure::kind(&error) == Some(ErrorKind::DeviceLost) => Err(error),
        outcome => Ok(outcome.err().map(|error| format!("{error:#}"))),
    }
}

/// The last frame that has the barrier `id`, and a few on each side. A review checks its frames many times over.
fn frames_around<'a>(plans: &'a [Plan], id: &str) -> &'a [Plan] {
    const REACH: usize = 4;
    let has_it = |plan: &Plan| plan.stages.iter().flat_map(|node| &node.barriers).any(|barrier| barrier.id == id);
    let end = plans.iter().rposition(has_it).map_or(plans.len(), |last| plans.len().min(last + REACH));
    &plans[end.saturating_sub(2 * REACH)..end]
}
