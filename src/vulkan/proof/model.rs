//! Turns a missing barrier or semaphore into races that frames can safely act out.

use std::{collections::BTreeSet, sync::Arc};

use super::{
    change::{Change, Trial},
    violation::{Actor, Place, Violation},
};
use crate::vulkan::barriers::{Hazard, Plan, ResourceUse, Stage, Use};

/// One thing that a GPU would be allowed to do if a barrier or semaphore were missing.
///
/// It is a model. Frames that act it out keep all their barriers and semaphores, and copies give a node the contents
/// that the race could have shown it. A real GPU may do this, or something else, or nothing wrong at all.
#[derive(Debug, Clone)]
pub struct FaultModel {
    changes: Vec<Change>,
    explanation: String,
    pub(in crate::vulkan) races: Vec<Race>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Race {
    pub kind: RaceKind,
    pub resource: Arc<str>,
    /// The names of the two nodes, in the order that they should have.
    pub earlier: Arc<str>,
    pub later: Arc<str>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum RaceKind {
    /// The later node reads what was there before the earlier one wrote.
    StaleRead,
    /// The later node, of the next frame, writes before the earlier one reads.
    EarlyWrite,
    /// The earlier node's write lands on top of the later one's.
    LostWrite,
}

/// Why a hazard is not acted out.
type Refusal = &'static str;

const WRONG_LAYOUT: Refusal =
    "The image would be read in the wrong layout, and what that shows is the hardware's secret.";

impl FaultModel {
    /// Models the absence of the barrier or semaphore `id`. `frames` are the plans of a few frames in a row.
    pub fn new(frames: &[Plan], id: &str) -> Self {
        Self::with_changes(frames, &[Change::dropping(id)])
    }

    /// Models several barriers and semaphores that are missing or changed.
    pub fn with_changes(frames: &[Plan], changes: &[Change]) -> Self {
        let (violations, id) =
            (Trial::with_changes(frames, changes).violations(None), changes.first().map_or("", Change::id));
        let (mut races, mut refusal) = (BTreeSet::new(), None);
        for violation in violations {
            match race_for(frames, &violation) {
                Ok(race) => drop(races.insert(race)),
                Err(reason) => drop(refusal.get_or_insert(reason)),
            }
        }
        let is_barrier = Place::all(frames).flat_map(|(_, node)| &node.barriers).any(|barrier| barrier.id == id);
        let is_semaphore = frames.iter().flat_map(Plan::semaphores).any(|semaphore| semaphore.id == id);
        let harmless = match is_barrier || is_semaphore {
            true if changes.iter().any(|it| *it != Change::dropping(it.id())) => {
                "There is no hazard, so no GPU may draw anything else."
            }
            true => "Other barriers or semaphores order the same work, so no GPU may draw anything else.",
            false => "These frames do not have it, so they cannot miss it.",
        };
        let explanation = match races.len() {
            0 => refusal.unwrap_or(harmless).to_owned(),
            1..=3 => races.iter().map(Race::describe).collect::<Vec<_>>().join(" "),
            count => {
                let first: Vec<_> = races.iter().take(2).map(Race::describe).collect();
                format!("{} There are {} more such races.", first.join(" "), count - 2)
            }
        };
        Self { changes: changes.to_vec(), explanation, races: races.into_iter().collect() }
    }

    /// The barrier or semaphore that is taken to be missing, or the first that is changed.
    pub fn id(&self) -> &str {
        self.changes.first().map_or("", Change::id)
    }

    /// All that it takes to be missing or changed.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// Whether there is a race to act out. The picture can stay the same even so, if old and new contents look alike.
    pub fn has_races(&self) -> bool {
        !self.races.is_empty()
    }

    /// What is acted out, or why nothing is.
    pub fn explanation(&self) -> &str {
        &self.explanation
    }
}

impl Race {
    fn describe(&self) -> String {
        let Self { resource, earlier, later, .. } = self;
        match self.kind {
            RaceKind::StaleRead => format!("Node {later} reads {resource} as it was before {earlier} wrote it."),
            RaceKind::EarlyWrite => format!("A later frame's {later} writes {resource} before {earlier} has read it."),
            RaceKind::LostWrite => format!("What {later} writes to {resource} is lost under what {earlier} wrote."),
        }
    }
}

/// A node, and what it does with the resource in question.
#[derive(Clone, Copy)]
struct User<'a> {
    place: Place,
    node: &'a Stage,
    used: &'a ResourceUse,
}

fn race_for(frames: &[Plan], violation: &Violation) -> Result<Race, Refusal> {
    match (violation.earlier.actor, violation.later.actor) {
        (_, Actor::Host) if violation.resource_id.is_none() => {
            return Err("The CPU would overwrite commands that are still running, which no picture can stand for.");
        }
        (_, Actor::Host) => return Err("Only the CPU reads this, so counts could be stale, but not the picture."),
        (Actor::Display, _) | (_, Actor::Display) => {
            return Err("The picture itself would be right, and the display would show it torn or unfinished.");
        }
        _ if violation.hazard == Hazard::LayoutTransition => return Err(WRONG_LAYOUT),
        _ => {}
    }
    let (earlier, later) = racing_nodes(frames, violation)
        .ok_or("The contents would be undefined, but there are no older contents here that could show it.")?;

    let kind = match (earlier.used.writes, later.used.reads) {
        (true, true) => RaceKind::StaleRead,
        (true, false) if later.used.writes => RaceKind::LostWrite,
        (false, _) if later.used.writes && earlier.place.frame < later.place.frame => RaceKind::EarlyWrite,
        (false, _) if later.used.writes => {
            return Err("The writer would have to overtake a node of its own frame, and only frames are reordered.");
        }
        _ => return Err(WRONG_LAYOUT),
    };
    let victim = if kind == RaceKind::EarlyWrite { earlier } else { later };
    let is_draw = victim.node.uses.iter().flat_map(|used| &used.uses).any(|usage| usage.is_attachment());
    if !victim.used.holds.is_safe_when_stale(is_draw || kind == RaceKind::LostWrite) {
        return Err(
            "It holds counts or indices, and stale ones could send a shader outside its buffers or hang the GPU. \
                    That is too dangerous to act out.",
        );
    }
    let (earlier, later) = (earlier.node.name.as_str().into(), later.node.name.as_str().into());
    Ok(Race { kind, resource: violation.resource.clone(), earlier, later })
}

/// The two nodes whose commands race. A barrier stands for its node, and a transfer for the work on either side of it.
fn racing_nodes<'a>(frames: &'a [Plan], violation: &Violation) -> Option<(User<'a>, User<'a>)> {
    let users = Place::all(frames).filter_map(|(place, node)| {
        let used = node.uses.iter().find(|used| Some(used.resource_id) == violation.resource_id)?;
        (!matches!(used.uses[..], [Use::Release | Use::PassOn])).then_some(User { place, node, used })
    });
    let (before, after): (Vec<_>, Vec<_>) = users.partition(|user| user.place < violation.later.place);
    let later = *after.first()?;
    if violation.hazard != Hazard::QueueOwnership && violation.earlier.queue == violation.later.queue {
        return Some((*before.iter().rfind(|user| user.place <= violation.earlier.place)?, later));
    }

    // Nothing that the other queue did with the resource is in order: not its first write, nor else its last read.
    let tenure = before.chunk_by(|a, b| a.node.queue == b.node.queue).next_back()?;
    if let Some(writer) = tenure.iter().find(|user| user.used.writes) {
        return Some((*writer, later));
    }
    let reader = tenure.last().filter(|_| violation.hazard != Hazard::QueueOwnership)?;
    Some((*reader, *after.iter().find(|user| user.used.writes)?))
}
