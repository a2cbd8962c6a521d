//! Leaves out one barrier or semaphore after another, and asks the layer and the checker what goes wrong.

use std::collections::{HashMap, HashSet};

use super::{
    frames::{Lab, STEADY, STEPS},
    witness::{Rounds, Witness, is_hazard},
};
use crate::{
    error::{Error, ErrorKind, Result},
    vulkan::{
        ValidationLog,
        barriers::{Barrier, Plan},
        proof::{self, Change, FaultModel, Inquiry, Judgement, Review, Verdict},
    },
};

impl Lab {
    /// Checks that the layer can see hazards between shaders, and then that neither it nor the checker finds one in the
    /// whole plan.
    ///
    /// # Errors
    /// [`ErrorKind::Unavailable`] if validation is off or the layer is too old to judge, and
    /// [`ErrorKind::Validation`] if the plan is not clean.
    pub fn check(&mut self) -> Result<()> {
        self.check_layer()?;
        let by_layer = self.log()?.capture(|| self.frames.record(&HashSet::new(), 0, || false))?;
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
        let names: Vec<_> = guarded.chain(violations.iter().map(|violation| &violation.resource)).cloned().collect();
        let mut witness = Witness { log: self.log()?, frames: &mut self.frames };
        let report = witness.report_without(id, &names.iter().map(|name| &**name).collect())?;
        Ok(proof::judge(&self.plans[..frames], STEADY, id, &violations, report))
    }

    /// What [`judge`](Self::judge) says of each of `ids`, in their order. It is much faster for many, since barriers
    /// that cannot affect each other are left out of one recording.
    ///
    /// `progress` is told the share that is done, from 0 to 1, and can stop the work by returning an error.
    pub fn judge_all<E: From<Error>>(
        &mut self,
        ids: &[&str],
        mut progress: impl FnMut(f64) -> Result<(), E>,
    ) -> Result<Vec<Judgement>, E> {
        let known: HashSet<_> = self.barriers().into_iter().map(|barrier| barrier.id.as_str()).collect();
        let (barriers, others): (Vec<&str>, Vec<&str>) = ids.iter().partition(|id| known.contains(*id));
        others.iter().try_for_each(|id| self.frames_with(id).map(drop))?;

        self.check_layer()?;
        let mut judgements = self.judge_barriers(&barriers, &mut progress)?;
        // A layer that limits how often it repeats a message could have fallen silent on the way.
        self.check_layer()?;
        for semaphore in others {
            judgements.insert(semaphore, self.judge(semaphore)?);
        }
        progress(1.0)?;
        Ok(ids.iter().map(|id| judgements[id].clone()).collect())
    }

    fn judge_barriers<'id, E: From<Error>>(
        &mut self,
        ids: &[&'id str],
        progress: &mut dyn FnMut(f64) -> Result<(), E>,
    ) -> Result<HashMap<&'id str, Judgement>, E> {
        let inquiry = Inquiry::new(&self.plans[..STEPS.len()], STEADY);
        let resource_of = |id| inquiry.index.left_out_with(id).next().map(|(_, barrier)| &*barrier.resource);
        let mut witness = Witness { log: self.log()?, frames: &mut self.frames };
        // Each barrier counts twice: for the layer's rounds, and for its judgement.
        let share = |done: usize| done as f64 / (2 * ids.len()) as f64;

        let waiting = ids.iter().copied().filter(|id| inquiry.is_confined(id)).collect();
        let mut rounds = Rounds { waiting, ..Rounds::default() };
        while !rounds.waiting.is_empty() {
            progress(share(rounds.answers.len()))?;
            let group = inquiry.index.independent(&rounds.waiting);
            let by_resource = group.iter().filter_map(|&id| Some((resource_of(id)?, id))).collect();
            rounds.settle(&by_resource, &witness.messages_without(&group)?);
        }

        let mut judgements = HashMap::new();
        for (done, &id) in ids.iter().enumerate() {
            progress(share(ids.len() + done))?;
            let violations = inquiry.violations(id);
            let report = match rounds.answers.remove(id) {
                Some(answer) => answer,
                None => {
                    let harmed = violations.iter().map(|violation| &*violation.resource);
                    witness.report_without(id, &harmed.chain(resource_of(id)).collect())?
                }
            };
            judgements.insert(id, inquiry.judge(id, &violations, report));
        }
        Ok(judgements)
    }

    /// What a GPU could do without the barrier or semaphore `id`, for
    /// [`World::set_fault_model`](crate::World::set_fault_model).
    pub fn model(&self, id: &str) -> Result<FaultModel> {
        Ok(FaultModel::new(&self.frames_with(id)?[STEADY - 1..], id))
    }

    /// The same for several changes at once. It needs no validation layer.
    pub fn model_of(&self, changes: &[Change]) -> Result<FaultModel> {
        Ok(FaultModel::with_changes(self.frames_for(changes)?, changes))
    }

    /// What the checker says of the frames with all of `changes`. It needs no validation layer.
    pub fn review(&self, changes: &[Change]) -> Result<Review> {
        Ok(Review::new(self.frames_for(changes)?, changes))
    }

    /// The barrier `id` of any frame. Beyond [`barriers`](Self::barriers), there are those of an effect's first frames
    /// and of a window's, which only the checker can judge.
    pub fn barrier(&self, id: &str) -> Option<&Barrier> {
        let plans = self.plans[STEADY..].iter().chain(&self.plans[..STEADY]);
        plans.flat_map(|plan| &plan.stages).flat_map(|node| &node.barriers).find(|barrier| barrier.id == id)
    }

    /// The steady frames, and the others too if only they have what is changed.
    fn frames_for(&self, changes: &[Change]) -> Result<&[Plan]> {
        let mut frames = STEADY - 1..STEPS.len();
        for change in changes {
            match self.frames_with(change.id()) {
                Ok(plans) => frames.end = frames.end.max(plans.len()),
                Err(_) if self.barrier(change.id()).is_some() => frames = 0..self.plans.len(),
                Err(unknown) => return Err(unknown),
            }
            change.check_against(&self.plans)?;
        }
        Ok(&self.plans[frames])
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
        let dropped = HashSet::from(["copy:reads:control-b"]);
        let messages = self.log()?.capture(|| self.control.record(&dropped, 0, || false))?;
        if messages.iter().any(|message| is_hazard(message) && message.contains("[control-b]")) {
            return Ok(());
        }
        let remedy = "install a recent Vulkan SDK, or point VK_LAYER_PATH at its layer";
        Err(Error::new(
            ErrorKind::Unavailable,
            format!("this validation layer is too old to judge: it missed a planted hazard; {remedy}"),
        ))
    }
}
