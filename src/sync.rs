//! The barriers and semaphores of a frame, and the reason for each.
//!
//! A pass declares how it uses each resource. A pure function compares that with the resource's history, and yields a
//! barrier whose masks name only the stages and accesses of those uses. The result is a [`Plan`], found in every
//! [`FrameReport`](crate::FrameReport). A [`Lab`](crate::Lab) tests it, and a [`FaultModel`] shows what could happen
//! without one part of it.
//!
//! A [`FrameFile`] puts a frame of any Vulkan program to the same planner and checker, which gives a [`Review`] of its
//! barriers. [`Gpu::run_race`](crate::Gpu::run_race) runs a real race.

pub use crate::{
    frame_file::{FrameFile, Language},
    vulkan::{
        barriers::{
            Barrier, Hazard, OwnershipTransfer, Plan, ResourceUse, Scope, Semaphore, Stage, Wait, window_waits,
        },
        proof::{Change, FaultModel, Finding, Grade, Judgement, Mask, Review},
    },
    world::{Guard, RaceOutcome},
};
