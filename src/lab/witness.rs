//! Asks the validation layer about missing barriers, and works out which of them each report is about.

use std::collections::{HashMap, HashSet};

use super::frames::STEADY;
use crate::{
    error::Result,
    vulkan::{DryRun, ValidationLog},
};

pub struct Witness<'a> {
    pub frames: &'a mut DryRun,
    pub log: ValidationLog,
}

impl Witness<'_> {
    /// The first report of a hazard on one of `resources`, when only the barrier or semaphore `id` is left out.
    pub fn report_without(&mut self, id: &str, resources: &HashSet<&str>) -> Result<Option<String>> {
        let is_about_it =
            |message: &String| is_hazard(message) && names_in(message).any(|name| resources.contains(name));
        // Recording stops at the first report, which usually comes in the first frame that lacks the barrier.
        let has_seen_enough = || self.log.messages().iter().any(is_about_it);
        let messages = self.log.capture(|| self.frames.record(&HashSet::from([id]), STEADY, has_seen_enough))?;
        Ok(messages.into_iter().find(is_about_it))
    }

    /// All that the layer says when the barriers `ids` are left out together.
    pub fn messages_without(&mut self, ids: &[&str]) -> Result<Vec<String>> {
        self.log.capture(|| self.frames.record(&ids.iter().copied().collect(), STEADY, || false))
    }
}

/// The barriers that the layer is asked about in groups, one recording for each round.
#[derive(Default)]
pub struct Rounds<'a> {
    /// Those that have no answer yet.
    pub waiting: Vec<&'a str>,
    /// For each of the rest, the layer's report, or `None` if it has none. A barrier that is in neither place has to be
    /// left out alone.
    pub answers: HashMap<&'a str, Option<String>>,
}

impl<'a> Rounds<'a> {
    /// Takes the `messages` of a round. `group` has the id of each barrier that was left out, by its resource's name.
    pub fn settle(&mut self, group: &HashMap<&str, &'a str>, messages: &[String]) {
        let (hazards, earlier_answers) = (messages.iter().filter(|message| is_hazard(message)), self.answers.len());
        for message in hazards.clone() {
            let named: HashSet<_> = names_in(message).filter_map(|name| group.get(name).copied()).collect();
            // A report that names two of the resources could be about either.
            if let [id] = Vec::from_iter(named)[..] {
                self.answers.entry(id).or_insert_with(|| Some(message.clone()));
            }
        }

        let members: HashSet<_> = group.values().copied().collect();
        let (mut unanswered, others): (Vec<_>, _) = self.waiting.iter().partition(|id| members.contains(*id));
        unanswered.retain(|id| !self.answers.contains_key(id));
        self.waiting = others;
        if hazards.count() == 0 {
            self.answers.extend(unanswered.into_iter().map(|id| (id, None)));
        } else if self.answers.len() > earlier_answers {
            // One report can hide another, as when a layer gives only the first hazard of a command. So these wait for
            // a round in which it reports nothing at all.
            self.waiting.extend(unanswered);
        }
    }
}

pub fn is_hazard(message: &str) -> bool {
    message.contains("SYNC-HAZARD")
}

/// The names of resources that `message` may hold. The layer writes one as `[name]`, and one of a pair as `[name A]` or
/// `[name B]`. A name can have brackets of its own.
fn names_in(message: &str) -> impl Iterator<Item = &str> {
    let after_brackets = message.match_indices('[').map(|(start, _)| &message[start + 1..]);
    let labels = after_brackets.flat_map(|rest| rest.match_indices(']').map(|(end, _)| &rest[..end]));
    labels.flat_map(|label| [Some(label), label.strip_suffix(" A"), label.strip_suffix(" B")]).flatten()
}
