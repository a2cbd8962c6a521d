//! The running scene, and what each change does to it. A change that fails leaves it as it was.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use lutin::sync::{FaultModel, Plan};
use lutin::{Effect, ErrorKind, Gpu, Projection, Renderer, Settings, Shading};

use super::action::{Change, Edit, after};
use super::recent_frames::{Interval, RecentFrames};
use super::{camera, click, sweep::Sweep, watch::Watch};
use crate::output::Output;
use crate::scene::{Origin, Overrides, Scene};
use crate::trace::Trace;
use crate::{console, cost, device, failure, units};

pub struct Viewer {
    pub renderer: Renderer,
    pub gpu: Gpu,
    pub scenes: Vec<Scene>,
    pub current: usize,
    pub paused: bool,
    pub unsaved: bool,
    pub recent_frames: RecentFrames,
    pub sweep: Sweep,
    pub notice: Option<Notice>,
    /// These two stay on screen until they are mended.
    pub effect_error: Option<String>,
    pub shader_error: Option<String>,
    /// `Some` with `--trace`.
    pub trace: Option<Trace>,
    /// The frames that the fault model was made from. A second model is made from them too.
    sound_plans: Vec<Plan>,
    watch: Option<Watch>,
}

/// A line that shows for a moment.
pub struct Notice {
    pub text: String,
    pub is_error: bool,
    pub since: Instant,
}

impl Viewer {
    /// `--particles` applies to every scene; `--look` and `--set` only to the one that they were meant for.
    pub fn new(gpu: Gpu, renderer: Renderer, first: Scene) -> Self {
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
            renderer,
            gpu,
            scenes,
            current: known.unwrap_or(0),
            paused: false,
            unsaved: false,
            recent_frames: RecentFrames::default(),
            sweep: Sweep::default(),
            notice: None,
            effect_error: None,
            shader_error: None,
            trace: None,
            sound_plans: Vec::new(),
            watch: None,
        };
        viewer.watch(&viewer.renderer.effect().files());
        device::one_queue_notice(viewer.renderer.one_queue_reason()).into_iter().for_each(|notice| viewer.say(notice));
        viewer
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

    /// Queues the steps for the coming frame.
    pub fn advance(&mut self, elapsed: Duration) -> Result<Interval> {
        let mut speed = None;
        if self.sweep.current().is_some() {
            let outcome = self.sweep.advance(&mut self.renderer, elapsed);
            if outcome.is_err() {
                self.sweep.stop(&mut self.renderer)?;
            } else if self.sweep.current().is_none() {
                self.say(format_args!("swept {}", units::counted(self.sweep.samples.len() as u64, "count")));
            }
            self.recent_frames.mark_change();
            self.survive(outcome)?;
        } else if !self.paused {
            let (real, before) = (elapsed.as_secs_f64(), self.renderer.time());
            let limit = self.recent_frames.time_limit(self.renderer.settings().step_rate);
            self.renderer.advance(real.min(limit.unwrap_or(real)));
            speed = (real > 0.0).then(|| (self.renderer.time() - before) / real);
        }
        Ok(Interval { real: elapsed, speed, steps: self.renderer.steps_due() })
    }

    /// What to know before trusting the timings of the passes, if anything.
    pub fn shared_time_warning(&self) -> Option<&'static str> {
        let is_overlap_allowed = !self.renderer.settings().isolate_passes;
        let is_shared = !self.recent_frames.latest()?.passes_are_isolated;
        is_shared.then(|| cost::shared_time_warning(is_overlap_allowed))
    }

    /// Takes in the reports of the frames that have finished.
    pub fn collect(&mut self) {
        // The only events are that the instances from clicks have finished.
        self.renderer.world_mut().events();
        for report in self.renderer.reports() {
            self.sweep.record(&report);
            self.trace.iter_mut().for_each(|trace| trace.push(&report));
            self.recent_frames.push(report);
        }
    }

    pub fn apply(&mut self, change: Change) -> Result<()> {
        let (mut camera, mut settings) = (self.renderer.camera(), self.renderer.settings());
        let sweeping = self.sweep.current().is_some();
        if !matches!(change, Change::Orbit(_) | Change::Zoom(_) | Change::Click(_)) {
            self.sweep.stop(&mut self.renderer)?;
        }
        match change {
            Change::Pause => {
                self.paused ^= true;
                self.say(if self.paused { "paused" } else { "running" });
            }
            Change::Step => {
                self.paused = true;
                self.renderer.step();
            }
            Change::Restart => self.renderer.restart()?,
            Change::Emitting => {
                self.renderer.set_emitting(!self.renderer.is_emitting());
                self.say(if self.renderer.is_emitting() { "relit" } else { "put out" });
            }
            Change::Edit(edit) => self.edit(edit)?,
            Change::NextScene => self.open_first_of(self.other_scenes())?,
            Change::PreviousScene => self.open_first_of(self.other_scenes().rev())?,
            Change::OpenScene(index) => self.open(index)?,
            Change::Save => self.save()?,
            Change::Sweep if sweeping => {}
            Change::Sweep => self.sweep.start(&mut self.renderer)?,
            Change::Shaders => self.reload_shaders()?,
            Change::Orbit(motion) => self.renderer.set_camera(camera::orbit(camera, motion)),
            Change::Zoom(factor) => self.renderer.set_camera(camera::zoom(camera, factor)),
            Change::Click(point) => {
                click::place_instances(&mut self.renderer, point)?.iter().for_each(|it| self.say(it))
            }
            Change::Projection => {
                let flat = camera.projection == Projection::Perspective;
                camera.projection = if flat { Projection::Orthographic } else { Projection::Perspective };
                self.renderer.set_camera(camera);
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
            Change::Fault(id) => self.model_fault(id.as_deref()),
        }
        Ok(())
    }

    fn configure(&mut self, settings: Settings) -> Result<()> {
        let (mut before, had_one_queue) = (self.renderer.settings(), self.has_one_queue());
        self.renderer.set_settings(settings)?;
        before.queues = settings.queues;
        if before == settings && had_one_queue != self.has_one_queue() {
            self.recent_frames.mark_queue_change();
        } else {
            self.recent_frames.mark_change();
        }
        Ok(())
    }

    pub fn has_one_queue(&self) -> bool {
        self.renderer.settings().queues == lutin::QueueCount::One || self.renderer.one_queue_reason().is_some()
    }

    fn model_fault(&mut self, id: Option<&str>) {
        if let plans @ [_, _, ..] = &self.recent_frames.sound_plans()[..] {
            self.sound_plans = plans.to_vec();
        }
        let model = id.map(|id| FaultModel::new(&self.sound_plans, id));
        match &model {
            Some(model) => console::note(format_args!("a model without {}: {}", model.id(), model.explanation())),
            None => self.say("the model is off"),
        }
        self.renderer.set_fault_model(model);
        self.recent_frames.mark_change();
    }

    fn switch(&mut self, name: &str, field: fn(&mut Settings) -> &mut bool) -> Result<()> {
        let mut settings = self.renderer.settings();
        *field(&mut settings) ^= true;
        self.configure(settings)?;
        self.say_switched(name, *field(&mut settings));
        Ok(())
    }

    fn say_switched(&mut self, name: &str, on: bool) {
        self.say(format_args!("{name} {}", if on { "on" } else { "off" }));
    }

    fn edit(&mut self, edit: Edit) -> Result<()> {
        let mut effect = self.renderer.effect().clone();
        let result = edit.apply(&mut effect, self.renderer.camera())?;
        self.replace(&effect)?;
        self.unsaved = true;
        if let Some(text) = result {
            self.recent_frames.mark_change();
            self.notice = Some(Notice { text, is_error: false, since: Instant::now() });
        }
        Ok(())
    }

    /// The view stays where the user has put it, unless the effect's own camera has changed.
    fn replace(&mut self, effect: &Effect) -> Result<()> {
        let moved = effect.camera() != self.renderer.effect().camera();
        self.renderer.set_effect(effect)?;
        if moved {
            self.renderer.set_camera(self.renderer.home_camera());
        }
        Ok(())
    }

    /// Runs an effect that has just been loaded.
    fn adopt(&mut self, effect: &Effect) -> Result<()> {
        self.replace(effect)?;
        self.unsaved = false;
        self.recent_frames.mark_change();
        self.watch(&effect.files());
        Ok(())
    }

    /// From the one after the current one, going round.
    fn other_scenes(&self) -> impl DoubleEndedIterator<Item = usize> + use<> {
        (self.current + 1..self.scenes.len()).chain(0..self.current)
    }

    /// Opens the first of these scenes that loads, and shows the error of each that does not.
    fn open_first_of(&mut self, indices: impl Iterator<Item = usize>) -> Result<()> {
        for index in indices {
            let outcome = self.open(index);
            self.survive(outcome)?;
            if self.current == index {
                break;
            }
        }
        Ok(())
    }

    fn open(&mut self, index: usize) -> Result<()> {
        let (effect, was_unsaved) = (self.scenes[index].load()?, self.unsaved);
        self.adopt(&effect)?;
        if was_unsaved {
            self.say(format_args!("dropped the unsaved changes to {}", self.scenes[self.current].label()));
        }
        (self.current, self.effect_error) = (index, None);
        self.sweep.samples.clear();
        self.renderer.set_fault_model(None);
        self.renderer.set_camera(self.renderer.home_camera());
        Ok(self.renderer.restart()?)
    }

    fn watch(&mut self, files: &[PathBuf]) {
        // Keeping a watch that still fits loses no change made in the meantime.
        if self.watch.as_ref().is_none_or(|watch| !watch.is_of(files)) {
            let watch = (!files.is_empty()).then(|| Watch::new(files)).transpose();
            self.watch = watch.unwrap_or_else(|error| {
                self.notify(error.context("cannot watch the effect's files, so edits will not reload"), true);
                None
            });
        }
    }

    pub fn reload_if_changed(&mut self) -> Result<()> {
        if !self.watch.as_mut().is_some_and(|watch| watch.changed(self.effect_error.is_some())) {
            return Ok(());
        }
        self.sweep.stop(&mut self.renderer)?;
        let scene = self.scenes[self.current].clone();
        let error = failure_text(scene.load().and_then(|effect| self.adopt(&effect)))?;
        match &error {
            None => {
                self.say(format_args!("reloaded {}", scene.label()));
                if let Some(warning) = self.renderer.effect().warnings().first() {
                    self.notice = Some(Notice { text: warning.to_string(), is_error: true, since: Instant::now() });
                }
            }
            Some(text) if error != self.effect_error => {
                console::note(format_args!("error: {}", console::one_line(text)))
            }
            Some(_) => {}
        }
        self.effect_error = error;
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
        let outcome = unsafe { self.renderer.reload_shaders(&folder) };
        self.shader_error = failure_text(outcome.map_err(Into::into))?;
        match &self.shader_error {
            None => self.say(format_args!("recompiled the shaders in {}", folder.display())),
            Some(text) => console::note(format_args!("error: {}", console::one_line(text))),
        }
        Ok(())
    }

    /// A built-in effect is saved as a new file in the working directory, which then joins the scenes.
    fn save(&mut self) -> Result<()> {
        ensure!(self.effect_error.is_none(), "saving would overwrite your unfinished edit; mend the file first");
        let origin = &self.scenes[self.current].origin;
        let output = match origin {
            Origin::File(path) => Output::check(path)?,
            Origin::BuiltIn(name) => Output::unused(name, "toml")?,
        };
        output.write_text(self.renderer.effect().source())?;
        // The command line's overrides are now part of the file.
        let overrides = Overrides::none(self.renderer.settings().step_rate);
        let saved = Scene { origin: Origin::File(output.path().to_owned()), overrides };
        if saved.origin == *origin {
            self.scenes[self.current] = saved;
        } else {
            self.scenes.insert(self.current, saved);
            self.watch(&[output.path().to_owned()]);
        }
        if let Some(watch) = &mut self.watch {
            watch.ignore(self.renderer.effect().source());
        }
        self.unsaved = false;
        self.say(format_args!("saved {}", output.path().display()));
        Ok(())
    }
}

/// The text of an error, if there was one. Only a lost device is passed on as an error, since it must close the window.
fn failure_text(outcome: Result<()>) -> Result<Option<String>> {
    match outcome {
        Err(error) if failure::kind(&error) == Some(ErrorKind::DeviceLost) => Err(error),
        outcome => Ok(outcome.err().map(|error| format!("{error:#}"))),
    }
}
