//! Making a renderer, and changing what it runs.

use std::{collections::VecDeque, fmt};

use glam::{Quat, Vec4};

use super::{Clock, FrameReport, Renderer};
use crate::{
    Camera, Effect, Error, Gpu, Result, Settings,
    effect::LARGEST,
    gpu::{Pipelines, Queue},
    scene::{EmitterState, Scene, Start, Targets},
};

fn clock_for(effect: &Effect, settings: &Settings) -> Clock {
    Clock::new(settings.step_rate, effect.spec().emitters.iter().map(|it| f64::from(it.prewarm)).fold(0.0, f64::max))
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Renderer")
            .field("effect", &self.effect().name())
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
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
    /// Each emitter goes on from the one that had its name. It starts afresh if its `burst` has changed and does not
    /// repeat, or if it now stores other things for its particles: a trail, a bounce count, an inherited colour or
    /// another space.
    pub fn set_effect(&mut self, effect: &Effect) -> Result<()> {
        self.change(effect, self.settings)
    }

    /// The settings in force.
    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// Changes the settings. Another seed, step rate or simulation does a [`restart`](Self::restart).
    pub fn set_settings(&mut self, settings: Settings) -> Result<()> {
        let effect = self.effect().clone();
        if settings.continues(&self.settings) { self.change(&effect, settings) } else { self.restart_with(settings) }
    }

    /// Starts the effect again from time zero, lit and with nothing fired. Emitters stay where they were moved to.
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

    /// Puts every emitter out, or lights them again. That applies its `scatter` and stops its own births, a
    /// sub-emitter's too.
    pub fn set_emitting(&mut self, on: bool) {
        self.emitting = on;
    }

    /// Puts an emitter at `position`, in place of the effect's. It glides there, giving birth along the way, over the
    /// steps that [`advance`](Self::advance) has made due, or else in one step. After [`restart`](Self::restart) it
    /// starts from there.
    ///
    /// This only stores three numbers, and [`effect`](Self::effect) is unchanged. It holds until
    /// [`set_effect`](Self::set_effect) changes that emitter's own `position`.
    pub fn move_emitter(&mut self, name: &str, position: [f32; 3]) -> Result<()> {
        if !position.iter().all(|&part| f64::from(part).abs() <= LARGEST) {
            return Err(Error::input(format!(
                "cannot move `{name}` to {position:?}; stay within {LARGEST} of the origin"
            )));
        }
        self.emitter_named(name)?.pose.position = position.into();
        Ok(())
    }

    /// Turns an emitter by a quaternion, as x, y, z and w, in place of the effect's `rotation`. It holds as
    /// [`move_emitter`](Self::move_emitter) does.
    pub fn turn_emitter(&mut self, name: &str, quaternion: [f32; 4]) -> Result<()> {
        let Some(unit) = Vec4::from(quaternion).try_normalize() else {
            return Err(Error::input(format!("cannot turn `{name}` by {quaternion:?}; give a unit quaternion")));
        };
        self.emitter_named(name)?.pose.rotation = Quat::from_vec4(unit);
        Ok(())
    }

    /// Asks for `count` more births, as far as the emitter's capacity allows. All that are asked for before a step come
    /// together at its start, where the emitter was last moved to. They come even while it is put out, and whatever its
    /// `delay` and `duration`.
    pub fn fire(&mut self, name: &str, count: u32) -> Result<()> {
        let emitter = self.emitter_named(name)?;
        if emitter.traits.population || emitter.traits.has_parent {
            return Err(Error::input(format!(
                "`{name}` cannot be fired, since its births follow its population or its parent"
            )));
        }
        emitter.schedule.fired = emitter.schedule.fired.saturating_add(count);
        Ok(())
    }

    /// In any letter case, as in an effect file.
    fn emitter_named(&mut self, name: &str) -> Result<&mut EmitterState> {
        let emitters = &mut self.scene.emitters;
        let Some(index) = emitters.iter().position(|emitter| emitter.name.eq_ignore_ascii_case(name)) else {
            let names: Vec<_> = emitters.iter().map(|emitter| &*emitter.name).collect();
            return Err(Error::input(format!("no emitter is named `{name}`; there are {}", names.join(", "))));
        };
        Ok(&mut emitters[index])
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

    /// Takes one more step, and moves the next frame on to the end of it.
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
