//! One effect in a world of its own, with its scenery, and a view of it. Every command runs one.

use std::sync::Mutex;

use anyhow::Result;
use lutin::{
    Camera, Effect, EffectHandle, Gpu, LinearPicture, Picture, PostProcessing, Scenery, Settings, View, Warning, World,
};

use crate::console;

pub struct Show {
    pub world: World,
    pub view: View,
    pub handle: EffectHandle,
    effect: Effect,
    /// Those of the world and of the view together, as the command line and the overlay have them.
    settings: Settings,
}

impl Show {
    /// Starts `effect` at time zero, seen from its own camera.
    pub fn new(gpu: &Gpu, effect: &Effect, settings: Settings) -> Result<Self> {
        let mut view = View::new(gpu, settings.for_view())?;
        view.set_camera(effect.camera_for_copies(settings.instances));
        view.set_post_processing(PostProcessing::of(effect));

        let mut world = World::new(gpu, settings.for_world())?;
        let handle = world.play_copies(effect, settings.instances)?;
        world.set_scenery(Scenery::around_copies(effect, settings.instances))?;
        print_new_warnings(&world);
        Ok(Self { world, view, handle, effect: effect.clone(), settings })
    }

    pub fn effect(&self) -> &Effect {
        &self.effect
    }

    /// Keeps the camera and the time. A failure changes nothing.
    pub fn set_effect(&mut self, effect: &Effect) -> Result<()> {
        let old_scenery = self.world.scenery().clone();
        self.world.set_scenery(Scenery::around_copies(effect, self.settings.instances))?;
        if let Err(error) = self.world.reload(self.handle, effect) {
            self.world.set_scenery(old_scenery)?;
            return Err(error.into());
        }
        self.view.set_post_processing(PostProcessing::of(effect));
        self.effect = effect.clone();
        print_new_warnings(&self.world);
        Ok(())
    }

    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// The number of copies stays as it was. A failure changes nothing.
    pub fn set_settings(&mut self, mut settings: Settings) -> Result<()> {
        settings.instances = self.settings.instances;
        self.view.set_settings(settings.for_view())?;
        if let Err(error) = self.world.set_settings(settings.for_world()) {
            self.view.set_settings(self.settings.for_view())?;
            return Err(error.into());
        }
        self.settings = settings;
        Ok(())
    }

    pub fn home_camera(&self) -> Camera {
        self.effect.camera_for_copies(self.settings.instances)
    }

    pub fn is_emitting(&self) -> bool {
        self.world.is_emitting(self.handle).is_ok_and(|on| on)
    }

    pub fn simulate(&mut self, seconds: f64) -> lutin::Result<()> {
        self.view.simulate(&mut self.world, seconds)
    }

    pub fn draw(&mut self) -> lutin::Result<()> {
        self.view.draw(&mut self.world)
    }

    pub fn render(&mut self) -> lutin::Result<Picture> {
        self.view.render(&mut self.world)
    }

    pub fn render_linear(&mut self) -> lutin::Result<LinearPicture> {
        self.view.render_linear(&mut self.world)
    }

    pub fn measure_draw_paths(&mut self) -> lutin::Result<bool> {
        self.view.measure_draw_paths(&mut self.world)
    }
}

/// A command may start the same effect many times, and says each warning once.
fn print_new_warnings(world: &World) {
    static PRINTED: Mutex<Vec<Warning>> = Mutex::new(Vec::new());
    let Ok(mut printed) = PRINTED.lock() else { return };
    for warning in world.warnings() {
        if !printed.contains(&warning) {
            console::note(format_args!("warning: {warning}"));
            printed.push(warning);
        }
    }
}
