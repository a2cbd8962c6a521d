//! A barrier's four masks, as values that can be changed one at a time.

use std::{
    fmt,
    ops::{Index, IndexMut},
};

use ash::vk::{AccessFlags2 as Access, PipelineStageFlags2 as Stages};

use super::vocabulary::{self, access_names, stage_names};
use crate::vulkan::barriers::{Barrier, PipelineBarrier, Plan, StageAccess};

/// One of a barrier's four masks. It displays as its key in a frame file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mask {
    /// `src_stage`: the stages of earlier commands to wait for.
    SourceStages,
    /// `src_access`: their writes, to make available.
    SourceAccess,
    /// `dst_stage`: the stages of later commands that wait.
    DestinationStages,
    /// `dst_access`: their accesses, to make those writes visible to.
    DestinationAccess,
}

impl Mask {
    /// In the order of Vulkan's structs.
    pub const ALL: [Self; 4] =
        [Self::SourceStages, Self::SourceAccess, Self::DestinationStages, Self::DestinationAccess];

    /// Every name that it can hold.
    pub fn choices(self) -> Vec<String> {
        self.names(!0)
    }

    pub(crate) fn holds_stages(self) -> bool {
        matches!(self, Self::SourceStages | Self::DestinationStages)
    }

    pub(crate) fn names(self, bits: u64) -> Vec<String> {
        if self.holds_stages() { stage_names(Stages::from_raw(bits)) } else { access_names(Access::from_raw(bits)) }
    }

    pub(crate) fn parse(self, text: &str) -> Result<u64, String> {
        match self.holds_stages() {
            true => vocabulary::parse_stages(text).map(Stages::as_raw),
            false => vocabulary::parse_access(text).map(Access::as_raw),
        }
    }
}

impl fmt::Display for Mask {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(["src_stage", "src_access", "dst_stage", "dst_access"][*self as usize])
    }
}

/// The bits of each [`Mask`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Masks([u64; 4]);

impl Masks {
    pub fn new(source: StageAccess, destination: StageAccess) -> Self {
        Self([source.stages.as_raw(), source.access.as_raw(), destination.stages.as_raw(), destination.access.as_raw()])
    }

    pub fn of(barrier: &PipelineBarrier) -> Self {
        Self::new(barrier.source, barrier.destination)
    }

    /// All that any barrier `id` has. Frames can differ in what one of theirs waits for.
    pub fn of_all(frames: &[Plan], id: &str) -> Self {
        let barriers = frames.iter().flat_map(|plan| &plan.stages).flat_map(|node| &node.barriers);
        barriers.filter(|it| it.id == id).fold(Self::default(), |all, it| all.union(Self::of(&it.planned)))
    }

    /// The source and the destination.
    pub fn sides(self) -> [StageAccess; 2] {
        [0, 2].map(|first| StageAccess::new(Stages::from_raw(self.0[first]), Access::from_raw(self.0[first + 1])))
    }

    pub fn with(mut self, mask: Mask, bits: u64) -> Self {
        self[mask] = bits;
        self
    }

    pub fn union(self, other: Self) -> Self {
        Self(Mask::ALL.map(|mask| self[mask] | other[mask]))
    }

    pub fn common(self, other: Self) -> Self {
        Self(Mask::ALL.map(|mask| self[mask] & other[mask]))
    }

    pub fn without(self, other: Self) -> Self {
        Self(Mask::ALL.map(|mask| self[mask] & !other[mask]))
    }

    pub fn check(self) -> Result<(), String> {
        self.sides().into_iter().try_for_each(vocabulary::check_stages_make_access)
    }

    /// Gives each barrier `id` what `change` makes of its masks.
    pub fn change(frames: &mut [Plan], id: &str, change: impl Fn(Self) -> Self) {
        for Barrier { planned, .. } in barriers_with(frames, id) {
            [planned.source, planned.destination] = change(Self::of(planned)).sides();
        }
    }
}

pub fn barriers_with<'a>(frames: &'a mut [Plan], id: &'a str) -> impl Iterator<Item = &'a mut Barrier> {
    frames
        .iter_mut()
        .flat_map(|plan| &mut plan.stages)
        .flat_map(|node| &mut node.barriers)
        .filter(move |it| it.id == id)
}

impl Index<Mask> for Masks {
    type Output = u64;
    fn index(&self, mask: Mask) -> &u64 {
        &self.0[mask as usize]
    }
}

impl IndexMut<Mask> for Masks {
    fn index_mut(&mut self, mask: Mask) -> &mut u64 {
        &mut self.0[mask as usize]
    }
}
