//! The fastest that a device does each kind of work.

use std::time::Duration;

/// A device's ceilings, from [`Gpu::measure_ceilings`](crate::Gpu::measure_ceilings).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Ceilings {
    /// The bytes a second that a plain copy kernel reads and writes, in buffers too large for most caches.
    pub bandwidth: f64,
    /// Of large triangles, blended into an image of half floats.
    pub fill_rate: FillRate,
    /// Of the same blending in a compute shader, as the tiled path does it.
    pub compute_fill_rate: FillRate,
    /// Operations a second. A multiply-add is two.
    pub arithmetic: f64,
    /// The time of a dispatch that does next to nothing, with the barrier that makes it wait for the one before.
    pub dependent_dispatch: Duration,
    /// The same under [`Reporting::Detail`](crate::Reporting), with the queries that time and count it.
    pub measured_dispatch: Duration,
}

/// Pixels blended in a second.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FillRate {
    /// With a colour that the shader works out.
    pub plain: f64,
    /// With one filtered sample of a texture.
    pub textured: f64,
}

/// Which of the two fill rates applies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shaded {
    Plain,
    Textured,
}

impl FillRate {
    pub(super) fn of(self, shaded: Shaded) -> f64 {
        if shaded == Shaded::Textured { self.textured } else { self.plain }
    }
}
