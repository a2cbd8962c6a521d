//! Ends a frame with its copies to the host.

use std::{mem, sync::Arc};

use super::{
    bound::Bound,
    command::{Command, Transfer},
    frame_graph::FrameGraph,
    node::{Node, Pass},
};
use crate::vulkan::{
    barriers::{History, Use},
    device::Queue,
    resources::{Contents, Resource, Tracking},
};

impl FrameGraph {
    /// Adds the nodes for all that has been asked to be read back. A buffer that is handed back is copied just before
    /// that, or the compute queue would have to wait for the end of the frame.
    pub(in crate::vulkan) fn add_readback(&mut self) {
        let copies = mem::take(&mut self.readback_copies);
        let is_early = |(from, _): &(Bound, u64)| from.tracking().is_some_and(|from| self.is_handed_back(from));
        let (early, late): (Vec<_>, Vec<_>) = copies.into_iter().partition(is_early);
        let copy_node = |name, copies: Vec<_>| {
            let copy = |(from, offset)| Command::Transfer(Transfer::ReadBack { from, offset });
            Node::new(Pass::READBACK, name, Queue::Graphics, copies.into_iter().map(copy).collect())
        };
        let mut last_copy = None;
        if !early.is_empty() {
            let position = *last_copy.insert(self.after_last_use_of_handed_back());
            self.nodes.insert(position, copy_node("early-readback", early));
        }
        if !late.is_empty() {
            last_copy = Some(self.nodes.len());
            self.nodes.push(copy_node("readback", late));
        }
        let Some(last_copy) = last_copy else { return };

        // The host has finished with the readback buffer before the frame is submitted, so it starts with no history.
        // The copies fill separate ranges of it, so they need no barrier between them and count as one write.
        let readback = Tracking::new("readback".into(), History::new_buffer(), Contents::Undefined);
        let readback = Resource::Readback(Arc::new(readback));
        self.nodes[last_copy].other_uses.push((readback.clone(), Use::CopyTo));
        // Waiting for the frame shows that the copies are done, but only a barrier makes them visible to the host.
        let other_uses = vec![(readback, Use::HostRead)];
        self.nodes.push(Node { other_uses, ..Node::new(Pass::READBACK, "host", Queue::Graphics, Vec::new()) });
    }

    fn after_last_use_of_handed_back(&self) -> usize {
        let uses_any = |node: &Node| {
            let mut found = false;
            node.each_named(|resource| found |= self.is_handed_back(resource));
            found
        };
        self.nodes.iter().rposition(uses_any).map_or(0, |index| index + 1)
    }
}
