//! The colour and depth images that a frame draws to. The first node to use each one clears it, unless it is a host's.

use std::sync::Arc;

use glam::Vec4;

use super::target_cache::TargetCache;
use crate::{
    error::Result,
    vulkan::{Attachments, ColorLoad, DepthLoad, Image, SampleCount},
};

pub struct RenderTargets {
    pub color: Option<Arc<Image>>,
    pub depth: Option<Arc<Image>>,
    /// If `depth` is multisampled, a copy with one sample.
    pub resolved_depth: Option<Arc<Image>>,
    /// The clears that are still to be done.
    pub clear_color: Option<Vec4>,
    pub clear_depth: bool,
    pub reversed_depth: bool,
    /// Whether a shader may read `color`. A host's need not allow it.
    pub can_sample_color: bool,
}

impl RenderTargets {
    /// Targets that keep what they hold.
    pub fn new(
        color: Option<Arc<Image>>,
        depth: Option<Arc<Image>>,
        reversed_depth: bool,
        cache: &mut TargetCache,
    ) -> Result<Self> {
        let multisampled = depth.as_ref().filter(|depth| depth.shape.samples != SampleCount::One);
        let resolved = multisampled.map(|depth| cache.image("resolved-depth", TargetCache::DEPTH, depth.shape.size));
        Ok(Self {
            color,
            depth,
            resolved_depth: resolved.transpose()?,
            clear_color: None,
            clear_depth: false,
            reversed_depth,
            can_sample_color: true,
        })
    }

    /// The same, but the first node to use each one clears it.
    pub fn cleared_to(self, color: Vec4) -> Self {
        Self { clear_color: Some(color), clear_depth: true, ..self }
    }

    /// Whether the picture is still to be cleared to an opaque background. A host's image or a transparent one is not.
    pub fn awaits_background(&self) -> bool {
        self.clear_color.is_some_and(|color| color.w > 0.0)
    }

    /// The depth image for shaders to read.
    pub fn sampled_depth(&self) -> Option<&Arc<Image>> {
        self.resolved_depth.as_ref().or(self.depth.as_ref())
    }

    /// For draws that write depth.
    pub fn opaque(&mut self) -> Attachments {
        Attachments { color: self.color_attachment(), ..self.depth_only() }
    }

    pub fn color_only(&mut self) -> Attachments {
        Attachments { color: self.color_attachment(), ..Attachments::default() }
    }

    pub fn depth_only(&mut self) -> Attachments {
        let load = if std::mem::take(&mut self.clear_depth) { DepthLoad::Clear } else { DepthLoad::Keep };
        let depth = self.depth.clone().map(|image| (image, load));
        Attachments { color: None, depth, reversed_depth: self.reversed_depth }
    }

    /// For draws that test depth without writing it. They may also sample it.
    pub fn translucent(&mut self) -> Attachments {
        let depth = self.depth.clone().map(|image| (image, DepthLoad::ReadOnly));
        Attachments { color: self.color_attachment(), depth, reversed_depth: self.reversed_depth }
    }

    fn color_attachment(&mut self) -> Option<(Arc<Image>, ColorLoad)> {
        let load = self.clear_color.take().map_or(ColorLoad::Keep, ColorLoad::Clear);
        self.color.clone().map(|image| (image, load))
    }
}
