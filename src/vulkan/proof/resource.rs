//! The specification's rules for one buffer or image: what each new use of it must find.

use ash::vk::{ImageLayout as Layout, PipelineStageFlags2 as Stages};

use super::{
    access::{IssuedAccess, Scopes},
    violation::Event,
};
use crate::vulkan::barriers::{Barrier, Hazard, Layouts, OwnershipTransfer, ResourceUse, Use};

#[derive(Default)]
pub struct ResourceState {
    /// The last write, once for each of its stages.
    pub writes: Vec<IssuedAccess>,
    /// The reads since then, each with whether that write was visible to it.
    pub reads: Vec<(IssuedAccess, bool)>,
    /// `None` for a buffer, and for an image until a barrier or a use has told.
    pub layout: Option<Layout>,
    /// The transition that threw the contents away, until the next use, and whether any are known to have been there.
    discarded_by: Option<(Event, bool)>,
    /// The layouts that a release named, until its acquire.
    released_with: Option<Layouts>,
    /// The last use or transfer, and whether that was a release.
    ownership: Option<(Event, bool)>,
}

/// A hazard, the earlier event that it is with, and whether the later one follows a safe read.
pub type Clash = (Hazard, Event, bool);

impl ResourceState {
    /// A layout transition, a release or an acquire. Each counts as a write between the barrier's two scopes.
    pub fn rewrite(&mut self, barrier: &Barrier, scopes: &Scopes, event: Event) -> Vec<Clash> {
        let is_acquire = barrier.transfer == Some(OwnershipTransfer::Acquire);
        let before = if is_acquire { scopes.acquiring() } else { *scopes };
        let mut clashes = Vec::new();
        for (read, _) in self.reads.iter().filter(|(read, _)| !read.is_ordered_by(&before)) {
            clashes.push((Hazard::WriteAfterRead, read.event, false));
        }
        for write in self.writes.iter().filter(|write| !write.is_made_available_by(&before)) {
            clashes.push((Hazard::WriteAfterWrite, write.event, false));
        }

        let is_release = barrier.transfer == Some(OwnershipTransfer::Release);
        let discards = barrier.planned.layouts.is_some_and(|layouts| layouts.old == Layout::UNDEFINED);
        if let Some(layouts) = barrier.planned.layouts {
            // A release and its acquire both name the one transition that happens between them.
            let follows_on = match self.released_with.take().filter(|_| is_acquire) {
                Some(released) => released == layouts,
                None => discards || !barrier.planned.changes_layout() || self.layout.is_none_or(|it| it == layouts.old),
            };
            let last = self.ownership.map_or(event, |(last, _)| last);
            clashes.extend((!follows_on).then_some((Hazard::LayoutTransition, last, false)));
            self.discarded_by = self.discarded_by.or(discards.then_some((event, self.layout.is_some())));
            self.released_with = is_release.then_some(layouts);
            self.layout = if barrier.planned.changes_layout() { Some(layouts.new) } else { self.layout };
        }
        if let Some((last, was_release)) = self.ownership {
            // Contents that are thrown away need no transfer.
            let is_in_order =
                if is_acquire { was_release && last.queue != event.queue } else { discards || self.owner_is(event) };
            clashes.extend((!is_in_order).then_some((Hazard::QueueOwnership, last, false)));
        }
        self.ownership = Some((event, is_release));
        (self.writes, self.reads) = (vec![IssuedAccess::of_barrier(event, scopes)], Vec::new());
        clashes
    }

    fn owner_is(&self, user: Event) -> bool {
        self.ownership.is_none_or(|(last, was_release)| last.queue == user.queue && !was_release)
    }

    /// A node's queue must own the resource. An image must be in the layout that the node needs, with its contents.
    pub fn take_use(&mut self, used: &ResourceUse, user: Event) -> Vec<Clash> {
        let (last, layout) = (self.ownership.map_or(user, |(last, _)| last), used.uses[0].layout());
        let may_use = self.owner_is(user) || used.uses.iter().all(|usage| usage.discards());
        let has_layout = self.layout.replace(layout).is_none_or(|it| it == layout) || !used.is_image;
        let lost_by = self.discarded_by.take().and_then(|(transition, had_contents)| {
            used.uses.iter().any(|&usage| is_spoiled_by_discarding(usage, had_contents)).then_some(transition)
        });
        self.ownership = Some((user, false));
        let clashes = [
            (!may_use).then_some((Hazard::QueueOwnership, last, false)),
            (!has_layout).then_some(last).or(lost_by).map(|cause| (Hazard::LayoutTransition, cause, false)),
        ];
        clashes.into_iter().flatten().collect()
    }

    pub fn clashes_with_read(&self, read: &Event) -> Vec<Clash> {
        let follows_safe_read = self.reads.iter().any(|(other, was_safe)| *was_safe && other.is_finished_before(read));
        let hidden = self.writes.iter().filter(|write| !write.is_visible_to(read));
        hidden.map(|write| (Hazard::ReadAfterWrite, write.event, follows_safe_read)).collect()
    }

    pub fn clashes_with_write(&self, write: &Event) -> Vec<Clash> {
        // The CPU has waited for a fence, which orders the reads but flushes nothing.
        let is_unfinished = |read: &&IssuedAccess| write.mask.stages != Stages::HOST && !read.is_finished_before(write);
        let reads = self.reads.iter().map(|(read, _)| read).filter(is_unfinished);
        // A safe read in between has seen the earlier write, so waiting for that read is enough.
        let was_read = self.reads.iter().any(|(_, was_safe)| *was_safe);
        let writes = self.writes.iter().filter(|earlier| !was_read && !earlier.is_visible_to(write));
        let after_reads = reads.map(|read| (Hazard::WriteAfterRead, read.event, false));
        after_reads.chain(writes.map(|earlier| (Hazard::WriteAfterWrite, earlier.event, false))).collect()
    }

    /// Adds one node's accesses. A write has been checked against all before it, so those can be forgotten.
    pub fn issue(&mut self, reads: Vec<Event>, writes: Vec<Event>) {
        // The CPU's turn ends with a submission, which orders all that came before.
        if reads.iter().chain(&writes).any(|event| event.mask.stages == Stages::HOST) {
            (self.writes, self.reads) = (Vec::new(), Vec::new());
            return;
        }
        let is_overwritten = !writes.is_empty();
        if is_overwritten {
            (self.writes, self.reads) = (writes.into_iter().map(IssuedAccess::new).collect(), Vec::new());
        }
        for read in reads {
            let is_safe = !is_overwritten && self.clashes_with_read(&read).is_empty();
            self.reads.push((IssuedAccess::new(read), is_safe));
        }
    }
}

fn is_spoiled_by_discarding(usage: Use, had_contents: bool) -> bool {
    match usage {
        // A frame file says which writes replace everything, so any other keeps a part of what was there.
        Use::Other(_) => usage.needs_contents() || had_contents && !usage.discards(),
        // A node may bind a new image that its shader does not read before the second frame.
        _ => usage.needs_contents() && had_contents,
    }
}
