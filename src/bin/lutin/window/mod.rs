//! The window: its event loop, and one frame from input to present.

mod action;
mod camera;
mod click;
mod editing;
mod framing;
mod gui;
mod input;
mod overlay;
mod pace;
mod profiler;
mod recent_frames;
mod sweep;
mod timeline;
mod viewer;
mod watch;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use glam::Vec2;
use lutin::{Effect, Overlay, ShaderDetail, ValidationLog, WindowTarget};
use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

use crate::args::{self, Shared};
use crate::measured_paths::MeasuredPaths;
use crate::output::Output;
use crate::profile::tables;
use crate::render::encode;
use crate::scene::Scene;
use crate::show::Show;
use crate::{console, device, interrupt, units};
use action::{Action, Change};
use framing::Framing;
use gui::Gui;
use input::Input;
use overlay::Panels;
use viewer::Viewer;

/// How often a window that cannot be seen looks for Ctrl-C and for edits.
const HIDDEN_POLL: Duration = Duration::from_millis(50);

pub fn run(args: &args::Window, shared: &Shared) -> Result<()> {
    let scene = Scene::named(args.effect.as_deref().unwrap_or(Path::new(args::DEFAULT_EFFECT)), shared.overrides());
    let (stored, effect) = (scene.stored(), scene.load()?);
    shared.settings()?;
    let [trace] = Output::check_all([args.trace.as_deref()], &effect)?;
    let event_loop = EventLoop::new().map_err(|_| {
        anyhow!("cannot open a display; set DISPLAY or WAYLAND_DISPLAY, or use `lutin render`, which needs none")
    })?;
    let first = Some(FirstScene { scene, stored, effect });
    let mut app = App { shared, frames: args.frames, trace, first, open: None, log: None, outcome: Ok(()) };
    let finished = event_loop.run_app(&mut app);
    let outcome = app.outcome.and(finished.context("the connection to the display was lost"));
    device::with_validation_report(outcome, &app.log.unwrap_or_default())
}

struct FirstScene {
    scene: Scene,
    stored: Option<Vec<u8>>,
    effect: Effect,
}

struct App<'a> {
    shared: &'a Shared,
    frames: Option<u64>,
    trace: Option<Output>,
    /// Waits here until winit allows a window to be made.
    first: Option<FirstScene>,
    open: Option<OpenWindow>,
    log: Option<ValidationLog>,
    outcome: Result<()>,
}

impl App<'_> {
    fn stop(&mut self, event_loop: &ActiveEventLoop, outcome: Result<()>) {
        // The surface must go while the display connection is still open.
        let traced = self.open.take().zip(self.trace.as_ref()).map_or(Ok(()), |(open, file)| open.write_trace(file));
        if self.outcome.is_ok() {
            self.outcome = outcome.and(traced);
        }
        event_loop.exit();
    }
}

impl ApplicationHandler for App<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let Some(first) = self.first.take() else { return };
        match OpenWindow::new(event_loop, self.shared, first) {
            Ok(mut open) => {
                open.viewer.trace = self.trace.is_some().then(Default::default);
                (self.log, self.open) = (Some(open.target.gpu().validation()), Some(open));
            }
            Err(error) => self.stop(event_loop, Err(error)),
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = &mut self.open else { return };
        let outcome = match event {
            WindowEvent::CloseRequested if !open.viewer.may_quit() => return,
            WindowEvent::CloseRequested | WindowEvent::Destroyed => Ok(()),
            WindowEvent::RedrawRequested => match open.frame() {
                Ok(()) if self.frames == Some(open.presented) => open.print_timings(),
                Ok(()) if !open.quitting => return,
                outcome => outcome,
            },
            event => return open.event(&event),
        };
        self.stop(event_loop, outcome);
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        // A hidden window gets no redraws, so this cannot be left to them.
        let reload = |()| self.open.as_mut().map_or(Ok(()), |open| open.viewer.reload_if_changed());
        if let Err(error) = interrupt::check().and_then(reload) {
            return self.stop(event_loop, Err(error));
        }
        if let Some(open) = self.open.as_ref().filter(|open| open.is_visible()) {
            open.window.request_redraw();
        }
        event_loop.set_control_flow(ControlFlow::wait_duration(HIDDEN_POLL));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.open = None;
    }
}

struct OpenWindow {
    viewer: Viewer,
    target: WindowTarget,
    window: Arc<Window>,
    gui: Gui,
    panels: Panels,
    input: Input,
    title: String,
    last_frame: Instant,
    presented: u64,
    occluded: bool,
    quitting: bool,
}

impl OpenWindow {
    fn new(
        event_loop: &ActiveEventLoop,
        shared: &Shared,
        FirstScene { scene, stored, effect }: FirstScene,
    ) -> Result<Self> {
        let mut settings = shared.timed(shared.settings()?);
        let size: Size = match shared.size {
            Some(pixels) => PhysicalSize::<u32>::from(pixels).into(),
            None => LogicalSize::<u32>::from(settings.size).into(),
        };
        let attributes = Window::default_attributes().with_title("Lutin").with_inner_size(size);
        let window = Arc::new(event_loop.create_window(attributes).context("cannot open a window")?);
        settings.size = <[u32; 2]>::from(window.inner_size()).map(|side| side.max(1));
        let mut options = shared.gpu_options();
        options.shader_detail = ShaderDetail::Statistics;
        let mut target = WindowTarget::new(window.clone(), window.inner_size().into(), &options)?;
        let presented_window = window.clone();
        target.set_before_present(move || presented_window.pre_present_notify());
        target.set_vsync(!shared.no_vsync);
        let show = Show::new(target.gpu(), &effect, settings)?;
        Ok(Self {
            viewer: Viewer::new(target.gpu().clone(), show, scene, stored),
            target,
            gui: Gui::new(&window),
            window,
            panels: Panels::new(!shared.no_vsync, shared.detail),
            input: Input::default(),
            title: String::new(),
            last_frame: Instant::now(),
            presented: 0,
            occluded: false,
            quitting: false,
        })
    }

    fn is_visible(&self) -> bool {
        let size = self.window.inner_size();
        !self.occluded && size.width > 0 && size.height > 0 && self.window.is_minimized() != Some(true)
    }

    fn framing(&self) -> Framing {
        let size = self.window.inner_size();
        self.panels.framing(Vec2::new(size.width as f32, size.height as f32))
    }

    fn event(&mut self, event: &WindowEvent) {
        match *event {
            WindowEvent::Resized(size) => self.target.resize(size.into()),
            WindowEvent::Occluded(occluded) => self.occluded = occluded,
            _ => {}
        }
        // egui would take Tab, space and the arrows for itself, so it gets keys only while a number is being typed.
        let is_key = matches!(event, WindowEvent::KeyboardInput { .. });
        let typing = self.gui.is_typing();
        if !is_key || typing {
            self.gui.event(&self.window, event);
        }
        if !is_key || !typing {
            self.input.event(event, self.framing(), |position| self.gui.covers(position));
        }
    }

    fn frame(&mut self) -> Result<()> {
        let mut actions = Vec::new();
        self.viewer.recent_frames.note_input();
        let overlay = self.gui.run(&self.window, |ctx| self.panels.show(ctx, &self.viewer, &mut actions));
        // The panels' actions come first, because they are meant for the effect that the panels have just shown.
        for action in actions.into_iter().chain(self.input.take()) {
            let outcome = self.apply(action, &overlay);
            self.viewer.survive(outcome)?;
        }

        self.viewer.frame_picture(self.framing());
        let elapsed = std::mem::replace(&mut self.last_frame, Instant::now()).elapsed();
        self.viewer.profile(self.panels.depth())?;
        let interval = self.viewer.advance(elapsed)?;
        if self.viewer.show.view.present(&mut self.viewer.show.world, &mut self.target, &overlay)? {
            self.presented += 1;
            self.viewer.recent_frames.push_interval(interval);
        }
        self.viewer.measure_draw_paths()?;
        // Checkpoints take memory and time, which would be among the figures of someone who only measures.
        if self.panels.shows_timeline() {
            self.viewer.record_checkpoint()?;
        }
        // Waiting here, and not in the next `present`, lets the next frame read its input after the wait.
        self.viewer.show.world.wait_for_free_frame()?;
        self.viewer.collect();

        self.set_title(&units::counted(self.viewer.show.effect().population(), "particle"));
        Ok(())
    }

    fn set_title(&mut self, state: &str) {
        let title = format!("{} - {state} - Lutin", console::one_line(self.viewer.show.effect().name()));
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
    }

    fn apply(&mut self, action: Action, overlay: &Overlay) -> Result<()> {
        match action {
            Action::Quit => self.quitting = self.viewer.may_quit(),
            Action::Help => self.panels.toggle_help(),
            Action::Overlay => self.panels.visible ^= true,
            Action::Timeline => self.panels.toggle_timeline(),
            Action::Vsync => {
                self.panels.vsync ^= true;
                self.target.set_vsync(self.panels.vsync);
            }
            Action::PrintTimings => self.print_timings()?,
            Action::EndStep => self.viewer.end_step(),
            Action::Screenshot => {
                self.viewer.frame_picture(self.framing());
                let output = Output::unused(&format!("lutin-{}", self.viewer.show.effect().name()), "png")?;
                let bare = Overlay::default();
                let overlay = if self.panels.visible { overlay } else { &bare };
                encode::save(
                    self.viewer.show.view.screenshot(&mut self.viewer.show.world, &self.target, overlay)?,
                    &output,
                )?;
                self.viewer.say(format!("saved {}", output.path().display()));
            }
            Action::Scene(Change::Shaders) => {
                // No frame is drawn until this is over, so only the title can say why.
                self.set_title("compiling shaders");
                self.viewer.apply(Change::Shaders)?;
            }
            Action::Scene(change) => {
                let before = self.viewer.current;
                self.viewer.apply(change)?;
                // The first frame of a scene compiles its pipelines, which can take seconds.
                if self.viewer.current != before {
                    self.set_title("starting");
                }
            }
        }
        Ok(())
    }

    fn write_trace(mut self, file: &Output) -> Result<()> {
        // Even if the device is lost, the frames before that are worth having.
        if self.viewer.show.world.wait().is_ok() {
            self.viewer.collect();
        }
        self.viewer.trace.iter().try_for_each(|trace| trace.write(file, &self.viewer.gpu.info().name))
    }

    fn print_timings(&mut self) -> Result<()> {
        self.viewer.show.world.wait()?;
        self.viewer.collect();
        let Viewer { gpu, show, recent_frames, profiler, timeline, .. } = &self.viewer;
        let (name, memory) = (console::one_line(show.effect().name()), units::bytes(gpu.memory_bytes()));
        let Some(latest) = recent_frames.latest() else { return Ok(()) };
        let PhysicalSize { width, height } = self.window.inner_size();
        let (dispatches, draws, barriers) = (latest.dispatches, latest.draws, latest.barriers());
        let steps = recent_frames.steps();
        let counts =
            format!("A frame has {steps:.1} steps, {dispatches} dispatches, {draws} draws and {barriers} barriers");
        let measured = Some(MeasuredPaths::of(show)).filter(|paths| !paths.is_empty()).map(|paths| paths.to_string());
        let profile = profiler.summarize(recent_frames.settled(), show);
        let nodes = profile.map(|profile| format!("\n{}", tables::largest_nodes(&profile.nodes)));
        let warning = self.viewer.shared_time_warning().map(String::from);
        let seeking = timeline.is_seeking().then(|| format!("Seeking {:.3} s", timeline.time(show)));
        let remarks = [Some(counts), seeking, measured, recent_frames.slowdown(), warning, nodes];
        console::print(format_args!(
            "frame {}: {name} at {:.3} s, {} alive, drawn by {}, {width}x{height}, {memory}\n{}{}",
            self.presented,
            show.world.now(),
            units::grouped(latest.alive()),
            latest.draw,
            recent_frames.table(),
            remarks.into_iter().flatten().collect::<Vec<_>>().join("\n")
        ))
    }
}
