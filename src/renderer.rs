//! The whole frame, in the order that the GPU runs it. A window, a headless picture and a host's command buffer all
//! get this one.

mod clock;
mod controls;
mod embedded;
mod headless;
mod lab;
mod particles;
#[cfg(feature = "window")]
mod present;
mod report;
mod submit;

use std::{collections::VecDeque, sync::Arc, time::Instant};

pub use embedded::{HostFrame, HostImage};
pub use headless::Picture;
pub use lab::Lab;
pub use particles::Particle;
pub use report::{EmitterReport, FrameReport, PassReport};

use self::{clock::Clock, report::Draft, submit::Note};
use crate::{
    Camera, Error, Result, Settings, Shading, Simulation,
    gpu::{Device, Frame, Image, Pipelines, Queue},
    params::Lens,
    passes::{
        Canvas, Inputs, Shot, bloom, cull, draw, gradient, lights, scenery, simulate, sort, stream, tonemap, trails,
    },
    scene::{Scene, Targets},
};

/// Runs and draws one [`Effect`](crate::Effect).
///
/// An error from changing the effect or the settings leaves all as it was. After any error but
/// [`ErrorKind::Input`](crate::ErrorKind::Input) in a frame, the renderer repeats that error and should be dropped.
pub struct Renderer {
    /// First, so that dropping waits for the GPU before anything else goes.
    queue: Queue<Note>,
    device: Arc<Device>,
    pipelines: Pipelines,
    scene: Scene,
    targets: Targets,
    settings: Settings,
    camera: Camera,
    clock: Clock,
    emitting: bool,
    reports: VecDeque<FrameReport>,
    failure: Option<Error>,
    #[cfg(feature = "window")]
    painter: crate::passes::overlay::Painter,
}

impl Renderer {
    /// Adds the steps that are due, and returns what their kernels were given.
    fn record_steps(&mut self, frame: &mut Frame, draft: &mut Draft, lens: Lens, canvas: &mut Canvas) -> Inputs {
        let (ticks, lag) = self.clock.take(self.steps_per_frame());
        let inputs = Inputs::new(frame, &self.device, &self.scene, &self.settings, lens, lag, canvas.depth.clone());
        scenery::record_depth(frame, &self.scene, &inputs, canvas);
        for tick in ticks {
            let motions = self.scene.schedule(tick, self.clock.step, self.emitting);
            let began = Instant::now();
            match self.settings.simulation {
                Simulation::Gpu => simulate::record(frame, &mut self.scene, &inputs, &motions),
                Simulation::Cpu => stream::step(&mut self.scene, &motions),
            }
            draft.count_step(tick, began.elapsed());
        }
        inputs
    }

    /// Adds the steps that are due, and the particles and scenery drawn to `canvas` as linear light.
    fn record_scene(&mut self, frame: &mut Frame, lens: Lens, canvas: &mut Canvas) -> Result<Draft> {
        let mut draft = Draft::begin();
        let inputs = self.record_steps(frame, &mut draft, lens, canvas);
        let shot = Shot::new(frame, &self.device, &self.scene, &self.settings, &inputs, self.clock.shown());
        if self.settings.simulation == Simulation::Cpu {
            let lists = draft.time_sort(|| stream::sort_all(&shot));
            stream::record(frame, &shot, &lists);
        }
        cull::record(frame, &shot);
        sort::record(frame, &shot);
        let lights = lights::record(frame, &shot);
        scenery::record(frame, &shot, canvas, lights);
        draw::record_opaque(frame, &shot, canvas);
        trails::record(frame, &shot, canvas);
        draw::record_blended(frame, &shot, canvas, &mut self.targets)?;
        draft.read_counts(frame, &shot);
        Ok(draft)
    }

    /// The same, and then post-processing into `output`.
    fn record_picture(&mut self, frame: &mut Frame, output: &Arc<Image>) -> Result<Draft> {
        let size = output.shape.size;
        self.targets.sweep();
        let hdr = self.targets.image("hdr", Targets::HDR, size)?;
        let mut canvas = self.own_canvas(Some(hdr.clone()), size)?;
        let draft = self.record_scene(frame, Lens::new(&self.camera, size), &mut canvas)?;

        let post = &self.scene.effect.spec().post;
        let (mut light, mut glow) = (hdr, None);
        if self.settings.shading != Shading::Overdraw {
            light = gradient::record(frame, post, light, &mut self.targets)?;
            glow = bloom::record(frame, post, &light, &mut self.targets)?;
        }
        frame.await_output();
        tonemap::record(frame, post, &self.settings, &light, glow.as_ref(), output);
        Ok(draft)
    }
}
