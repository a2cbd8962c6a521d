//! What a view's frames are drawn to, as far as their pipelines and intermediate images depend on it.

use glam::UVec2;

use crate::vulkan::ImageShape;

#[derive(Clone, Copy, PartialEq)]
pub enum Destination {
    /// An image of the view's own.
    Picture(ImageShape),
    /// A swapchain's images.
    #[cfg(feature = "window")]
    Window(ImageShape),
    Host(HostAttachments),
}

#[derive(Clone, Copy, PartialEq)]
pub struct HostAttachments {
    pub color: ImageShape,
    pub depth: Option<ImageShape>,
    pub reversed_depth: bool,
    pub can_sample_color: bool,
}

impl Destination {
    pub fn size(self) -> UVec2 {
        match self {
            Self::Picture(shape) => shape.size,
            #[cfg(feature = "window")]
            Self::Window(shape) => shape.size,
            Self::Host(attachments) => attachments.color.size,
        }
    }
}
