//! The hazards that the validation layer is known not to see.

use ash::vk::AccessFlags2 as Access;

use super::violation::{Actor, Event, Place, Violation};
use crate::vulkan::{
    barriers::{Hazard, Plan},
    device::Queue,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BlindSpot {
    /// In any program.
    Always(&'static str),
    /// In frames that are only recorded, as the lab's are.
    Unsubmitted(&'static str),
}

impl BlindSpot {
    /// Why the layer cannot see `violation`, if there is a known reason.
    pub fn of(frames: &[Plan], violation: &Violation) -> Option<Self> {
        use BlindSpot::{Always, Unsubmitted};
        let Violation { hazard, earlier, later, .. } = violation;
        let attachments = Access::COLOR_ATTACHMENT_READ
            | Access::COLOR_ATTACHMENT_WRITE
            | Access::DEPTH_STENCIL_ATTACHMENT_READ
            | Access::DEPTH_STENCIL_ATTACHMENT_WRITE;
        let is_attachment = |event: &Event| event.actor == Actor::Commands && attachments.intersects(event.mask.access);
        let batch = |Event { place, .. }: &Event| {
            (place.frame, frames[place.frame].batches.iter().position(|batch| batch.nodes.contains(&place.node)))
        };
        let has_two_queues = Place::all(frames).any(|(_, node)| node.queue == Queue::Compute);

        Some(if violation.resource_id.is_none() {
            Unsubmitted("the layer sees that a frame's resources are reused too soon only if the frame is submitted")
        } else if later.actor == Actor::Host {
            Always("the host reads this through mapped memory, which no layer can watch")
        } else if earlier.actor == Actor::Display || later.actor == Actor::Display {
            Unsubmitted(
                "the layer sees the display's use of an image only if the image is really acquired and presented",
            )
        } else if *hazard == Hazard::QueueOwnership {
            Always(
                "the layer never asks which queue family owns a buffer, and looks for an acquire's release only on \
                 submission",
            )
        } else if earlier.queue != later.queue {
            Unsubmitted("the layer tells one queue from another only if the frame is submitted")
        } else if earlier.actor == Actor::Transfer {
            Always("an acquire may rewrite its buffer, and the layer does not count it as a write")
        } else if is_attachment(earlier) && is_attachment(later) {
            Always(
                "the layer takes attachment accesses to stay in order from one rendering to the next, which holds only \
                 in one",
            )
        } else if earlier.actor == Actor::Transition
            && earlier.place.node(frames).barriers.iter().any(|it| it.is_global)
        {
            Always(
                "the layer lets a global barrier cover a layout transition of the same call, which it does not follow",
            )
        } else if violation.follows_safe_read {
            Always(
                "the layer takes a write to be visible to all that waits for one safe read, but each kind of reader \
                 needs its own barrier",
            )
        } else if has_two_queues && batch(earlier) != batch(later) {
            Unsubmitted(
                "both queues are recorded into one command buffer, where the other queue's barriers order this one's \
                 work too",
            )
        } else {
            return None;
        })
    }

    pub fn reason(self) -> &'static str {
        let (Self::Always(reason) | Self::Unsubmitted(reason)) = self;
        reason
    }
}
