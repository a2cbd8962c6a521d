//! A barrier that the checker does not miss: what does its work, and whether it has a reason to stay.

use std::{cmp::Reverse, collections::BTreeSet};

use super::{
    checker::{Dependency, check_with},
    violation::{Actor, Event, Place, Violation},
    vocabulary::spelled_out,
};
use crate::vulkan::barriers::{Barrier, Plan};

pub struct Cover {
    /// The id of the barrier or semaphore that completes the other chain of dependencies.
    pub by: String,
    /// The hazard that both prevent.
    pub hazard: Violation,
    pub kept_because: String,
    pub chain: Vec<String>,
}

/// `None` if the barrier is useless: it guards against no hazard, or repeats what its own frame has already done.
/// `is_spare` says whether the frames are clean without some other barrier or semaphore.
pub fn find(frames: &[Plan], first: usize, id: &str, is_spare: &dyn Fn(&str) -> bool) -> Option<Cover> {
    let crosses_frames = |hazard: &Violation| hazard.earlier.place.frame < hazard.later.place.frame;
    let mut hazards = Vec::new();
    for (place, node) in Place::all(frames).filter(|(place, _)| place.frame >= first) {
        for barrier in node.barriers.iter().filter(|barrier| barrier.id == id) {
            // Wherever it stands, there must be a hazard for it to guard against.
            let hazard = hazard_at(frames, place, barrier, &|_| false)?;
            if !crosses_frames(&hazard) {
                // No barrier before this call may have dealt with it.
                hazard_at(frames, place, barrier, &|other| other.barrier.is_some() && other.place < place)?;
            }
            hazards.push((barrier, hazard));
        }
    }

    let (barrier, hazard) = hazards.first()?;
    let chain = fewest_that_order(frames, barrier, hazard);
    let last = chain.iter().max_by_key(|dependency| dependency.place)?;
    let reason = if crosses_frames(hazard) {
        "it waits for an earlier frame, and a frame does not count on what the frames before it happened to hold"
    } else if last.place == hazard.later.place && last.barrier.is_some() {
        "it is recorded in the same call as the barrier that covers it, so it adds no wait"
    } else {
        "a queue's barriers do not count on its semaphores, so they are as right with one queue as with two"
    };
    let kept_because = match chain.iter().find(|other| is_spare(other.id)) {
        Some(other) => format!("{reason}; {} can be left out as well, but not with all that covers it", other.id),
        None => reason.to_owned(),
    };
    let (by, hazard) = (last.id.to_owned(), latest_hazard_at(frames, hazard.later.place, barrier)?);
    Some(Cover { by, chain: describe(frames, &hazard, chain), hazard, kept_because })
}

/// For a barrier that the frames do not have: the hazard that it would guard against at `place`, and the chain of
/// dependencies that already prevents that. `None` if there is no such hazard.
pub fn chain_in_place_of(frames: &[Plan], place: Place, barrier: &Barrier) -> Option<(Violation, Vec<String>)> {
    let chain = fewest_that_order(frames, barrier, &hazard_at(frames, place, barrier, &|_| false)?);
    let hazard = latest_hazard_at(frames, place, barrier).filter(|_| !chain.is_empty())?;
    Some((hazard.clone(), describe(frames, &hazard, chain)))
}

/// The earlier access, each link of the chain, and the later access.
fn describe(frames: &[Plan], hazard: &Violation, mut chain: Vec<Dependency>) -> Vec<String> {
    chain.sort_by_key(|link| (link.place, link.barrier.is_some()));
    let access = |event: Event| match event.actor {
        Actor::Commands => format!("{} uses it at {:?}", event.describe(frames), event.mask.stages),
        _ => format!("{} happens", event.describe(frames)),
    };
    let link = |&Dependency { id, barrier, .. }: &Dependency| match barrier {
        Some(barrier) => format!("{id} makes {} wait for {}", barrier.destination().stages, barrier.source().stages),
        None => format!("{id} makes the queue wait for the other one"),
    };
    let last = chain.last().and_then(|link| link.barrier);
    let is_unnamed =
        last.is_some_and(|it| !spelled_out(it.planned.destination).stages.contains(hazard.later.mask.stages));
    let end = access(hazard.later) + if is_unnamed { ", which is logically later" } else { "" };
    [access(hazard.earlier)].into_iter().chain(chain.iter().map(link)).chain([end]).collect()
}

/// The hazard with the node that the planner says `barrier` waits for.
fn latest_hazard_at(frames: &[Plan], place: Place, barrier: &Barrier) -> Option<Violation> {
    hazards_at(frames, place, barrier, &|_| false).min_by_key(|hazard| Reverse(hazard.earlier.place))
}

/// The oldest hazard at `place` when `barrier` is left out, given the other barriers on its buffer or image and
/// whatever else it `keeps`.
fn hazard_at(
    frames: &[Plan],
    place: Place,
    barrier: &Barrier,
    keeps: &dyn Fn(Dependency) -> bool,
) -> Option<Violation> {
    hazards_at(frames, place, barrier, keeps).min_by_key(|hazard| hazard.earlier.place)
}

fn hazards_at(
    frames: &[Plan],
    place: Place,
    barrier: &Barrier,
    keeps: &dyn Fn(Dependency) -> bool,
) -> impl Iterator<Item = Violation> + use<> {
    let all = check_with(&frames[..=place.frame], Some(barrier.resource_id), &|other| match other.barrier {
        Some(it) if it.resource_id == barrier.resource_id => other.place != place,
        _ => keeps(other),
    });
    all.into_iter().filter(move |hazard| hazard.later.place == place)
}

/// Dependencies that together prevent `hazard` in place of `barrier`, none of which can be spared.
fn fewest_that_order<'a>(frames: &'a [Plan], barrier: &Barrier, hazard: &Violation) -> Vec<Dependency<'a>> {
    let (from, to) = (hazard.earlier.place, hazard.later.place);
    let mut candidates = Vec::new();
    for (place, node) in Place::all(frames).filter(|(place, _)| from < *place && *place <= to) {
        let waits = frames[place.frame].semaphores().into_iter().filter(|wait| wait.before == Some(place.node));
        candidates.extend(waits.map(|wait| Dependency { id: wait.id, place, barrier: None }));
        let others = node.barriers.iter().filter(|other| other.id != barrier.id);
        candidates.extend(others.map(|other| Dependency { id: &other.id, place, barrier: Some(other) }));
    }
    candidates.sort_by_key(|candidate| removal_order(candidate.barrier));

    let mut kept: BTreeSet<_> = candidates.iter().map(|it| (it.place, it.id)).collect();
    candidates.retain(|candidate| {
        kept.remove(&(candidate.place, candidate.id));
        let is_kept = |it: Dependency| from < it.place && kept.contains(&(it.place, it.id));
        let is_needed = hazard_at(frames, to, barrier, &is_kept).is_some();
        kept.extend(is_needed.then_some((candidate.place, candidate.id)));
        is_needed
    });
    candidates
}

/// A key to sort by, so that those likeliest to be covered themselves are tried for removal first. `None` stands for a
/// semaphore.
pub fn removal_order(barrier: Option<&Barrier>) -> (bool, bool) {
    let has_memory_dependency = |barrier: &Barrier| !barrier.planned.source.access.is_empty();
    barrier.map_or((true, true), |barrier| (has_memory_dependency(barrier), !barrier.crosses_frames))
}
