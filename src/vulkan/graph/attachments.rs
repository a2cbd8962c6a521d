//! The images that a node draws to.

use std::{
    hash::{Hash, Hasher},
    sync::Arc,
};

use glam::{UVec2, Vec4};

use crate::vulkan::{barriers::Use, device::SampleCount, resources::Image};

#[derive(Debug, Clone, Copy)]
pub enum ColorLoad {
    Keep,
    Clear(Vec4),
    /// Every pixel is about to be written.
    Discard,
}

impl Hash for ColorLoad {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
        if let Self::Clear(color) = self {
            color.to_array().map(f32::to_bits).hash(state);
        }
    }
}

impl ColorLoad {
    pub(in crate::vulkan) fn usage(self) -> Use {
        match self {
            Self::Keep => Use::ColorBlend,
            Self::Clear(_) | Self::Discard => Use::ColorReplace,
        }
    }
}

#[derive(Debug, Clone, Copy, Hash)]
pub enum DepthLoad {
    Keep,
    Clear,
    ReadOnly,
}

impl DepthLoad {
    pub(in crate::vulkan) fn usage(self) -> Use {
        match self {
            Self::Keep => Use::DepthWrite,
            Self::Clear => Use::DepthClear,
            Self::ReadOnly => Use::DepthTest,
        }
    }
}

#[derive(Clone, Default, Hash)]
pub struct Attachments {
    pub color: Option<(Arc<Image>, ColorLoad)>,
    pub depth: Option<(Arc<Image>, DepthLoad)>,
    /// Whether nearer means a greater depth value.
    pub reversed_depth: bool,
}

impl Attachments {
    pub fn color(image: &Arc<Image>, load: ColorLoad) -> Self {
        Self { color: Some((image.clone(), load)), ..Self::default() }
    }

    /// Each image, with the use that its load operation implies.
    pub(in crate::vulkan) fn uses(&self) -> impl Iterator<Item = (&Arc<Image>, Use)> {
        let color = self.color.as_ref().map(|(image, load)| (image, load.usage()));
        let depth = self.depth.as_ref().map(|(image, load)| (image, load.usage()));
        color.into_iter().chain(depth)
    }

    pub(in crate::vulkan) fn samples(&self) -> SampleCount {
        self.uses().next().map_or(SampleCount::One, |(image, _)| image.shape.samples)
    }

    pub(in crate::vulkan) fn size(&self) -> UVec2 {
        self.uses().next().map_or(UVec2::ONE, |(image, _)| image.shape.size)
    }
}
