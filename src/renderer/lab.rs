//! Puts the barrier plan to the test, with the validation layer as the judge.

use std::{collections::HashSet, fmt};

use super::Renderer;
use crate::{
    Effect, Error, ErrorKind, Gpu, Result, Settings, ValidationLog,
    gpu::{Buffer, CommandBuffer, Contents, Frame, Workspace},
    passes::copy,
    scene::Targets,
    sync::{
        Barrier, Plan,
        verdict::{Verdict, explain_silence},
    },
};

/// The steps in each frame. The first two start the effect and are never tampered with; the third is the steady frame.
/// The rest put frames of no step and of several after each other kind, with the two state buffers either way round.
const STEPS: [u32; 9] = [1, 1, 1, 0, 0, 3, 0, 1, 2];
const STEADY: usize = 2;

/// Records an effect's frames into one command buffer that is never submitted, with any one barrier left out.
///
/// The layer checks commands as they are recorded, so no unsynchronized work ever reaches the GPU.
pub struct Lab {
    commands: CommandBuffer,
    frames: Vec<Workspace>,
    plans: Vec<Plan>,
    /// Two copies, the second reading what the first wrote.
    control: [Workspace; 1],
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
        let mut renderer = Renderer::new(gpu, effect, settings)?;
        renderer.clock = super::Clock::new(settings.step_rate, 0.0);
        let load = |renderer: &mut Renderer, frame: Frame| {
            let mut workspace = Workspace::new(&gpu.0)?;
            workspace.load(frame.plan(settings.barriers), &mut renderer.pipelines).map(|()| workspace)
        };

        let mut frames = Vec::new();
        for steps in STEPS {
            (0..steps).for_each(|_| renderer.step());
            let mut frame = Frame::new(&renderer.pipelines);
            let output = renderer.targets.image("picture", Targets::PICTURE, settings.size.into())?;
            renderer.record_picture(&mut frame, &output)?;
            frames.push(load(&mut renderer, frame)?);
        }

        let mut frame = Frame::new(&renderer.pipelines);
        let [a, b, c] =
            ["control-a", "control-b", "control-c"].map(|name| Buffer::new(&gpu.0, name, 32, Contents::Undefined));
        let between = b?;
        copy::record(&mut frame, &a?, &between);
        copy::record(&mut frame, &between, &c?);
        Ok(Self {
            commands: CommandBuffer::new(&gpu.0, "lab")?,
            plans: frames.iter().filter_map(Workspace::plan).cloned().collect(),
            frames,
            control: [load(&mut renderer, frame)?],
            log: gpu.0.validates().then(|| gpu.validation()),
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
        match self.log()?.capture(|| self.commands.rehearse(&mut self.frames, 0, None))?.first() {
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
        // One witness is enough, and most speak in the first frame that lacks the barrier.
        let frames = self.frames.iter_mut().take_while(|_| !log.messages().iter().any(is_about_it));
        let report = log.capture(|| self.commands.rehearse(frames, STEADY, Some(id)))?.into_iter().find(is_about_it);
        Ok(report.map_or_else(|| explain_silence(&self.plans, STEADY, id), |report| Verdict::Witnessed { report }))
    }

    fn log(&self) -> Result<ValidationLog> {
        self.log.clone().ok_or_else(|| {
            Error::new(ErrorKind::Unavailable, "judging barriers needs the validation layer; turn validation on")
        })
    }

    /// Silence proves nothing unless the layer speaks up when it should.
    fn check_layer(&mut self) -> Result<()> {
        let messages =
            self.log()?.capture(|| self.commands.rehearse(&mut self.control, 0, Some("copy:reads:control-b")))?;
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
