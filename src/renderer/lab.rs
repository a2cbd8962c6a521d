//! Tests the barrier plan against the validation layer.

use std::{collections::HashSet, fmt};

use super::state::Renderer;
use crate::{
    effect::Effect,
    error::{Error, ErrorKind, Result},
    gpu::Gpu,
    passes::copy,
    settings::Settings,
    view::TargetCache,
    vulkan::{
        Buffer, CommandBuffer, Contents, FrameGraph, FrameResources, ValidationLog,
        barriers::{Barrier, Plan, Verdict, explain_silence},
    },
    world::Clock,
};

/// The steps in each frame. The first two start the effect and keep all their barriers, and the third is the steady
/// frame. The rest mix frames of no step and of several, with the two state buffers in both roles.
const STEPS: [u32; 9] = [1, 1, 1, 0, 0, 3, 0, 1, 2];
const STEADY: usize = 2;

/// Records an effect's frames into one command buffer that is never submitted, with any one barrier left out.
///
/// The layer checks commands as they are recorded, so no unsynchronized work ever reaches the GPU.
pub struct Lab {
    commands: CommandBuffer,
    frames: Vec<FrameResources>,
    plans: Vec<Plan>,
    /// Two copies, the second reading what the first wrote. Dropping the barrier between them plants a known hazard.
    control: [FrameResources; 1],
    log: Option<ValidationLog>,
}

impl fmt::Debug for Lab {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lab").field("plan", self.plan()).finish_non_exhaustive()
    }
}

impl Lab {
    /// Plans a run of frames with no step, one step and several.
    pub fn new(gpu: &Gpu, effect: &Effect, settings: Settings) -> Result<Self> {
        // The barriers that isolate passes would stand in for some of the plan's.
        let mut renderer = Renderer::new(gpu, effect, Settings { isolate_passes: false, ..settings })?;
        // A clock with no prewarm, so that each frame has only the steps that it is given.
        renderer.running_mut().clock = Clock::new(settings.step_rate, 0.0);
        let load = |renderer: &Renderer, graph: FrameGraph| {
            let (planned, mut resources) = (renderer.submitter.plan(graph)?, FrameResources::new(&gpu.device)?);
            let plan = planned.plan.clone();
            resources.load(planned, &gpu.pipelines).map(|()| (resources, plan))
        };

        let (mut frames, mut plans) = (Vec::new(), Vec::new());
        for steps in STEPS {
            (0..steps).for_each(|_| renderer.running_mut().clock.step_once());
            let mut graph = renderer.submitter.new_graph();
            let output = renderer.view.pool.image("picture", TargetCache::PICTURE, settings.size.into())?;
            renderer.build_picture(&mut graph, &output)?;
            let (frame, plan) = load(&renderer, graph)?;
            frames.push(frame);
            plans.push(plan);
        }

        let mut graph = renderer.submitter.new_graph();
        let buffer = |name| Buffer::new(&gpu.device, name, 32, Contents::Undefined);
        let [a, b, c] = [buffer("control-a")?, buffer("control-b")?, buffer("control-c")?];
        copy::add_nodes(&mut graph, &a, &b);
        copy::add_nodes(&mut graph, &b, &c);
        let (control, _) = load(&renderer, graph)?;
        Ok(Self {
            commands: CommandBuffer::new(&gpu.device, "lab")?,
            frames,
            plans,
            control: [control],
            log: gpu.device.validates().then(|| gpu.validation()),
        })
    }

    /// The steady frame, with one step.
    pub fn plan(&self) -> &Plan {
        &self.plans[STEADY]
    }

    /// Each barrier once: those of [`plan`](Self::plan), then those only in frames with no step or with several.
    pub fn barriers(&self) -> Vec<&Barrier> {
        let mut seen = HashSet::new();
        let all = self.plans[STEADY..].iter().flat_map(|plan| &plan.stages).flat_map(|stage| &stage.barriers);
        all.filter(|barrier| seen.insert(&barrier.id)).collect()
    }

    /// Checks that the layer can see hazards between shaders, and then that it sees none in the whole plan.
    ///
    /// # Errors
    /// [`ErrorKind::Unavailable`] if the [`Gpu`] does not validate or its layer is too old to judge, and
    /// [`ErrorKind::Validation`] if the plan is not clean.
    pub fn check(&mut self) -> Result<()> {
        self.check_layer()?;
        match self.log()?.capture(|| self.commands.record_for_validation(&mut self.frames, 0, None))?.first() {
            Some(first) => Err(Error::new(ErrorKind::Validation, format!("the whole plan is not clean: {first}"))),
            None => Ok(()),
        }
    }

    /// Records the frames without barrier `id`. It keeps any layout transition, and loses its masks.
    pub fn drop_barrier(&mut self, id: &str) -> Result<Verdict> {
        let barriers = self.barriers();
        let Some(&barrier) = barriers.iter().find(|barrier| barrier.id == id) else {
            let nearest =
                barriers.iter().min_by_key(|barrier| strsim::levenshtein(&barrier.id, id)).map_or("", |it| &it.id);
            return Err(Error::input(format!("the plan has no barrier `{id}`; did you mean `{nearest}`?")));
        };
        let barrier = barrier.clone();
        self.check_layer()?;

        let names = [
            format!("[{}]", barrier.resource),
            format!("[{} A]", barrier.resource),
            format!("[{} B]", barrier.resource),
        ];
        let is_about_it =
            |message: &String| message.contains("SYNC-HAZARD") && names.iter().any(|name| message.contains(name));
        let log = self.log()?;
        // Recording stops at the first report, which usually comes in the first frame that lacks the barrier.
        let frames = self.frames.iter_mut().take_while(|_| !log.messages().iter().any(is_about_it));
        let report = log
            .capture(|| self.commands.record_for_validation(frames, STEADY, Some(id)))?
            .into_iter()
            .find(is_about_it);
        Ok(report.map_or_else(|| explain_silence(&self.plans, STEADY, id), |report| Verdict::Witnessed { report }))
    }

    fn log(&self) -> Result<ValidationLog> {
        self.log.clone().ok_or_else(|| {
            Error::new(ErrorKind::Unavailable, "judging barriers needs the validation layer; turn validation on")
        })
    }

    /// Checks that the layer reports a planted hazard. Otherwise its silence would prove nothing.
    fn check_layer(&mut self) -> Result<()> {
        let messages = self
            .log()?
            .capture(|| self.commands.record_for_validation(&mut self.control, 0, Some("copy:reads:control-b")))?;
        if messages.iter().any(|message| message.contains("SYNC-HAZARD") && message.contains("[control-b]")) {
            return Ok(());
        }
        let remedy = "install a recent Vulkan SDK, or point VK_LAYER_PATH at its layer";
        Err(Error::new(
            ErrorKind::Unavailable,
            format!("this validation layer is too old to judge: it missed a planted hazard; {remedy}"),
        ))
    }
}
