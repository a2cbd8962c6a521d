//! Leaves out one barrier or semaphore after another, and asks the layer and the checker what goes wrong.

use std::collections::HashSet;

use super::frames::{Lab, STEADY, STEPS};
use crate::{
    error::{Error, ErrorKind, Result},
    vulkan::{
        ValidationLog,
        barriers::Plan,
        proof::{self, FaultModel, Judgement, Verdict},
    },
};

impl Lab {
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

    /// What a GPU could do without the barrier or semaphore `id`, for [`World::set_fault_model`](crate::World::set_fault_model).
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
