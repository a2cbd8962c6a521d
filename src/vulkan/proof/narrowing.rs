//! Finds the barriers of safe frames that are wider than needed, by taking bits away while the checker stays content.
//!
//! A bit that the planner has in the same place is never taken. Some of those could go too, where another barrier
//! happens to do the same work, but a barrier that names both of its uses in full is not at fault.

use ash::vk::{AccessFlags2 as Access, PipelineStageFlags2 as Stages};

use super::{
    access::Scopes,
    change::Trial,
    cover,
    finding::{Finding, spelled},
    masks::{Mask, Masks},
    violation::Place,
    vocabulary::{self, EVERY_READ, SINGLE_STAGES, access_scope},
};
use crate::vulkan::{
    barriers::{Barrier, StageAccess},
    device::Queue,
};

/// `judged` has each barrier's id, and the planner's masks. The frames are left with the narrower masks, so the
/// findings hold together.
pub fn wider_barriers(trial: &mut Trial, judged: Vec<(String, Masks)>) -> Vec<Finding> {
    let mut barriers = Vec::new();
    for (id, planned) in judged {
        let found = Place::all(&trial.frames).rev().find_map(|(place, node)| {
            node.barriers.iter().find(|barrier| barrier.id == id).map(|barrier| (place, barrier.clone()))
        });
        barriers.extend(found.map(|(place, barrier)| (place, barrier, Masks::of_all(&trial.frames, &id), planned)));
    }
    // Where two do the same work, the wider is the one to go.
    let width =
        |masks: Masks| Mask::ALL.map(|mask| in_full(Queue::Graphics, masks)[mask].count_ones()).iter().sum::<u32>();
    barriers.sort_by_key(|&(.., written, planned)| std::cmp::Reverse(width(written).saturating_sub(width(planned))));

    let mut narrowed = Vec::new();
    for (place, barrier, written, planned) in barriers {
        let narrower = Search { trial, id: &barrier.id, queue: barrier.queue, written, best: written }.run(planned);
        if does_less(barrier.queue, narrower, written) {
            Masks::change(&mut trial.frames, &barrier.id, |own| with_changes(own, written, narrower));
            narrowed.push((place, barrier, written, narrower));
        }
    }
    narrowed.sort_by_key(|(place, ..)| place.node);
    narrowed
        .iter()
        .map(|(place, barrier, written, narrower)| describe(trial, *place, barrier, *written, *narrower))
        .collect()
}

/// `own`, with each mask in which `to` differs from `from`.
fn with_changes(own: Masks, from: Masks, to: Masks) -> Masks {
    Mask::ALL.into_iter().filter(|&mask| from[mask] != to[mask]).fold(own, |own, mask| own.with(mask, to[mask]))
}

fn scopes(queue: Queue, masks: Masks) -> Scopes {
    let [source, destination] = masks.sides();
    Scopes::new(queue, source, destination)
}

/// Every stage that `masks` wait for or hold back, and every access that they cover.
fn in_full(queue: Queue, masks: Masks) -> Masks {
    let Scopes { first, second, .. } = scopes(queue, masks);
    let side = |stages: Stages, mask| {
        let access = access_scope(mask).fold(Access::NONE, |all, it| all | it.access);
        StageAccess::new(stages & vocabulary::stages_of(queue) & !Stages::ALL_COMMANDS, access)
    };
    let [source, destination] = masks.sides();
    Masks::new(side(first, source), side(second, destination))
}

/// Whether `written` has an effect that `narrower` lacks, and not only another spelling.
fn does_less(queue: Queue, narrower: Masks, written: Masks) -> bool {
    let loses_access = |(old, new)| access_scope(old).any(|it| !access_scope(new).any(|kept| kept.contains(it)));
    in_full(queue, written).without(in_full(queue, narrower)) != Masks::default()
        || written.sides().into_iter().zip(narrower.sides()).any(loses_access)
}

struct Search<'a> {
    trial: &'a mut Trial,
    id: &'a str,
    queue: Queue,
    written: Masks,
    best: Masks,
}

impl Search<'_> {
    fn run(mut self, planned: Masks) -> Masks {
        if self.written.without(planned) == Masks::default() {
            return self.written;
        }
        let full = in_full(self.queue, self.written);
        if self.attempt(full.common(planned)) {
            return self.best;
        }
        for mask in [Mask::SourceAccess, Mask::DestinationAccess] {
            self.attempt(self.best.with(mask, full[mask]));
            self.remove_each(mask, vocabulary::accesses().map(Access::as_raw), planned);
        }
        // A source gives up its latest stages first, and a destination its earliest.
        let mut order = SINGLE_STAGES.map(Stages::as_raw);
        for mask in [Mask::DestinationStages, Mask::SourceStages] {
            self.attempt(self.best.with(mask, full[mask]));
            self.remove_each(mask, order.into_iter(), planned);
            order.reverse();
        }
        self.best
    }

    fn remove_each(&mut self, mask: Mask, bits: impl Iterator<Item = u64>, planned: Masks) {
        for bit in bits.filter(|bit| planned[mask] & bit == 0) {
            self.attempt(self.best.with(mask, self.best[mask] & !bit));
        }
    }

    /// Takes `masks` if they are valid and safe.
    fn attempt(&mut self, masks: Masks) -> bool {
        let (written, is_safe) = (self.written, |trial: &Trial| trial.violations(None).is_empty());
        let is_good = masks == self.best
            || masks.check().is_ok() && self.trial.supposing(self.id, |own| with_changes(own, written, masks), is_safe);
        self.best = if is_good { masks } else { self.best };
        is_good
    }
}

fn describe(trial: &Trial, place: Place, barrier: &Barrier, written: Masks, narrower: Masks) -> Finding {
    let (id, queue, mut explanation) = (&barrier.id, barrier.queue, Vec::new());
    let is_spare = !barrier.planned.rewrites() && narrower.sides().iter().any(|side| side.stages.is_empty());
    let lost = in_full(queue, written).without(in_full(queue, narrower));
    let listed = |mask: Mask| mask.names(lost[mask]).join(", ");
    let few = |mask: Mask| {
        if lost[mask].count_ones() > 4 { format!("{} stages", lost[mask].count_ones()) } else { listed(mask) }
    };
    if is_spare {
        explanation.push(match cover::chain_in_place_of(&trial.frames, place, barrier) {
            Some((hazard, chain)) => format!(
                "The {}, is already prevented: {}. Stage masks order all commands on the queue, whichever resource a \
                 barrier names. Barriers form an execution chain where one's destination shares a stage with the next \
                 one's source.",
                hazard.describe(&trial.frames),
                chain.join("; ")
            ),
            None => "The frame has no hazard without it. Either other barriers do its work, or nothing on its two \
                     sides clashes, as two reads never do."
                .into(),
        });
    } else {
        if lost[Mask::SourceStages] != 0 {
            let stages = few(Mask::SourceStages);
            explanation.push(format!("It waits for {stages} in vain. A source includes the logically earlier stages."));
        }
        if lost[Mask::DestinationStages] != 0 {
            let stages = few(Mask::DestinationStages);
            explanation
                .push(format!("It holds back {stages} in vain. A destination includes the logically later stages."));
        }
        if lost[Mask::SourceAccess] & EVERY_READ.as_raw() != 0 {
            explanation.push("A read in src_access does nothing, since reads leave nothing to make available.".into());
        }
        if lost[Mask::SourceAccess] & !EVERY_READ.as_raw() | lost[Mask::DestinationAccess] != 0
            || explanation.is_empty()
        {
            explanation.push("It covers accesses that do not need it, which may flush or empty caches in vain.".into());
        }
    }
    let narrower = if is_spare { Masks::default() } else { narrower };
    Finding {
        summary: format!("{id} is {}.", if is_spare { "not needed" } else { "wider than needed" }),
        barrier: Some(id.clone()),
        resource: (!barrier.is_global).then(|| barrier.resource.to_string()),
        narrower: spelled(narrower, |mask| narrower[mask] != written[mask]),
        explanation,
        ..Finding::default()
    }
}
