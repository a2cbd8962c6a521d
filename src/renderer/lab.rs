//! Tests the plan of barriers and semaphores against the validation layer and against Lutin's own checker.

use std::{collections::HashSet, fmt};

use super::state::Renderer;
use crate::{
    effect::Effect,
    error::{Error, ErrorKind, Result},
    gpu::Gpu,
    interface::Particle,
    passes::{copy, post::tonemap},
    settings::Settings,
    view::TargetCache,
    vulkan::{
        Buffer, Contents, DryRun, FrameGraph, FrameResources, ValidationLog,
        barriers::{Barrier, Plan, Semaphore, Use},
        proof::{self, FaultModel, Judgement, Verdict},
    },
    world::{Clock, World, bytes_in_planes},
};

/// The steps in each frame. The first two start the effect and keep all their barriers, and the third is the steady
/// frame. The rest mix frames of no step and of several, with the two state buffers in both roles.
const STEPS: [u32; 9] = [1, 1, 1, 0, 0, 3, 0, 1, 2];
const STEADY: usize = 2;

/// Records an effect's frames into one command buffer that is never submitted, with any one barrier or semaphore left
/// out.
///
/// The layer checks commands as they are recorded, so no unsynchronized work ever reaches the GPU.
pub struct Lab {
    frames: DryRun,
    /// Those of the recorded frames, and then that of one more frame, planned as if for a window.
    plans: Vec<Plan>,
    /// Two copies, the second reading what the first wrote. Dropping the barrier between them plants a known hazard.
    control: DryRun,
    log: Option<ValidationLog>,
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
        Self::with_changed_plans(gpu, effect, settings, prepare, |_| ())
    }

    /// Tests use `change` to plant a mistake in each frame's plan.
    pub(super) fn with_changed_plans(
        gpu: &Gpu,
        effect: &Effect,
        settings: Settings,
        prepare: impl FnOnce(&mut World) -> Result<()>,
        change: impl Fn(&mut Plan),
    ) -> Result<Self> {
        // The barriers that isolate passes would stand in for some of the plan's.
        let mut renderer = Renderer::new(gpu, effect, Settings { isolate_passes: false, ..settings })?;
        prepare(&mut renderer.world)?;
        renderer.configure_submitter();
        // A clock with no prewarm, so that each frame has only the steps that it is given.
        renderer.world.clock = Clock::new(settings.step_rate, 0.0);
        let load = |renderer: &mut Renderer, graph: FrameGraph| {
            let (mut planned, mut resources) = (renderer.submitter.plan(graph)?, FrameResources::new(&gpu.device)?);
            change(&mut planned.plan);
            let plan = planned.plan.clone();
            resources.load(planned, &gpu.pipelines).map(|()| (resources, plan))
        };
        let output = renderer.view.cache.image("picture", TargetCache::PICTURE, settings.size.into())?;
        let build = |renderer: &mut Renderer, steps| {
            (0..steps).for_each(|_| renderer.world.clock.step_once());
            let mut graph = renderer.submitter.new_graph();
            renderer.build_picture(&mut graph, &output).map(|_| graph)
        };

        let (mut frames, mut plans) = (Vec::new(), Vec::new());
        for (index, steps) in STEPS.into_iter().enumerate() {
            // The last frame draws any shadow map again, as one does in which the sun has moved.
            if index == STEPS.len() - 1 {
                renderer.view.forget_shadow_map();
            }
            let graph = build(&mut renderer, steps)?;
            let (frame, plan) = load(&mut renderer, graph)?;
            frames.push(frame);
            plans.push(plan);
        }
        output.mark_acquired();
        let mut windowed = build(&mut renderer, 1)?;
        windowed.add_outside_uses(tonemap::PASS, "present", [(output.clone(), Use::Present)]);
        plans.push(renderer.submitter.plan(windowed)?.plan);

        let mut graph = renderer.submitter.new_graph();
        let buffer =
            |name| Buffer::new(&gpu.device, name, bytes_in_planes(1, Particle::STATE_BYTES), Contents::Undefined);
        let [a, b, c] = [buffer("control-a")?, buffer("control-b")?, buffer("control-c")?];
        copy::add_nodes(&mut graph, &a, &b, 1);
        copy::add_nodes(&mut graph, &b, &c, 1);
        let (control, _) = load(&mut renderer, graph)?;
        Ok(Self {
            frames: DryRun::new(&gpu.device, frames)?,
            plans,
            control: DryRun::new(&gpu.device, vec![control])?,
            log: gpu.device.validates().then(|| gpu.validation()),
            one_queue_reason: renderer.one_queue_reason(),
        })
    }

    /// The steady frame, with one step.
    pub fn plan(&self) -> &Plan {
        &self.plans[STEADY]
    }

    /// As [`Renderer::one_queue_reason`].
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

    /// Checks that the layer can see hazards between shaders, and then that neither it nor the checker finds one in the
    /// whole plan.
    ///
    /// # Errors
    /// [`ErrorKind::Unavailable`] if the [`Gpu`] does not validate or its layer is too old to judge, and
    /// [`ErrorKind::Validation`] if the plan is not clean.
    pub fn check(&mut self) -> Result<()> {
        self.check_layer()?;
        let by_layer = self.log()?.capture(|| self.frames.record(None, 0, || false))?;
        let by_checker = proof::check(&self.plans).into_iter().map(|violation| violation.describe(&self.plans));
        match by_layer.into_iter().chain(by_checker).next() {
            Some(first) => Err(Error::new(ErrorKind::Validation, format!("the whole plan is not clean: {first}"))),
            None => Ok(()),
        }
    }

    /// The verdict of [`judge`](Self::judge).
    pub fn drop_barrier(&mut self, id: &str) -> Result<Verdict> {
        self.judge(id).map(|judgement| judgement.verdict)
    }

    /// Records and checks the frames without the barrier or semaphore `id`. A barrier keeps any layout transition, and
    /// loses its masks.
    pub fn judge(&mut self, id: &str) -> Result<Judgement> {
        let frames = self.frames_with(id)?.len();
        self.check_layer()?;
        let violations = proof::check_without(&self.plans[..frames], STEADY, id);

        let guarded = self.barriers().into_iter().filter(|barrier| barrier.id == id).map(|barrier| &barrier.resource);
        let resources: HashSet<_> = guarded.chain(violations.iter().map(|violation| &violation.resource)).collect();
        let names: Vec<_> =
            resources.iter().flat_map(|name| ["", " A", " B"].map(|side| format!("[{name}{side}]"))).collect();
        let is_about_it =
            |message: &String| message.contains("SYNC-HAZARD") && names.iter().any(|name| message.contains(name));
        let log = self.log()?;
        // Recording stops at the first report, which usually comes in the first frame that lacks the barrier.
        let messages =
            log.capture(|| self.frames.record(Some(id), STEADY, || log.messages().iter().any(is_about_it)))?;
        Ok(proof::judge(&self.plans[..frames], STEADY, id, &violations, messages.into_iter().find(is_about_it)))
    }

    /// What a GPU could do without the barrier or semaphore `id`, for [`Renderer::set_fault_model`].
    pub fn model(&self, id: &str) -> Result<FaultModel> {
        Ok(FaultModel::new(&self.frames_with(id)?[STEADY - 1..], id))
    }

    /// The plans to judge `id` by. Only the semaphores need the window's frame.
    fn frames_with(&self, id: &str) -> Result<&[Plan]> {
        let barriers: Vec<_> = self.barriers().into_iter().map(|barrier| barrier.id.as_str()).collect();
        let semaphores: Vec<_> = self.semaphores().iter().map(|semaphore| semaphore.id).collect();
        if barriers.contains(&id) {
            return Ok(&self.plans[..STEPS.len()]);
        }
        if semaphores.contains(&id) {
            return Ok(&self.plans);
        }
        let is_near = |known: &&&str| known.contains(id) || 2 * strsim::levenshtein(known, id) < known.len();
        let near = barriers.iter().chain(&semaphores).filter(is_near);
        let remedy = match near.min_by_key(|known| strsim::levenshtein(known, id)) {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None => "`lutin sync` lists their ids".into(),
        };
        Err(Error::input(format!("the plan has no barrier `{id}`; {remedy}")))
    }

    fn log(&self) -> Result<ValidationLog> {
        self.log.clone().ok_or_else(|| {
            Error::new(ErrorKind::Unavailable, "judging barriers needs the validation layer; turn validation on")
        })
    }

    /// Checks that the layer reports a planted hazard. Otherwise its silence would prove nothing.
    fn check_layer(&mut self) -> Result<()> {
        let messages = self.log()?.capture(|| self.control.record(Some("copy:reads:control-b"), 0, || false))?;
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
