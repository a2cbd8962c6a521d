//! The buffers through which an emitter's events reach a sub-emitter, or the program.

use std::{ops::Range, sync::Arc};

use super::{blueprint::Blueprint, clock::MOST_STEPS, event::EventKind};
use crate::{
    algorithms::scan::ScanBuffers,
    error::Result,
    interface::ParticleEvent,
    resource_cache::CacheBuilder,
    vulkan::{Buffer, Contents, Label},
};

/// What a sub-emitter needs to follow its parent's events.
pub struct ParentLink {
    /// The parent's index among the effect's emitters.
    pub parent: usize,
    /// The events of each of the parent's particles in a step, and the prefix sum of those counts.
    pub event_counts: ScanBuffers,
    pub events: Arc<Buffer>,
}

/// What an emitter needs to report one kind of event to the program.
pub struct Listener {
    pub kind: EventKind,
    /// As in [`ParentLink`].
    pub event_counts: ScanBuffers,
    /// For each step of a frame, an entry with the number of events, and room for `most_per_step` of them.
    pub reports: Arc<Buffer>,
    pub most_per_step: u32,
}

impl Listener {
    /// The entries of `reports` that a step writes, after so many `earlier_steps` of the frame.
    pub fn entries_after(&self, earlier_steps: u32) -> Range<u32> {
        let entries = self.most_per_step + 1;
        earlier_steps * entries..(earlier_steps + 1) * entries
    }
}

/// The event sources are an emitter's particles before a step and its births in it: at most twice its `slots`.
fn event_counts(cache: &mut CacheBuilder, label: Label, slots: u32) -> Result<ScanBuffers> {
    ScanBuffers::new(label, 2 * slots, |name, size, contents| cache.scratch(name, size, contents))
}

pub fn parent_link(cache: &mut CacheBuilder, blueprint: &Blueprint, index: usize) -> Result<Option<ParentLink>> {
    let Some(link) = &blueprint.spec.emitters[index].parent else { return Ok(None) };
    let (parent, name) = (blueprint.emitter_named(&link.emitter)?, &blueprint.label(index));
    let event_counts = event_counts(cache, Label::of(name, "event-counts"), blueprint.slots(parent))?;
    let bytes = u64::from(blueprint.slots(index).div_ceil(link.count)) * size_of::<ParticleEvent>() as u64;
    let events = cache.scratch(Label::of(name, "events"), bytes, Contents::Undefined)?;
    Ok(Some(ParentLink { parent, event_counts, events }))
}

pub fn listeners(cache: &mut CacheBuilder, blueprint: &Blueprint, index: usize) -> Result<Vec<Listener>> {
    let mut listeners = Vec::new();
    for listen in blueprint.listens.iter().filter(|listen| listen.emitter == blueprint.spec.emitters[index].name) {
        let noun = match listen.kind {
            EventKind::Hit => "hit",
            EventKind::Died => "death",
        };
        let label = Label::of(&blueprint.label(index), noun);
        let bytes = MOST_STEPS * u64::from(listen.most_per_step + 1) * size_of::<ParticleEvent>() as u64;
        listeners.push(Listener {
            kind: listen.kind,
            event_counts: event_counts(cache, label.followed_by("-counts"), blueprint.slots(index))?,
            reports: cache.scratch(label.followed_by("-reports"), bytes, Contents::Undefined)?,
            most_per_step: listen.most_per_step,
        });
    }
    Ok(listeners)
}
