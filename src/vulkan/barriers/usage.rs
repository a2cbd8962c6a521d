//! The ways to use a resource, and the exact masks and layout of each.

use std::ops::BitOr;

use ash::vk::{AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stages};

/// A stage mask and an access mask: the source or the destination of a barrier.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct StageAccess {
    pub stages: Stages,
    pub access: Access,
}

impl StageAccess {
    pub const NONE: Self = Self::new(Stages::NONE, Access::NONE);

    pub const fn new(stages: Stages, access: Access) -> Self {
        Self { stages, access }
    }

    /// Stages with no access: one side of an execution dependency.
    pub const fn execution_only(stages: Stages) -> Self {
        Self::new(stages, Access::NONE)
    }

    pub fn is_none(self) -> bool {
        self == Self::NONE
    }

    pub fn contains(self, other: Self) -> bool {
        self.stages.contains(other.stages) && self.access.contains(other.access)
    }
}

impl BitOr for StageAccess {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self::new(self.stages | other.stages, self.access | other.access)
    }
}

/// What a command does with a buffer or image.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Use {
    StorageRead(Stages),
    StorageWrite(Stages),
    StorageReadWrite(Stages),
    Uniform(Stages),
    Sampled(Stages),
    SampledDepth(Stages),
    Indirect,
    Index,
    CopyFrom,
    CopyTo,
    Fill,
    /// A colour attachment whose old contents do not matter.
    ColorReplace,
    ColorBlend,
    DepthClear,
    DepthWrite,
    DepthTest,
    HostRead,
    Present,
    /// The queue gives up a buffer, for the other queue to acquire.
    Release,
    /// The queue acquires a buffer that it has no use for, so that it can release it again.
    PassOn,
    /// Any other use, as a frame file gives it.
    Other(OtherUse),
}

/// One kind of access, and the stages that make it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct OtherUse {
    pub stages: Stages,
    pub reads: Access,
    pub writes: Access,
    pub layout: Layout,
    pub discards: bool,
}

impl Use {
    pub fn stages(self) -> Stages {
        match self {
            Self::StorageRead(stages) | Self::StorageWrite(stages) | Self::StorageReadWrite(stages) => stages,
            Self::Uniform(stages) | Self::Sampled(stages) | Self::SampledDepth(stages) => stages,
            Self::Indirect => Stages::DRAW_INDIRECT,
            Self::Index => Stages::INDEX_INPUT,
            Self::CopyFrom | Self::CopyTo => Stages::COPY,
            Self::Fill => Stages::CLEAR,
            Self::ColorReplace | Self::ColorBlend => Stages::COLOR_ATTACHMENT_OUTPUT,
            // Presenting has no stage. The semaphore that it waits for is signalled at this one, which orders the
            // signal after the transition to PRESENT_SRC.
            Self::Present => Stages::COLOR_ATTACHMENT_OUTPUT,
            Self::DepthClear | Self::DepthWrite | Self::DepthTest => {
                Stages::EARLY_FRAGMENT_TESTS | Stages::LATE_FRAGMENT_TESTS
            }
            Self::HostRead => Stages::HOST,
            Self::Release => Stages::NONE,
            // Any stage will do. It chains the acquire to the release that follows.
            Self::PassOn => Stages::COMPUTE_SHADER,
            Self::Other(other) => other.stages,
        }
    }

    pub fn reads(self) -> Access {
        match self {
            Self::StorageRead(_) | Self::StorageReadWrite(_) => Access::SHADER_STORAGE_READ,
            Self::Uniform(_) => Access::UNIFORM_READ,
            Self::Sampled(_) | Self::SampledDepth(_) => Access::SHADER_SAMPLED_READ,
            Self::Indirect => Access::INDIRECT_COMMAND_READ,
            Self::Index => Access::INDEX_READ,
            Self::CopyFrom => Access::TRANSFER_READ,
            Self::ColorBlend => Access::COLOR_ATTACHMENT_READ,
            Self::DepthWrite | Self::DepthTest => Access::DEPTH_STENCIL_ATTACHMENT_READ,
            Self::HostRead => Access::HOST_READ,
            Self::Other(other) => other.reads,
            _ => Access::NONE,
        }
    }

    pub fn writes(self) -> Access {
        match self {
            Self::StorageWrite(_) | Self::StorageReadWrite(_) => Access::SHADER_STORAGE_WRITE,
            Self::CopyTo | Self::Fill => Access::TRANSFER_WRITE,
            Self::ColorReplace | Self::ColorBlend => Access::COLOR_ATTACHMENT_WRITE,
            Self::DepthClear | Self::DepthWrite => Access::DEPTH_STENCIL_ATTACHMENT_WRITE,
            Self::Other(other) => other.writes,
            _ => Access::NONE,
        }
    }

    pub fn mask(self) -> StageAccess {
        StageAccess::new(self.stages(), self.reads() | self.writes())
    }

    /// The layout that an image needs for this use.
    pub fn layout(self) -> Layout {
        match self {
            Self::Sampled(_) => Layout::SHADER_READ_ONLY_OPTIMAL,
            // One layout serves both, so a draw can sample the depth that it is tested against.
            Self::SampledDepth(_) | Self::DepthTest => Layout::DEPTH_STENCIL_READ_ONLY_OPTIMAL,
            Self::DepthClear | Self::DepthWrite => Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
            Self::ColorReplace | Self::ColorBlend => Layout::COLOR_ATTACHMENT_OPTIMAL,
            Self::CopyFrom => Layout::TRANSFER_SRC_OPTIMAL,
            Self::CopyTo | Self::Fill => Layout::TRANSFER_DST_OPTIMAL,
            Self::Present => Layout::PRESENT_SRC_KHR,
            Self::Other(other) => other.layout,
            _ => Layout::GENERAL,
        }
    }

    pub fn is_attachment(self) -> bool {
        matches!(self, Self::ColorReplace | Self::ColorBlend | Self::DepthClear | Self::DepthWrite | Self::DepthTest)
    }

    /// Whether the use replaces all of an image, so that a layout transition need not preserve its contents.
    pub fn discards(self) -> bool {
        matches!(self, Self::ColorReplace | Self::DepthClear | Self::Other(OtherUse { discards: true, .. }))
    }

    /// Whether it is certain to be spoiled by losing the contents. A write that may cover only a part is not.
    pub fn needs_contents(self) -> bool {
        !self.discards() && (!self.reads().is_empty() || self == Self::Present)
    }
}
