//! Each call goes to the world, to the view, or to both.

use std::{collections::HashMap, fmt, time::Duration};

use super::settings::Settings;
use crate::{
    effect::{Camera, Effect, Value},
    error::{Error, Result},
    gpu::Gpu,
    limits,
    report::FrameReport,
    settings::ViewSettings,
    view::{HostFrame, Particle, PathTime, Picture, PostProcessing, View},
    vulkan::proof::FaultModel,
    world::{EffectHandle, Role, Scenery, ViewHandle, World},
};
#[cfg(feature = "window")]
use crate::{passes::overlay::Overlay, view::WindowTarget};

/// A [`World`] that plays one [`Effect`] in that effect's scenery, and a [`View`] with its camera and post-processing.
///
/// An error from changing the effect or the settings leaves all as it was. After any error but
/// [`ErrorKind::Input`](crate::ErrorKind::Input) in a frame, the renderer repeats that error and should be dropped.
pub struct Renderer {
    /// First, so that dropping waits for the GPU before anything else goes.
    pub(crate) world: World,
    pub(crate) view: View,
    other_views: HashMap<ViewHandle, View>,
    /// The effect that it plays, and in how many copies.
    effect: EffectHandle,
    source: Effect,
    copies: u32,
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (effect, settings) = (self.source.name(), self.settings());
        f.debug_struct("Renderer").field("effect", &effect).field("settings", &settings).finish_non_exhaustive()
    }
}

impl Renderer {
    /// Starts `effect` at time zero, seen from its own camera.
    ///
    /// # Errors
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if the device cannot do what is asked. The message names what it
    /// can.
    pub fn new(gpu: &Gpu, effect: &Effect, settings: Settings) -> Result<Self> {
        let (mut view, copies) = (View::new(gpu, settings.for_view())?, settings.instances);
        view.set_camera(effect.camera_for_copies(copies));
        view.set_post_processing(PostProcessing::of(effect));
        let mut world = World::new(gpu, settings.for_world())?;
        let handle = world.play_copies(effect, copies)?;
        world.set_scenery(Scenery::around_copies(effect, copies))?;
        Ok(Self { world, view, other_views: HashMap::new(), effect: handle, source: effect.clone(), copies })
    }

    /// A renderer with no effect of its own, for a program that only spawns instances. Its pictures have a black
    /// background and no post-processing.
    pub fn empty(gpu: &Gpu, settings: Settings) -> Result<Self> {
        Self::new(gpu, &Effect::blank()?, settings)
    }

    /// Its world, which can have further effects.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// The same, to load effects, spawn and change instances, and take events.
    pub fn world_mut(&mut self) -> &mut World {
        &mut self.world
    }

    /// The effect that is running.
    pub fn effect(&self) -> &Effect {
        &self.source
    }

    /// [Reloads](World::reload) its own effect as `effect`, and takes that one's scenery and post-processing. The
    /// camera is kept.
    pub fn set_effect(&mut self, effect: &Effect) -> Result<()> {
        let scenery = Scenery::around_copies(effect, self.copies);
        self.world.set_scenery_after(scenery, |world| world.reload(self.effect, effect))?;
        self.source = effect.clone();
        self.views().for_each(|view| view.set_post_processing(PostProcessing::of(effect)));
        self.view.follow(&self.world)
    }

    /// The settings in force.
    pub fn settings(&self) -> Settings {
        Settings::joining(self.world.settings(), self.view.settings(), self.copies)
    }

    /// Changes the settings. Another seed, step rate, simulation or number of instances does a
    /// [`restart`](Self::restart).
    pub fn set_settings(&mut self, settings: Settings) -> Result<()> {
        limits::check_view(&self.view.gpu.device, &settings.for_view())?;
        let copies = settings.instances;
        if copies == self.copies {
            self.world.set_settings(settings.for_world())?;
        } else {
            let restart = |world: &mut World| {
                world.restart_with(settings.for_world(), Some((self.effect, Role::Played { copies })))
            };
            self.world.set_scenery_after(Scenery::around_copies(&self.source, copies), restart)?;
            self.copies = copies;
        }
        self.views().try_for_each(|view| view.set_settings(settings.for_view()))
    }

    fn views(&mut self) -> impl Iterator<Item = &mut View> {
        self.other_views.values_mut().chain([&mut self.view])
    }

    /// The camera that it starts with: its effect's, moved back to show any [copies](Settings::instances).
    pub fn home_camera(&self) -> Camera {
        self.source.camera_for_copies(self.copies)
    }

    /// Adds a further [`View`], with the settings and the post-processing of its own. Give the handle to
    /// [`render_view`](Self::render_view), or in a host to [`HostFrame::view_handle`].
    pub fn add_view(&mut self) -> ViewHandle {
        let handle = ViewHandle::unique();
        self.other_views.insert(handle, self.view.another());
        handle
    }

    /// Frees a view's images, once the frames that use them have finished.
    pub fn remove_view(&mut self, view: ViewHandle) -> Result<()> {
        self.other_views.remove(&view).map(drop).ok_or_else(|| Error::stale("view"))
    }

    /// Like [`render`](Self::render), from another camera and at another size.
    pub fn render_view(&mut self, view: ViewHandle, camera: Camera, size: [u32; 2]) -> Result<Picture> {
        let view = self.other_views.get_mut(&view).ok_or_else(|| Error::stale("view"))?;
        view.set_settings(ViewSettings { size, ..view.settings() })?;
        view.set_camera(camera);
        view.render(&mut self.world)
    }

    /// As [`View::record`], with the view that [`HostFrame::view_handle`] names.
    ///
    /// # Safety
    /// As for [`View::record`].
    #[allow(unsafe_code, reason = "a host's handles cannot be checked")]
    pub unsafe fn record(&mut self, host: &HostFrame) -> Result<()> {
        let view = match host.view_handle {
            Some(handle) => self.other_views.get_mut(&handle).ok_or_else(|| Error::stale("view"))?,
            None => &mut self.view,
        };
        // SAFETY: the caller's promise.
        unsafe { view.record(&mut self.world, host) }
    }

    /// As [`World::reload_shaders`].
    ///
    /// # Safety
    /// As for that.
    #[cfg(feature = "shader-reload")]
    #[allow(unsafe_code, reason = "nothing can check what a shader does")]
    pub unsafe fn reload_shaders(&mut self, folder: &std::path::Path) -> Result<()> {
        // SAFETY: the caller's promise.
        unsafe { self.world.reload_shaders(folder) }
    }

    /// As [`World::is_emitting`], for its own effect.
    pub fn is_emitting(&self) -> bool {
        self.world.is_emitting(self.effect).unwrap_or(false)
    }

    /// As [`World::set_emitting`], for its own effect.
    pub fn set_emitting(&mut self, on: bool) {
        // It fails only if a program has put another world in place of this one, which then has no such effect.
        let _ = self.world.set_emitting(self.effect, on);
    }

    /// As [`World::move_emitter`], for its own effect.
    pub fn move_emitter(&mut self, name: &str, position: [f32; 3]) -> Result<()> {
        self.world.move_emitter(self.effect, name, position)
    }

    /// As [`World::turn_emitter`], for its own effect.
    pub fn turn_emitter(&mut self, name: &str, quaternion: [f32; 4]) -> Result<()> {
        self.world.turn_emitter(self.effect, name, quaternion)
    }

    /// As [`World::fire_emitter`], for its own effect.
    pub fn fire(&mut self, name: &str, count: u32) -> Result<()> {
        self.world.fire_emitter(self.effect, name, count)
    }

    /// As [`World::set_effect_property`], for its own effect.
    pub fn set_property(&mut self, name: &str, value: impl Into<Value>) -> Result<()> {
        self.world.set_effect_property(self.effect, name, value)
    }

    /// As [`World::effect_property`], for its own effect.
    pub fn property(&self, name: &str) -> Result<Value> {
        self.world.effect_property(self.effect, name)
    }

    /// As [`World::restart`].
    pub fn restart(&mut self) -> Result<()> {
        self.world.restart()
    }

    /// As [`World::now`].
    pub fn time(&self) -> f64 {
        self.world.now()
    }

    /// As [`World::advance`].
    pub fn advance(&mut self, seconds: f64) {
        self.world.advance(seconds);
    }

    /// As [`World::steps_due`].
    pub fn steps_due(&self) -> u64 {
        self.world.steps_due()
    }

    /// As [`World::step`].
    pub fn step(&mut self) {
        self.world.step();
    }

    /// As [`World::wait_for_free_frame`].
    pub fn wait_for_free_frame(&mut self) -> Result<()> {
        self.world.wait_for_free_frame()
    }

    /// As [`World::wait`].
    pub fn wait(&mut self) -> Result<()> {
        self.world.wait()
    }

    /// As [`World::reports`].
    pub fn reports(&mut self) -> Vec<FrameReport> {
        self.world.reports()
    }

    /// As [`World::one_queue_reason`].
    pub fn one_queue_reason(&self) -> Option<&'static str> {
        self.world.one_queue_reason()
    }

    /// As [`World::set_fault_model`].
    pub fn set_fault_model(&mut self, model: Option<FaultModel>) {
        self.world.set_fault_model(model);
    }

    /// As [`World::fault_model`].
    pub fn fault_model(&self) -> Option<&FaultModel> {
        self.world.fault_model()
    }

    /// As [`World::time_copy`].
    pub fn time_copy(&mut self, particles: u32) -> Result<Duration> {
        self.world.time_copy(particles)
    }

    /// As [`View::camera`].
    pub fn camera(&self) -> Camera {
        self.view.camera()
    }

    /// As [`View::set_camera`].
    pub fn set_camera(&mut self, camera: Camera) {
        self.view.set_camera(camera);
    }

    /// As [`View::simulate`].
    pub fn simulate(&mut self, seconds: f64) -> Result<()> {
        self.view.simulate(&mut self.world, seconds)
    }

    /// As [`View::draw`].
    pub fn draw(&mut self) -> Result<()> {
        self.view.draw(&mut self.world)
    }

    /// As [`View::render`].
    pub fn render(&mut self) -> Result<Picture> {
        self.view.render(&mut self.world)
    }

    /// As [`View::particles`].
    pub fn particles(&mut self) -> Result<Vec<Particle>> {
        self.view.particles(&mut self.world)
    }

    /// As [`View::measure_draw_paths`].
    pub fn measure_draw_paths(&mut self) -> Result<bool> {
        self.view.measure_draw_paths(&mut self.world)
    }

    /// As [`View::draw_path_times`].
    pub fn draw_path_times(&self) -> Vec<PathTime> {
        self.view.draw_path_times()
    }

    /// As [`View::present`].
    #[cfg(feature = "window")]
    pub fn present(&mut self, window: &mut WindowTarget, overlay: &Overlay) -> Result<bool> {
        self.view.present(&mut self.world, window, overlay)
    }

    /// As [`View::screenshot`].
    #[cfg(feature = "window")]
    pub fn screenshot(&mut self, window: &WindowTarget, overlay: &Overlay) -> Result<Picture> {
        self.view.screenshot(&mut self.world, window, overlay)
    }

    /// As [`View::render_with_overlay`].
    #[cfg(feature = "window")]
    pub fn render_with_overlay(&mut self, overlay: &Overlay) -> Result<Picture> {
        self.view.render_with_overlay(&mut self.world, overlay)
    }
}
