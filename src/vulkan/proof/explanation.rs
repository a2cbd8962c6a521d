//! Says in words which rule a hazard breaks.

use ash::vk::{AccessFlags2 as Access, ImageLayout as Layout};

use super::{
    access::Scopes,
    masks::{Mask, Masks},
    violation::{Actor, Place, Violation},
    vocabulary::{EVERY_WRITE, listed, stage_names},
};
use crate::vulkan::barriers::{Barrier, Plan};

/// The barriers from the one event to the other, the latest first. An event that is a barrier's own includes that one.
pub fn between<'a>(frames: &'a [Plan], clash: &Violation) -> impl Iterator<Item = (Place, &'a Barrier)> {
    let &Violation { earlier, later, .. } = clash;
    let starts_with_barrier = earlier.actor != Actor::Commands;
    let is_inside =
        move |place| (earlier.place < place || starts_with_barrier && earlier.place == place) && place <= later.place;
    let nodes = Place::all(frames).rev().filter(move |(place, node)| is_inside(*place) && node.queue == later.queue);
    nodes.flat_map(|(place, node)| node.barriers.iter().map(move |barrier| (place, barrier)))
}

pub fn scopes_of(barrier: &Barrier) -> Scopes {
    Scopes::new(barrier.queue, barrier.planned.source, barrier.planned.destination)
}

/// A paragraph for each mask that lacks something.
pub fn of_missing_bits(frames: &[Plan], clash: &Violation, barrier: &Barrier, missing: Masks) -> Vec<String> {
    let [earlier, later] = [clash.earlier, clash.later].map(|event| event.describe(frames));
    let (scopes, [source, destination]) = (scopes_of(barrier), missing.sides());
    let named = |mask: Mask| listed(mask.names(missing[mask]));
    let [waits_for, holds_back] =
        [barrier.planned.source, barrier.planned.destination].map(|it| listed(stage_names(it.stages)));
    let narrow = "But access masks do not extend as stages do: they apply only to the stages that are named.";
    let reach = |stages: &str, more| match (stages, more) {
        ("NONE", _) => "no stage".into(),
        ("TOP_OF_PIPE", "earlier") | ("BOTTOM_OF_PIPE", "later") => {
            format!("no stage, as none is {more} than {stages}")
        }
        _ => format!("{stages} and the logically {more} stages"),
    };
    let paragraph = |mask| match mask {
        Mask::SourceStages if clash.earlier.actor == Actor::Display => format!(
            "The queue waits for the image at {}. The barrier follows that wait only if its source has the same stage, which \
             makes an execution chain of the two.",
            named(mask)
        ),
        Mask::DestinationStages if clash.later.actor == Actor::Display => {
            format!(
                "Presenting waits for a signal at {}, which follows the barrier only if its destination has that stage.",
                named(mask)
            )
        }
        Mask::SourceStages if scopes.first.contains(source.stages) => format!(
            "{} is logically earlier than {waits_for}, so the barrier does wait for {earlier}. {narrow} So that write is not made available.",
            named(mask)
        ),
        Mask::SourceStages => format!(
            "The barrier waits for {}. That leaves out {}, where {earlier} uses {}.{}",
            reach(&waits_for, "earlier"),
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
            "The barrier holds back {}. That leaves out {}, where {later} uses {}.",
            reach(&holds_back, "later"),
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
    let transfer = [clash.earlier, clash.later].iter().any(|event| event.actor == Actor::Transfer);
    let transfer = transfer.then(|| "A release or an acquire may move the contents, so it counts as a write.".into());
    Mask::ALL.into_iter().filter(|&mask| missing[mask] != 0).map(paragraph).chain(transition).chain(transfer).collect()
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

pub fn no_barrier(frames: &[Plan], clash: &Violation) -> String {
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

/// Also gives the id of the barrier that is at fault, if there is one.
pub fn wrong_layout(frames: &[Plan], clash: &Violation) -> (Option<String>, String) {
    let Violation { resource, resource_id, later, .. } = clash;
    // Only a swapchain image can be in a wrong layout at its first use.
    let (mut layout, mut transition) = (Layout::PRESENT_SRC_KHR, None);
    for (place, node) in Place::all(frames).take_while(|(place, _)| *place <= later.place) {
        for barrier in node.barriers.iter().filter(|it| Some(it.resource_id) == *resource_id && it.planned.rewrites()) {
            let (id, Some(layouts)) = (&barrier.id, barrier.planned.layouts) else { continue };
            if place == later.place && later.actor != Actor::Commands {
                let paragraph = match clash.earlier.actor {
                    Actor::Transfer => {
                        format!("An acquire must name the same two layouts as its release, and {id} does not.")
                    }
                    _ => format!("{resource} is in {layout:?}, but the old_layout of {id} is {:?}.", layouts.old),
                };
                return (Some(id.clone()), paragraph);
            }
            (layout, transition) = (layouts.new, Some(id.clone()));
        }
        let Some(used) = node.uses.iter().find(|it| Some(it.resource_id) == *resource_id) else { continue };
        let (wanted, name) = (used.uses[0].layout(), &node.name);
        if place == later.place {
            let paragraph = match wanted == layout {
                true => format!(
                    "An old_layout of UNDEFINED lets the driver throw away the contents, which {name} reads or adds to. If it \
                     replaces them all, its use can say `discards = true`."
                ),
                false => format!(
                    "{name} needs {resource} in {wanted:?}, but it is in {layout:?}. An image barrier must change that."
                ),
            };
            return (transition, paragraph);
        }
        (layout, transition) = (wanted, None);
    }
    (None, format!("{resource} is in the wrong layout."))
}
