//! The synchronization that barriers cannot give, because another queue, the CPU or the display takes part.

use ash::vk::PipelineStageFlags2 as Stages;

use crate::vulkan::device::Queue;

/// The stage mask of every wait and signal on a timeline. An acquire has no source stage and a release no destination
/// stage, so no narrower mask would include them.
pub const TIMELINE_STAGES: Stages = Stages::ALL_COMMANDS;
/// The stage mask of the wait for a swapchain image, and of the signal that presenting it waits for.
pub const SWAPCHAIN_STAGES: Stages = Stages::COLOR_ATTACHMENT_OUTPUT;

/// A semaphore or a wait on the CPU.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Wait {
    /// What is waited for.
    pub name: &'static str,
    /// The mechanism.
    pub kind: &'static str,
    /// The reason, in one sentence.
    pub why: &'static str,
}

/// A wait for a semaphore, by a queue, the CPU or the display.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Semaphore {
    /// `waiter:waits:signaller`, such as `graphics:waits:compute`.
    pub id: &'static str,
    /// What is waited for, how and why.
    pub wait: Wait,
    /// The index of the first node that waits. `None` if the CPU or the display does.
    pub before: Option<usize>,
}

impl Semaphore {
    pub(in crate::vulkan) const HOST: Self = Self { id: "host:waits:frame", wait: FRAME_BEFORE_LAST, before: None };
    pub(in crate::vulkan) const ACQUIRED: Self =
        Self { id: "graphics:waits:display", wait: IMAGE_ACQUIRED, before: None };
    pub(in crate::vulkan) const DRAWN: Self = Self { id: "display:waits:graphics", wait: IMAGE_DRAWN, before: None };

    /// The wait of `queue` for the other one.
    pub(in crate::vulkan) fn between_queues(queue: Queue) -> Self {
        match queue {
            Queue::Graphics => Self { id: "graphics:waits:compute", wait: RESULTS_RELEASED, before: None },
            Queue::Compute => Self { id: "compute:waits:graphics", wait: BUFFERS_HANDED_BACK, before: None },
        }
    }
}

const RESULTS_RELEASED: Wait = Wait {
    name: "results released",
    kind: "timeline semaphore",
    why: "The graphics queue must not acquire what the compute queue has written until that queue has released it.",
};

const BUFFERS_HANDED_BACK: Wait = Wait {
    name: "buffers handed back",
    kind: "timeline semaphore",
    why: "The compute queue waits only until the last frame has released its buffers, and then runs beside the rest of \
          that frame.",
};

/// The name is that of the usual case, with two frames in flight.
const FRAME_BEFORE_LAST: Wait = Wait {
    name: "frame before last",
    kind: "host wait",
    why: "The CPU waits on the timeline semaphores before it reuses the oldest frame's command buffers, uploads and \
          queries, and then reads its timings and counts with no further stall.",
};

const IMAGE_ACQUIRED: Wait = Wait {
    name: "image acquired",
    kind: "binary semaphore",
    why: "The display may still be showing the swapchain image, so the batch that draws to it waits at \
          COLOR_ATTACHMENT_OUTPUT, while the batch before it runs at once.",
};

const IMAGE_DRAWN: Wait = Wait {
    name: "image drawn",
    kind: "binary semaphore",
    why: "Presenting waits for the last write and the change to PRESENT_SRC, on a semaphore of that image's own, since \
          only acquiring the image again shows that its last present is over.",
};

const FRAME_FINISHED: Wait = Wait {
    name: "frame finished",
    kind: "timeline semaphore",
    why: "Each batch signals a higher value, and the CPU waits for the last one when it needs this frame's resources.",
};

/// What a windowed frame adds to its [`Plan`](crate::sync::Plan), in order.
pub fn window_waits() -> &'static [Wait] {
    &[FRAME_BEFORE_LAST, IMAGE_ACQUIRED, IMAGE_DRAWN, FRAME_FINISHED]
}
