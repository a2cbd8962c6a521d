//! From the checker's violations to their cause: the fewest bits that would mend one barrier.

use ash::vk::PipelineStageFlags2 as Stages;

use super::{
    access::Scopes,
    blind_spot::BlindSpot,
    change::Trial,
    explanation::{self, between, scopes_of},
    finding::{Finding, spelled},
    masks::{Mask, Masks},
    violation::{Actor, Event, Violation},
};
use crate::vulkan::barriers::{Barrier, Hazard, Plan, StageAccess, Use};

/// One mistake can cause many hazards, and the first are the useful ones.
const MOST_FINDINGS: usize = 20;
/// The barriers that are tried for each.
const MOST_SUSPECTS: usize = 6;

/// The frames are left with each barrier mended, so a hazard that only follows from another is not reported.
pub fn hazards(trial: &mut Trial) -> Vec<Finding> {
    let mut clashes = Vec::<Vec<Violation>>::new();
    for violation in trial.violations(None) {
        match clashes.iter().position(|clash| is_same_clash(&trial.frames, &clash[0], &violation)) {
            Some(known) => clashes[known].push(violation),
            None if clashes.len() < MOST_FINDINGS => clashes.push(vec![violation]),
            None => {}
        }
    }
    let mut findings = Vec::new();
    for clash in clashes {
        if !is_gone(trial, &clash[0]) {
            findings.push(diagnose(trial, &clash));
        }
    }
    findings
}

/// Two commands that both read and write have three hazards, in each frame and at each stage. One barrier mends them all.
fn is_same_clash(frames: &[Plan], a: &Violation, b: &Violation) -> bool {
    let key = |it: &Violation| {
        let kind = [Hazard::LayoutTransition, Hazard::QueueOwnership].map(|hazard| it.hazard == hazard);
        let [earlier, later] = [it.earlier, it.later].map(|event| (event.actor, &event.place.node(frames).name));
        // One semaphore orders all that the other queue did.
        (it.resource.clone(), kind, (it.earlier.queue == it.later.queue).then_some(earlier), later)
    };
    key(a) == key(b)
}

fn diagnose(trial: &mut Trial, clash: &[Violation]) -> Finding {
    let first = &clash[0];
    let blind_spot = |violation| match BlindSpot::of(&trial.frames, violation)? {
        BlindSpot::Always(reason) => Some(reason),
        BlindSpot::Unsubmitted(_) => None,
    };
    let mut finding = Finding {
        summary: first.describe(&trial.frames) + ".",
        hazard: Some(first.hazard),
        resource: Some(first.resource.to_string()),
        commands: Some([first.earlier, first.later].map(|event| event.place.node(&trial.frames).name.clone())),
        unseen_because: clash.iter().map(blind_spot).reduce(Option::and).flatten(),
        ..Finding::default()
    };
    let [earlier, later] = [first.earlier, first.later].map(|event| event.describe(&trial.frames));
    let (resource, queue) = (&first.resource, first.later.queue);
    let is_between_queues = first.earlier.queue != queue;
    let paragraph = match first.hazard {
        _ if first.resource_id.is_none() => {
            "The CPU must wait for a frame before it reuses what that frame runs from.".into()
        }
        Hazard::LayoutTransition => {
            let (barrier, paragraph) = explanation::wrong_layout(&trial.frames, first);
            (finding.barrier, finding.summary) = (barrier, format!("{} on {resource}, at {later}.", first.hazard));
            paragraph
        }
        Hazard::QueueOwnership => format!(
            "{resource} belongs to one queue family at a time, and its contents are undefined for any other. Moving it \
             takes a release barrier on the queue that has it, a semaphore, and then an acquire barrier on the queue that \
             wants it. Both barriers name the same src_queue and dst_queue. Only contents that are discarded need neither."
        ),
        _ if is_between_queues && is_mended_by_wider_waits(trial, clash) => {
            let rule = "A wait holds back only its own stages and the logically later ones. An acquire has no stage, so \
                        only ALL_COMMANDS holds that back.";
            format!("The semaphore's wait_stage is too late for {later}. {rule}")
        }
        _ => {
            let needed = needed_masks(clash);
            if let Some((barrier, missing)) = mend(trial, clash, needed) {
                finding.explanation = explanation::of_missing_bits(&trial.frames, first, &barrier, missing);
                Masks::change(&mut trial.frames, &barrier.id, |own| own.union(missing));
                (finding.barrier, finding.missing) = (Some(barrier.id), spelled(missing, |mask| missing[mask] != 0));
                return finding;
            }
            if is_between_queues {
                format!(
                    "A barrier orders only its own queue. The {queue} queue must wait for a semaphore that is signalled after {earlier}."
                )
            } else if [first.earlier, first.later].iter().any(|event| event.actor == Actor::Display) {
                "The display is outside the queue, so only a semaphore can order it.".into()
            } else {
                finding.missing = spelled(needed, |mask| needed[mask] != 0);
                explanation::no_barrier(&trial.frames, first)
            }
        }
    };
    finding.explanation.push(paragraph);
    finding
}

fn is_gone(trial: &Trial, clash: &Violation) -> bool {
    !trial.violations(clash.resource_id).iter().any(|other| is_same_clash(&trial.frames, clash, other))
}

fn is_mended_by_wider_waits(trial: &mut Trial, clash: &[Violation]) -> bool {
    let before = trial.frames.clone();
    trial.frames.iter_mut().flat_map(|plan| &mut plan.batches).for_each(|it| it.wait_stages = Stages::ALL_COMMANDS);
    let is_mended = is_gone(trial, &clash[0]);
    trial.frames = before;
    is_mended
}

/// The masks of a barrier that names both sides of the clash. What a barrier does by itself has no stage to name.
fn needed_masks(clash: &[Violation]) -> Masks {
    let of = |Violation { hazard, earlier, later, .. }: &Violation| {
        let side = |event: &Event| match event.actor {
            Actor::Commands | Actor::Host if *hazard == Hazard::WriteAfterRead => {
                StageAccess::execution_only(event.mask.stages)
            }
            Actor::Commands | Actor::Host => event.mask,
            Actor::Display => Use::Present.mask(),
            _ => StageAccess::NONE,
        };
        Masks::new(side(earlier), side(later))
    };
    clash.iter().map(of).fold(Masks::default(), Masks::union)
}

/// The barrier that needs the fewest of its masks widened by `needed`, and the bits that it lacks.
fn mend(trial: &mut Trial, clash: &[Violation], needed: Masks) -> Option<(Barrier, Masks)> {
    let first = &clash[0];
    let is_its_own = |barrier: &Barrier| barrier.is_global || Some(barrier.resource_id) == first.resource_id;
    let mut suspects: Vec<_> = between(&trial.frames, first).map(|(_, barrier)| barrier.clone()).collect();
    // Only the stage masks of another resource's barrier matter here, and only a chain would be the place to mend.
    let needs_only_order = clash.iter().all(|it| it.hazard == Hazard::WriteAfterRead);
    suspects.retain(|barrier| {
        is_its_own(barrier) || needs_only_order && scopes_of(barrier).second.intersects(first.later.mask.stages)
    });
    suspects.sort_by_key(|barrier| !is_its_own(barrier));
    suspects.truncate(MOST_SUSPECTS);

    let mut choices: Vec<u32> = (1..16).collect();
    choices.sort_by_key(|choice| choice.count_ones());
    for (choice, barrier) in choices.into_iter().flat_map(|choice| suspects.iter().map(move |it| (choice, it))) {
        let Scopes { source, destination, .. } = scopes_of(barrier);
        let lacking = needed.without(Masks::new(source, destination));
        let chosen = Mask::ALL.into_iter().filter(|&mask| choice >> mask as u32 & 1 != 0);
        let missing = chosen.clone().fold(Masks::default(), |all, mask| all.with(mask, lacking[mask]));
        let is_new = chosen.into_iter().all(|mask| lacking[mask] != 0);
        if is_new && trial.supposing(&barrier.id, |own| own.union(missing), |trial| is_gone(trial, first)) {
            return Some((barrier.clone(), missing));
        }
    }
    None
}
