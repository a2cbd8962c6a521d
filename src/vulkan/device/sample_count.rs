//! How many samples an image has in each pixel.

use std::fmt;

use ash::vk;

/// The samples in each pixel of the colour and depth images. Every device has `One` and `Four`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SampleCount {
    /// No multisampling.
    #[default]
    One = 1,
    /// Two samples.
    Two = 2,
    /// Four samples.
    Four = 4,
    /// Eight samples.
    Eight = 8,
}

impl SampleCount {
    /// Every count, the lowest first.
    pub const ALL: &[Self] = &[Self::One, Self::Two, Self::Four, Self::Eight];

    pub(crate) fn flag(self) -> vk::SampleCountFlags {
        vk::SampleCountFlags::from_raw(self as u32)
    }

    /// The counts with which colour and depth images can be both drawn to and sampled.
    pub(super) fn offered(limits: &vk::PhysicalDeviceLimits) -> Vec<Self> {
        let drawn = limits.framebuffer_color_sample_counts & limits.framebuffer_depth_sample_counts;
        let sampled = limits.sampled_image_color_sample_counts & limits.sampled_image_depth_sample_counts;
        Self::ALL.iter().copied().filter(|count| (drawn & sampled).contains(count.flag())).collect()
    }
}

impl fmt::Display for SampleCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (*self as u32).fmt(f)
    }
}
