//! The barriers of a frame, and the reason for each.
//!
//! A pass declares how it uses each resource. A pure function compares that with the resource's history, and yields a
//! barrier whose masks name only the stages and accesses of those uses. The result is a [`Plan`], found in every
//! [`FrameReport`](crate::FrameReport). A [`Lab`](crate::Lab) tests it against the validation layer.

pub use crate::vulkan::{
    Wait,
    barriers::{Barrier, Hazard, Plan, ResourceUse, Scope, Stage},
    window_waits,
};
