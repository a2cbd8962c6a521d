//! Plans the run of frames that a lab judges.

use std::{collections::HashSet, fmt, sync::Arc};

#[cfg(feature = "window")]
use crate::passes::overlay::{Overlay, OverlayPass};
use crate::{
    effect::Effect,
    error::{Error, Result},
    gpu::Gpu,
    interface::Particle,
    passes::{copy, post::tonemap},
    renderer::{Renderer, Settings},
    report::PendingReport,
    settings::Reporting,
    view::{TargetCache, View},
    vulkan::{
        Buffer, Contents, DryRun, FrameOptions, Image, ValidationLog,
        barriers::{Barrier, Plan, Semaphore, Timelines, Use},
    },
    world::{Clock, World, bytes_in_planes},
};

/// The steps in each frame. The first two start the effect and keep all their barriers, and the third is the steady
/// frame. The rest mix frames of no step and of several, with the two state buffers in both roles.
pub(super) const STEPS: [u32; 9] = [1, 1, 1, 0, 0, 3, 0, 1, 2];
pub(super) const STEADY: usize = 2;

/// Records an effect's frames into one command buffer that is never submitted, with any one barrier or semaphore left
/// out.
///
/// The layer checks commands as they are recorded, so no unsynchronized work ever reaches the GPU.
pub struct Lab {
    pub(super) frames: DryRun,
    /// Those of the recorded frames, and then that of one more frame, planned as if for a window.
    pub(super) plans: Vec<Plan>,
    /// Two copies, the second reading what the first wrote. Dropping the barrier between them plants a known hazard.
    pub(super) control: DryRun,
    pub(super) log: Option<ValidationLog>,
    one_queue_reason: Option<&'static str>,
}

impl fmt::Debug for Lab {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lab").field("plan", self.plan()).finish_non_exhaustive()
    }
}

impl Lab {
    /// Plans a run of frames with no step, one step and several.
    pub fn new(gpu: &Gpu, effect: &Effect, settings: Settings) -> Result<Self> {
        Self::with_world(gpu, effect, settings, |_| Ok(()))
    }

    /// The same, once `prepare` has loaded effects, spawned instances, added colliders or begun to listen.
    pub fn with_world(
        gpu: &Gpu,
        effect: &Effect,
        settings: Settings,
        prepare: impl FnOnce(&mut World) -> Result<()>,
    ) -> Result<Self> {
        let Renderer { mut world, view, .. } = Renderer::new(gpu, effect, settings)?;
        prepare(&mut world)?;
        Self::of(world, view)
    }

    /// The same for a world and a view of the program's making.
    ///
    /// # Errors
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if the world has already taken a step.
    pub fn of(world: World, view: View) -> Result<Self> {
        Self::with_changed_plans(world, view, |_| ())
    }

    /// Tests use `change` to plant a mistake in each frame's plan.
    pub(crate) fn with_changed_plans(mut world: World, view: View, change: impl Fn(&mut Plan)) -> Result<Self> {
        if world.steps > 0 {
            return Err(Error::input("a lab needs a world that has not taken a step yet"));
        }
        // A new view has new images, whose histories begin with these frames.
        let (gpu, mut view) = (world.gpu.clone(), view.another());
        view.follow(&world)?;
        // A clock with no prewarm, so that each frame has only the steps that it is given.
        world.clock = Clock::new(world.settings.step_rate, 0.0);
        world.keep_awake();
        // The barriers that isolate passes would stand in for some of the plan's. Readbacks that are not joined make
        // the same accesses, and the layer can then say which buffer a hazard is on.
        let options = FrameOptions {
            isolates_passes: false,
            joins_readbacks: false,
            times_parts: false,
            ..world.submitter.options
        };
        let mut timelines = Timelines::default();
        let output = view.picture_image(TargetCache::picture_shape(view.settings.size))?;
        let build = |world: &mut World, view: &mut View, output: &Arc<Image>, steps| {
            (0..steps).for_each(|_| world.step());
            let mut graph = world.new_graph();
            view.add_picture(&mut graph, world, output, &mut PendingReport::begin()).map(|()| graph)
        };

        let (mut frames, mut plans) = (Vec::new(), Vec::new());
        for (index, steps) in STEPS.into_iter().enumerate() {
            // The last frame draws any shadow map again, as one does in which the sun has moved.
            if index == STEPS.len() - 1 {
                view.forget_shadow_map();
            }
            let mut frame = build(&mut world, &mut view, &output, steps)?.plan(options, &mut timelines)?;
            change(&mut frame.plan);
            plans.push(frame.plan.clone());
            frames.push(frame);
        }
        // The window's frame has all that its Barriers panel can show. It is only planned, so it needs no swapchain.
        let swapchain = Image::stand_in("swapchain", output.shape);
        swapchain.mark_acquired();
        world.settings.reporting = Reporting::Detail;
        let mut windowed = build(&mut world, &mut view, &swapchain, 1)?;
        #[cfg(feature = "window")]
        OverlayPass::default().add_nodes(&mut windowed, &gpu.device, &Overlay::least(), &swapchain)?;
        let pass = windowed.last_pass().unwrap_or(tonemap::PASS);
        windowed.add_outside_uses(pass, "present", [(swapchain, Use::Present)]);
        plans.push(windowed.plan(options, &mut timelines)?.plan);

        let mut graph = world.new_graph();
        let buffer =
            |name| Buffer::new(&gpu.device, name, bytes_in_planes(1, Particle::STATE_BYTES), Contents::Undefined);
        let [a, b, c] = [buffer("control-a")?, buffer("control-b")?, buffer("control-c")?];
        copy::add_nodes(&mut graph, &a, &b, 1);
        copy::add_nodes(&mut graph, &b, &c, 1);
        Ok(Self {
            frames: DryRun::new(&gpu.device, &gpu.pipelines, frames)?,
            plans,
            control: DryRun::new(&gpu.device, &gpu.pipelines, vec![graph.plan(options, &mut timelines)?])?,
            log: gpu.device.validates().then(|| gpu.validation()),
            one_queue_reason: world.one_queue_reason(),
        })
    }

    /// The steady frame, with one step.
    pub fn plan(&self) -> &Plan {
        &self.plans[STEADY]
    }

    /// As [`World::one_queue_reason`].
    pub fn one_queue_reason(&self) -> Option<&'static str> {
        self.one_queue_reason
    }

    /// Each barrier once: those of [`plan`](Self::plan), then those only in frames with no step or with several.
    pub fn barriers(&self) -> Vec<&Barrier> {
        let mut seen = HashSet::new();
        let nodes = self.plans[STEADY..STEPS.len()].iter().flat_map(|plan| &plan.stages);
        nodes.flat_map(|node| &node.barriers).filter(|barrier| seen.insert(&barrier.id)).collect()
    }

    /// Each wait for a semaphore once: those of [`plan`](Self::plan), then those that only a window has.
    pub fn semaphores(&self) -> Vec<Semaphore> {
        let mut seen = HashSet::new();
        self.plans[STEADY..].iter().flat_map(Plan::semaphores).filter(|semaphore| seen.insert(semaphore.id)).collect()
    }
}
