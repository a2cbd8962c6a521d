//! Making a renderer, and changing what it runs.

use std::collections::VecDeque;

use super::{Clock, FrameReport, Renderer};
use crate::{
    Camera, Effect, Error, Gpu, Result, Settings,
    gpu::{Pipelines, Queue},
    scene::{Scene, Start, Targets},
};

fn clock_for(effect: &Effect, settings: &Settings) -> Clock {
    Clock::new(settings.step_rate, effect.spec().emitters.iter().map(|it| f64::from(it.prewarm)).fold(0.0, f64::max))
}

impl Renderer {
    /// Starts `effect` at time zero, seen from its own camera.
    ///
    /// # Errors
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if the device cannot do what is asked. The message names what it can.
    pub fn new(gpu: &Gpu, effect: &Effect, settings: Settings) -> Result<Self> {
        let device = &gpu.0;
        Ok(Self {
            scene: Scene::new(device, effect, &settings, Start::Fresh)?,
            queue: Queue::new(device)?,
            device: device.clone(),
            pipelines: Pipelines::new(device)?,
            targets: Targets::new(device),
            settings,
            camera: effect.camera(),
            clock: clock_for(effect, &settings),
            emitting: true,
            reports: VecDeque::new(),
            failure: None,
            #[cfg(feature = "window")]
            painter: Default::default(),
        })
    }

    /// The effect that is running.
    pub fn effect(&self) -> &Effect {
        &self.scene.effect
    }

    /// Switches to `effect`, keeping the camera and the time.
    ///
    /// Each emitter keeps the particles of the one that had its name, unless it now stores other things for them: a
    /// trail, a first collider, an inherited colour or another space.
    pub fn set_effect(&mut self, effect: &Effect) -> Result<()> {
        self.change(effect, self.settings)
    }

    /// The settings in force.
    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// Changes the settings. Another seed, step rate or simulation restarts the effect.
    pub fn set_settings(&mut self, settings: Settings) -> Result<()> {
        let effect = self.effect().clone();
        if settings.continues(&self.settings) { self.change(&effect, settings) } else { self.restart_with(settings) }
    }

    /// Starts the effect again from time zero.
    pub fn restart(&mut self) -> Result<()> {
        self.restart_with(self.settings)
    }

    fn restart_with(&mut self, settings: Settings) -> Result<()> {
        self.scene = Scene::new(&self.device, self.effect(), &settings, Start::Again(&self.scene))?;
        (self.clock, self.settings, self.emitting) = (clock_for(self.effect(), &settings), settings, true);
        Ok(())
    }

    fn change(&mut self, effect: &Effect, settings: Settings) -> Result<()> {
        let scene = Scene::new(&self.device, effect, &settings, Start::From(&self.scene, self.clock.now()))?;
        let earlier = std::mem::replace(&mut self.scene, scene);
        self.scene.take_twins(earlier);
        self.settings = settings;
        if self.scene.needs_refresh() {
            self.clock.refresh();
        }
        Ok(())
    }

    /// The point of view of pictures and windows.
    pub fn camera(&self) -> Camera {
        self.camera
    }

    /// Changes the point of view.
    pub fn set_camera(&mut self, camera: Camera) {
        self.camera = camera;
    }

    /// Whether births are on.
    pub fn is_emitting(&self) -> bool {
        self.emitting
    }

    /// Puts every emitter out, which stops births and applies its `scatter`, or lights them again.
    pub fn set_emitting(&mut self, on: bool) {
        self.emitting = on;
    }

    /// Moves an emitter. It glides there during the next step, giving birth along the way.
    pub fn move_emitter(&mut self, name: &str, position: [f32; 3]) -> Result<()> {
        let mut effect = self.effect().clone();
        effect.set(&format!("emitter.{}.position", self.emitter_named(name)?), position)?;
        self.set_effect(&effect)
    }

    /// Asks for `count` more births in the next step, as far as the emitter's capacity allows.
    pub fn fire(&mut self, name: &str, count: u32) -> Result<()> {
        let index = self.emitter_named(name)?;
        let emitter = &mut self.scene.emitters[index];
        if emitter.traits.population || emitter.traits.has_parent {
            return Err(Error::input(format!(
                "`{name}` cannot be fired, since its births follow its population or its parent"
            )));
        }
        emitter.schedule.fired = emitter.schedule.fired.saturating_add(count);
        Ok(())
    }

    fn emitter_named(&self, name: &str) -> Result<usize> {
        let names: Vec<_> = self.scene.emitters.iter().map(|emitter| &*emitter.name).collect();
        let missing = || Error::input(format!("no emitter is named `{name}`; there are {}", names.join(", ")));
        names.iter().position(|&known| known == name).ok_or_else(missing)
    }

    /// The seconds that the effect will have run in the next frame.
    pub fn time(&self) -> f64 {
        self.clock.time()
    }

    /// Moves the next frame on by real time. Steps stay fixed, and drawing is smooth between them. One frame makes up
    /// an eighth of a second at most, so a stall brings no flood of births.
    pub fn advance(&mut self, seconds: f64) {
        self.clock.advance(seconds);
    }

    /// The steps that are waiting for a frame to take them.
    pub fn steps_due(&self) -> u64 {
        self.clock.steps_due()
    }

    /// Moves the next frame on by exactly one step.
    pub fn step(&mut self) {
        self.clock.step_once();
    }

    /// Takes the reports of the drawn frames that are known to have finished, oldest first. It never waits. The latest
    /// 256 are kept.
    pub fn reports(&mut self) -> Vec<FrameReport> {
        self.reports.drain(..).collect()
    }

    /// Compiles the shaders in `folder` and uses them from the next frame on. If any fails, the error has its file and
    /// line, and the old ones go on running.
    ///
    /// # Safety
    /// They must fit Lutin's pipelines as its own do, and stay within their buffers.
    #[cfg(feature = "shader-reload")]
    #[allow(unsafe_code, reason = "nothing can check what a shader does")]
    pub unsafe fn reload_shaders(&mut self, folder: &std::path::Path) -> Result<()> {
        self.pipelines.reload(crate::shaders::Library::compile(folder)?);
        Ok(())
    }
}
