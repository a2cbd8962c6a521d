//! From the checker's violations to their cause: the fewest bits that would mend one barrier, and the rule behind each.

use ash::vk::{AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stages};

use super::{
    access::Scopes,
    change::Trial,
    finding::{Finding, spelled},
    masks::{Mask, Masks},
    verdict::blind_spot,
    violation::{Actor, Event, Place, Violation},
    vocabulary::{EVERY_WRITE, listed, stage_names},
};
use crate::vulkan::barriers::{Barrier, Hazard, Plan, StageAccess, Use};

/// One mistake can cause many hazards, and the first are the useful ones.
const MOST_FINDINGS: usize = 20;
/// The barriers that are tried for each.
const MOST_SUSPECTS: usize = 6;

pub fn hazards(trial: &mut Trial) -> Vec<Finding> {
    let mut clashes = Vec::<Vec<Violation>>::new();
    for violation in trial.violations(None) {
        match clashes.iter().position(|clash| is_same_clash(&trial.frames, &clash[0], &violation)) {
            Some(known) => clashes[known].push(violation),
            None if clashes.len() < MOST_FINDINGS => clashes.push(vec![violation]),
            None => {}
        }
    }
    clashes.iter().map(|clash| diagnose(trial, clash)).collect()
}

/// Two commands that both read and write have three hazards, in each frame and at each stage. One barrier mends them all.
fn is_same_clash(frames: &[Plan], a: &Violation, b: &Violation) -> bool {
    let key = |it: &Violation| {
        let kind = [Hazard::LayoutTransition, Hazard::QueueOwnership].map(|hazard| it.hazard == hazard);
        (it.resource.clone(), kind, [it.earlier, it.later].map(|event| (event.actor, &event.place.node(frames).name)))
    };
    key(a) == key(b)
}

fn diagnose(trial: &mut Trial, clash: &[Violation]) -> Finding {
    let first = &clash[0];
    let mut finding = Finding {
        summary: first.describe(&trial.frames) + ".",
        hazard: Some(first.hazard),
        resource: Some(first.resource.to_string()),
        commands: Some([first.earlier, first.later].map(|event| event.place.node(&trial.frames).name.clone())),
        unseen_because: clash.iter().map(|it| blind_spot(&trial.frames, it)).reduce(Option::and).flatten(),
        ..Finding::default()
    };
    let [earlier, later] = [first.earlier, first.later].map(|event| event.describe(&trial.frames));
    let (resource, queue) = (&first.resource, first.later.queue);
    let is_between_queues = first.earlier.queue != queue;
    let paragraph = match first.hazard {
        _ if first.resource_id.is_none() => {
            "The CPU must wait for a frame before it reuses what that frame runs from.".into()
        }
        Hazard::LayoutTransition => wrong_layout(&trial.frames, first),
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
                finding.explanation = explain(&trial.frames, first, &barrier, missing);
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
                no_barrier(&trial.frames, first)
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

/// The barriers from the one event to the other, the latest first. An event that is a barrier's own includes that one.
fn between<'a>(frames: &'a [Plan], clash: &Violation) -> impl Iterator<Item = (Place, &'a Barrier)> {
    let &Violation { earlier, later, .. } = clash;
    let starts_with_barrier = earlier.actor != Actor::Commands;
    let is_inside =
        move |place| (earlier.place < place || starts_with_barrier && earlier.place == place) && place <= later.place;
    let nodes = Place::all(frames).rev().filter(move |(place, node)| is_inside(*place) && node.queue == later.queue);
    nodes.flat_map(|(place, node)| node.barriers.iter().map(move |barrier| (place, barrier)))
}

fn scopes_of(barrier: &Barrier) -> Scopes {
    Scopes::new(barrier.queue, barrier.planned.source, barrier.planned.destination)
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

/// A paragraph for each mask that lacks something.
fn explain(frames: &[Plan], clash: &Violation, barrier: &Barrier, missing: Masks) -> Vec<String> {
    let [earlier, later] = [clash.earlier, clash.later].map(|event| event.describe(frames));
    let (scopes, [source, destination]) = (scopes_of(barrier), missing.sides());
    let named = |mask: Mask| listed(mask.names(missing[mask]));
    let [waits_for, holds_back] =
        [barrier.planned.source, barrier.planned.destination].map(|it| listed(stage_names(it.stages)));
    let narrow = "But access masks do not extend as stages do: they apply only to the stages that are named.";
    let paragraph = |mask| match mask {
        Mask::SourceStages if scopes.first.contains(source.stages) => format!(
            "{} is logically earlier than {waits_for}, so the barrier does wait for {earlier}. {narrow} So that write is not made available.",
            named(mask)
        ),
        Mask::SourceStages => format!(
            "The barrier waits for {waits_for} and the logically earlier stages. That leaves out {}, where {earlier} uses {}.{}",
            named(mask),
            clash.resource,
            broken_chain(frames, clash, barrier).unwrap_or_default()
        ),
        Mask::SourceAccess => {
            format!("Without {}, what {earlier} wrote is not made available. It may still be in a cache.", named(mask))
        }
        Mask::DestinationStages if scopes.second.contains(destination.stages) => format!(
            "{} is logically later than {holds_back}, so {later} does wait. {narrow} So the write is not made visible there.",
            named(mask)
        ),
        Mask::DestinationStages => format!(
            "The barrier holds back {holds_back} and the logically later stages. That leaves out {}, where {later} uses {}.",
            named(mask),
            clash.resource
        ),
        Mask::DestinationAccess if destination.access & !EVERY_WRITE == Access::NONE => {
            format!(
                "Without {}, the write by {later} is not kept in order with that by {earlier}, which may land on top of it.",
                named(mask)
            )
        }
        Mask::DestinationAccess => {
            format!("Without {}, the write is not made visible to {later}, which may read a stale cache.", named(mask))
        }
    };
    let transition = [clash.earlier, clash.later].iter().any(|event| event.actor == Actor::Transition).then(|| {
        "A layout transition may rewrite the image. So it counts as a write, between the barrier's source and its destination.".into()
    });
    Mask::ALL.into_iter().filter(|&mask| missing[mask] != 0).map(paragraph).chain(transition).collect()
}

/// If another barrier waits for the earlier event, why `last` does not carry that on.
fn broken_chain(frames: &[Plan], clash: &Violation, last: &Barrier) -> Option<String> {
    let (end, _) = between(frames, clash).find(|(_, barrier)| barrier.id == last.id)?;
    let starts_chain =
        |barrier: &Barrier| barrier.id != last.id && scopes_of(barrier).first.intersects(clash.earlier.mask.stages);
    let (place, start) = between(frames, clash).find(|(place, barrier)| *place <= end && starts_chain(barrier))?;
    let shares_stage = scopes_of(start).second.intersects(scopes_of(last).first);
    let why = match place == end {
        true => "barriers of one call never form an execution chain",
        false if shares_stage => return None,
        false => {
            "two barriers form an execution chain only if the first one's destination shares a stage with the second one's source"
        }
    };
    Some(format!(" Though {} does wait for it, {why}.", start.id))
}

fn no_barrier(frames: &[Plan], clash: &Violation) -> String {
    let [earlier, later] = [clash.earlier, clash.later].map(|event| event.describe(frames));
    let orders_them = |barrier: &Barrier| {
        let Scopes { first, second, .. } = scopes_of(barrier);
        first.intersects(clash.earlier.mask.stages) && second.intersects(clash.later.mask.stages)
    };
    let why = match between(frames, clash).find(|(_, barrier)| orders_them(barrier)) {
        Some((_, other)) => {
            format!("Though {} makes {later} wait, its access masks cover only its own resource.", other.id)
        }
        None if clash.later.actor == Actor::Host => {
            "A fence tells the CPU that the work is done, but makes no write visible to it.".into()
        }
        None if clash.earlier.place.frame < clash.later.place.frame => "A queue does not pause between frames.".into(),
        None => "A queue starts commands in order, but may run them at once and finish them in any order.".into(),
    };
    format!("No barrier on {} stands between {earlier} and {later}. {why}", clash.resource)
}

fn wrong_layout(frames: &[Plan], clash: &Violation) -> String {
    let Violation { resource, resource_id, later, .. } = clash;
    let (mut layout, mut transition) = (Layout::PRESENT_SRC_KHR, None);
    for (place, node) in Place::all(frames).take_while(|(place, _)| *place <= later.place) {
        for barrier in node.barriers.iter().filter(|it| Some(it.resource_id) == *resource_id && it.planned.rewrites()) {
            let Some(layouts) = barrier.planned.layouts else { continue };
            if place == later.place && later.actor != Actor::Commands {
                let (id, old) = (&barrier.id, layouts.old);
                return match clash.earlier.actor {
                    Actor::Transfer => {
                        format!("An acquire must name the same two layouts as its release, and {id} does not.")
                    }
                    _ => format!("{resource} is in {layout:?}, but the old_layout of {id} is {old:?}."),
                };
            }
            (layout, transition) = (layouts.new, Some(&barrier.id));
        }
        let Some(used) = node.uses.iter().find(|it| Some(it.resource_id) == *resource_id) else { continue };
        let (wanted, name) = (used.uses[0].layout(), &node.name);
        match transition {
            _ if place < later.place => layout = if transition.is_some() { layout } else { wanted },
            Some(id) if wanted == layout => {
                return format!(
                    "The old_layout of {id} is UNDEFINED, which lets the driver throw away the contents that {name} reads. \
                     If it clears them first, its use can say `discards = true`."
                );
            }
            _ => {
                return format!(
                    "{name} needs {resource} in {wanted:?}, but it is in {layout:?}. An image barrier must change that."
                );
            }
        }
    }
    format!("{resource} is in the wrong layout.")
}
