//! The synchronization of a windowed frame that barriers cannot give, because the CPU or the display takes part.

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

/// What a windowed frame adds to its [`Plan`](crate::sync::Plan), in order.
pub fn window_waits() -> &'static [Wait] {
    &[
        Wait {
            name: "frame before last",
            kind: "host wait",
            why: "The CPU waits on the timeline semaphore before it reuses that frame's command buffers, uploads and \
                  queries, and then reads its timings and counts with no further stall.",
        },
        Wait {
            name: "image acquired",
            kind: "binary semaphore",
            why: "The display may still be showing the swapchain image, so the batch that draws to it waits at \
                  COLOR_ATTACHMENT_OUTPUT, while the batch before it runs at once.",
        },
        Wait {
            name: "image drawn",
            kind: "binary semaphore",
            why: "Presenting waits for the last write and the change to PRESENT_SRC, on a semaphore of that image's \
                  own, since only acquiring the image again shows that its last present is over.",
        },
        Wait {
            name: "frame finished",
            kind: "timeline semaphore",
            why: "Each batch signals a higher value, and the CPU will wait for the second one two frames from now.",
        },
    ]
}
