//! The specification's rules for one buffer or image: what each new use of it must find.

use ash::vk::ImageLayout as Layout;

use super::{
    access::{IssuedAccess, Scopes},
    violation::Event,
};
use crate::vulkan::barriers::{Barrier, Hazard, OwnershipTransfer, ResourceUse};

#[derive(Default)]
pub struct ResourceState {
    /// The last write, once for each of its stages.
    pub writes: Vec<IssuedAccess>,
    /// The reads since then, each with whether that write was visible to it.
    pub reads: Vec<(IssuedAccess, bool)>,
    /// `None` for a buffer, and for an image until a barrier has told.
    layout: Option<Layout>,
    /// The last use or transfer, and whether that was a release.
    ownership: Option<(Event, bool)>,
}

/// A hazard, the earlier event that it is with, and whether the later one follows a safe read.
pub type Clash = (Hazard, Event, bool);

impl ResourceState {
    /// A layout transition, a release or an acquire. Each counts as a write between the barrier's two scopes.
    pub fn rewrite(&mut self, barrier: &Barrier, used: &ResourceUse, scopes: &Scopes, event: Event) -> Vec<Clash> {
        let is_acquire = barrier.transfer == Some(OwnershipTransfer::Acquire);
        let before = if is_acquire { scopes.acquiring() } else { *scopes };
        let mut clashes = Vec::new();
        for (read, _) in self.reads.iter().filter(|(read, _)| !read.is_ordered_by(&before)) {
            clashes.push((Hazard::WriteAfterRead, read.event, false));
        }
        for write in self.writes.iter().filter(|write| !write.is_made_available_by(&before)) {
            clashes.push((Hazard::WriteAfterWrite, write.event, false));
        }

        if let Some(layouts) = barrier.planned.layouts {
            let may_discard = layouts.old == Layout::UNDEFINED && used.uses.iter().all(|usage| usage.discards());
            if self.layout.is_some_and(|layout| layout != layouts.old) && !may_discard {
                clashes.push((Hazard::LayoutTransition, self.ownership.map_or(event, |(last, _)| last), false));
            }
            self.layout = Some(layouts.new);
        }
        if let Some((last, was_release)) = self.ownership {
            let is_in_order = if is_acquire { was_release && last.queue != event.queue } else { self.owner_is(event) };
            clashes.extend((!is_in_order).then_some((Hazard::QueueOwnership, last, false)));
        }
        self.ownership = Some((event, barrier.transfer == Some(OwnershipTransfer::Release)));
        (self.writes, self.reads) = (vec![IssuedAccess::of_barrier(event, scopes)], Vec::new());
        clashes
    }

    fn owner_is(&self, user: Event) -> bool {
        self.ownership.is_none_or(|(last, was_release)| last.queue == user.queue && !was_release)
    }

    /// A node's queue must own the resource, and an image must be in the layout that the node needs.
    pub fn take_use(&mut self, used: &ResourceUse, user: Event) -> Vec<Clash> {
        let last = self.ownership.map_or(user, |(last, _)| last);
        let has_layout = used.uses.iter().all(|usage| self.layout.is_none_or(|layout| layout == usage.layout()));
        let rules = [(Hazard::QueueOwnership, self.owner_is(user)), (Hazard::LayoutTransition, has_layout)];
        self.ownership = Some((user, false));
        rules.into_iter().filter(|(_, holds)| !holds).map(|(hazard, _)| (hazard, last, false)).collect()
    }

    pub fn clashes_with_read(&self, read: &Event) -> Vec<Clash> {
        let follows_safe_read = self.reads.iter().any(|(other, was_safe)| *was_safe && other.is_finished_before(read));
        let hidden = self.writes.iter().filter(|write| !write.is_visible_to(read));
        hidden.map(|write| (Hazard::ReadAfterWrite, write.event, follows_safe_read)).collect()
    }

    pub fn clashes_with_write(&self, write: &Event) -> Vec<Clash> {
        let reads = self.reads.iter().map(|(read, _)| read).filter(|read| !read.is_finished_before(write));
        let writes = self.writes.iter().filter(|earlier| !earlier.is_available_before(write));
        let after_reads = reads.map(|read| (Hazard::WriteAfterRead, read.event, false));
        after_reads.chain(writes.map(|earlier| (Hazard::WriteAfterWrite, earlier.event, false))).collect()
    }

    /// Adds one node's accesses. A write has been checked against all before it, so those can be forgotten.
    pub fn issue(&mut self, reads: Vec<Event>, writes: Vec<Event>) {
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
