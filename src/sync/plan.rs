//! A frame's barriers in a form to read.

use std::{fmt, sync::Arc};

use super::{Dependency, Mask};

/// The stages of one frame, in the order that they are recorded.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Plan {
    /// Stages of one pass follow each other.
    pub stages: Vec<Stage>,
}

/// The commands between two barrier calls. They may run in any order, or at once.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Stage {
    /// The timed pass that it belongs to.
    pub pass: &'static str,
    /// Its debug label.
    pub name: String,
    /// Recorded just before it, in one call.
    pub barriers: Vec<Barrier>,
    /// What it touches.
    pub uses: Vec<ResourceUse>,
}

/// What a stage does with one resource.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ResourceUse {
    /// Such as `bubbles.state`.
    pub resource: Arc<str>,
    /// `A` or `B`, for one of a pair that trade roles.
    pub side: Option<char>,
    /// Whether it reads the resource.
    pub reads: bool,
    /// Whether it writes the resource.
    pub writes: bool,
}

/// One buffer or image barrier.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Barrier {
    /// `stage:reads:resource` or `stage:writes:resource`. It is the same in every frame and run, and may differ in
    /// another version of Lutin.
    pub id: String,
    /// The resource that it guards.
    pub resource: Arc<str>,
    /// `A` or `B`, for one of a pair that trade roles.
    pub side: Option<char>,
    /// What would go wrong without it.
    pub hazard: Hazard,
    /// The stage that it waits for. Empty at a resource's first use.
    pub after: String,
    /// Whether that stage is in an earlier frame.
    pub crosses_frames: bool,
    stage: Arc<str>,
    pub(crate) dependency: Dependency,
}

/// One side of a barrier, in Vulkan's own words.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scope {
    /// Such as `DRAW_INDIRECT | COMPUTE_SHADER`, or `NONE`.
    pub stages: String,
    /// Such as `SHADER_STORAGE_READ`, or `NONE`.
    pub access: String,
    /// For an image.
    pub layout: Option<String>,
}

/// A way for two uses of a resource to clash.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hazard {
    /// A read could see data from before the write.
    ReadAfterWrite,
    /// A write could change data that is still being read.
    WriteAfterRead,
    /// An older write could land on top of a newer one.
    WriteAfterWrite,
    /// An image would be used in the wrong layout.
    LayoutTransition,
}

impl fmt::Display for Hazard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::ReadAfterWrite => "read-after-write",
            Self::WriteAfterRead => "write-after-read",
            Self::WriteAfterWrite => "write-after-write",
            Self::LayoutTransition => "layout-transition",
        })
    }
}

impl Barrier {
    pub(crate) fn new(stage: &Arc<str>, used: &ResourceUse, dependency: Dependency) -> Self {
        Self {
            id: format!("{stage}:{}:{}", if used.writes { "writes" } else { "reads" }, used.resource),
            resource: used.resource.clone(),
            side: used.side,
            hazard: dependency.hazard,
            after: dependency.after.stage.to_string(),
            crosses_frames: dependency.after.earlier_frame,
            stage: stage.clone(),
            dependency,
        }
    }

    /// Why it is there, in one sentence.
    pub fn why(&self) -> String {
        let Self { stage, resource, after, .. } = self;
        let earlier = if self.crosses_frames { format!("an earlier frame's {after}") } else { after.clone() };
        let layout = if self.dependency.changes_layout() { ", and the layout must change" } else { "" };
        match self.hazard {
            Hazard::ReadAfterWrite => {
                format!("{stage} reads {resource}, so what {earlier} wrote there must be finished and visible{layout}.")
            }
            Hazard::WriteAfterRead => {
                format!("{stage} overwrites {resource}, so {earlier} must have finished reading it{layout}.")
            }
            Hazard::WriteAfterWrite => {
                format!("{stage} overwrites {resource}, so what {earlier} wrote there must not land later{layout}.")
            }
            Hazard::LayoutTransition if after.is_empty() => {
                format!("{stage} is first to use {resource}, which has no layout yet.")
            }
            Hazard::LayoutTransition => {
                format!("{stage} needs {resource} in another layout, which must not change until {earlier} is done.")
            }
        }
    }

    /// What it waits for.
    pub fn source(&self) -> Scope {
        Scope::new(self.dependency.source, self.dependency.layouts.map(|(from, _)| from))
    }

    /// What it holds back.
    pub fn destination(&self) -> Scope {
        Scope::new(self.dependency.destination, self.dependency.layouts.map(|(_, to)| to))
    }
}

impl Scope {
    fn new(mask: Mask, layout: Option<ash::vk::ImageLayout>) -> Self {
        let names = |flags: String| if flags.is_empty() { "NONE".to_owned() } else { flags };
        Self {
            stages: names(format!("{:?}", mask.stages)),
            access: names(format!("{:?}", mask.access)),
            layout: layout.map(|layout| format!("{layout:?}")),
        }
    }
}
