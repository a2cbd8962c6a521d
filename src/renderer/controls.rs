//! Changing what a renderer runs, and moving its time on.

use super::state::Renderer;
use crate::{
    effect::{Camera, Effect, Value},
    error::{Error, Result},
    report::FrameReport,
    settings::Settings,
    vulkan::{FaultInjector, proof::FaultModel},
    world::{RunningEffect, check_position, unit_quaternion},
};

impl Renderer {
    /// The effect that is running.
    pub fn effect(&self) -> &Effect {
        &self.world.main_effect().blueprint.effect
    }

    /// Switches to `effect`, keeping the camera and the time.
    ///
    /// Each emitter goes on from the one that had its name. It starts afresh if its `burst` has changed and does not
    /// repeat, or if it now stores other things for its particles: a trail, a bounce count, an inherited colour or
    /// another space. One that runs as instances also starts afresh when its capacity changes. If an `[[instances]]`
    /// table or its room changes, its instances are all replaced, while its handle and its listeners are kept.
    pub fn set_effect(&mut self, effect: &Effect) -> Result<()> {
        let is_another = effect.name() != self.effect().name();
        self.world.set_effect(effect)?;
        self.path_search.abandon();
        if is_another {
            self.path_search = Default::default();
        }
        self.configure_submitter();
        Ok(())
    }

    /// The settings in force.
    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// Changes the settings. Another seed, step rate, simulation or number of instances does a
    /// [`restart`](Self::restart).
    pub fn set_settings(&mut self, settings: Settings) -> Result<()> {
        self.world.set_settings(settings)?;
        self.path_search.abandon();
        if settings.samples != self.settings.samples {
            self.path_search = Default::default();
        }
        self.settings = settings;
        self.configure_submitter();
        Ok(())
    }

    /// Starts the effect again from time zero, with births on and nothing fired. Emitters stay where they were moved
    /// to. Every instance that a program has spawned is removed, while loaded effects and shared colliders stay.
    pub fn restart(&mut self) -> Result<()> {
        self.world.restart(self.settings)?;
        self.configure_submitter();
        Ok(())
    }

    /// The point of view of pictures and windows.
    pub fn camera(&self) -> Camera {
        self.view.camera
    }

    /// Changes the point of view.
    pub fn set_camera(&mut self, camera: Camera) {
        self.view.camera = camera;
    }

    /// Whether births are on.
    pub fn is_emitting(&self) -> bool {
        self.world.main_effect().emitting
    }

    /// Turns births off or on in every emitter of the renderer's own effect, sub-emitters too. Turning them off also
    /// applies each one's `scatter`.
    pub fn set_emitting(&mut self, on: bool) {
        self.world.own_effects().for_each(|effect| effect.emitting = on);
    }

    /// Puts an emitter at `position`, in place of the effect's. It glides there, giving birth along the way, over the
    /// steps that [`advance`](Self::advance) has made due, or else in one step. After [`restart`](Self::restart) it
    /// starts from there.
    ///
    /// This only stores three numbers, and [`effect`](Self::effect) is unchanged. It holds until
    /// [`set_effect`](Self::set_effect) changes that emitter's own `position`.
    pub fn move_emitter(&mut self, name: &str, position: [f32; 3]) -> Result<()> {
        check_position(format_args!("`{name}`"), position)?;
        let (effect, index) = self.emitter_named(name)?;
        effect.emitters[index].pose.position = position.into();
        Ok(())
    }

    /// Turns an emitter by a quaternion, as x, y, z and w, in place of the effect's `rotation`. It holds as
    /// [`move_emitter`](Self::move_emitter) does.
    pub fn turn_emitter(&mut self, name: &str, quaternion: [f32; 4]) -> Result<()> {
        let rotation = unit_quaternion(format_args!("`{name}`"), quaternion)?;
        let (effect, index) = self.emitter_named(name)?;
        effect.emitters[index].pose.rotation = rotation;
        Ok(())
    }

    /// Asks for `count` more births, as far as the emitter's capacity allows. All that are asked for before a step come
    /// together at its start, where the emitter was last moved to. They come even while births are off, and whatever
    /// its `delay` and `duration`.
    pub fn fire(&mut self, name: &str, count: u32) -> Result<()> {
        let (effect, index) = self.emitter_named(name)?;
        effect.check_can_fire(index)?;
        if effect.instances.is_some() {
            return Err(Error::input(format!("`{name}` runs as instances; fire one of them with `World::fire`")));
        }
        let schedule = &mut effect.emitters[index].schedule;
        schedule.fired = schedule.fired.saturating_add(count);
        Ok(())
    }

    /// Sets one of the effect's `[properties]` to a number, a list of numbers, or a colour such as `"#ff8800"`. That
    /// holds for all of its instances too, apart from any that [`World::set_property`](crate::World::set_property) has
    /// given a value of their own.
    ///
    /// This only stores the value, and [`effect`](Self::effect) is unchanged. It holds until
    /// [`set_effect`](Self::set_effect) changes that property.
    ///
    /// # Errors
    /// If there is no such property, or the value has another number of components or is out of range.
    pub fn set_property(&mut self, name: &str, value: impl Into<Value>) -> Result<()> {
        self.world.set_own_property(name, &value.into())
    }

    /// The value that one of the effect's properties has now. A colour is a list of linear channels.
    pub fn property(&self, name: &str) -> Result<Value> {
        self.world.own_property(name)
    }

    /// The part of the effect that has an emitter, and its index there. The name is in any letter case, as in a file.
    fn emitter_named(&mut self, name: &str) -> Result<(&mut RunningEffect, usize)> {
        let effect = self.effect().clone();
        let found = |part: &'_ RunningEffect| part.blueprint.emitter_named(name).ok();
        self.world.own_effects().find_map(|part| found(part).map(|index| (part, index))).ok_or_else(|| {
            let names: Vec<_> = effect.spec().emitters.iter().map(|emitter| emitter.name.as_str()).collect();
            Error::input(format!("no emitter is named `{name}`; there are {}", names.join(", ")))
        })
    }

    /// The seconds that the effect will have run in the next frame.
    pub fn time(&self) -> f64 {
        self.world.clock.time()
    }

    /// Moves the next frame on by real time. Steps stay fixed, and drawing is smooth between them. One frame makes up
    /// an eighth of a second at most, so a stall brings no flood of births.
    pub fn advance(&mut self, seconds: f64) {
        self.world.clock.advance(seconds);
    }

    /// The steps that are waiting for a frame to take them.
    pub fn steps_due(&self) -> u64 {
        self.world.clock.steps_due()
    }

    /// Takes one more step, and moves the next frame on to the end of it.
    pub fn step(&mut self) {
        self.world.clock.step_once();
    }

    /// Takes the reports of the drawn frames that are known to have finished, oldest first. It never waits. The latest
    /// 256 are kept.
    pub fn reports(&mut self) -> Vec<FrameReport> {
        self.submitter.finished.reports.drain(..).collect()
    }

    /// Makes the frames from now on act out a missing barrier or semaphore, or with `None` stops that. Damage that the
    /// model does to the particles stays until they die.
    pub fn set_fault_model(&mut self, model: Option<FaultModel>) {
        self.submitter.fault = model.map(FaultInjector::new);
    }

    /// The fault that frames act out.
    pub fn fault_model(&self) -> Option<&FaultModel> {
        self.submitter.fault.as_ref().map(|fault| &fault.model)
    }

    /// Compiles the shaders in `folder` and uses them from the next frame on. If any fails, the error has its file and
    /// line, and the old ones go on running. A shader that uses a binding in a way that the built-in one does not is
    /// refused in the same way. Other renderers keep their own shaders.
    ///
    /// # Safety
    /// They must fit Lutin's pipelines as its own do, and stay within their buffers.
    #[cfg(feature = "shader-reload")]
    #[allow(unsafe_code, reason = "nothing can check what a shader does")]
    pub unsafe fn reload_shaders(&mut self, folder: &std::path::Path) -> Result<()> {
        self.submitter.shaders = crate::shaders::compile_folder(&self.gpu.device, folder)?;
        self.other_views.values_mut().chain([&mut self.view]).for_each(|view| view.forget_shadow_map());
        Ok(())
    }
}
