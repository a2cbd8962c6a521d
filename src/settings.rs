//! How to run an effect, as opposed to what it is.

use std::{fmt, str::FromStr};

use crate::{
    error::{Error, Result},
    vulkan::SampleCount,
};

macro_rules! choices {
    ($($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident),* $(,)? })*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name { $($(#[$variant_doc])* $variant),* }

        impl $name {
            /// Every choice, the default first.
            pub const ALL: &[Self] = &[$(Self::$variant),*];
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&format!("{self:?}").to_lowercase())
            }
        }

        impl FromStr for $name {
            type Err = Error;
            fn from_str(text: &str) -> Result<Self> {
                Self::ALL.iter().copied().find(|choice| choice.to_string().eq_ignore_ascii_case(text)).ok_or_else(|| {
                    let names: Vec<_> = Self::ALL.iter().map(Self::to_string).collect();
                    Error::input(format!("`{text}` is not one of {}", names.join(", ")))
                })
            }
        }
    )*};
}

choices! {
    /// How sprites become pixels. Every path gives the same picture.
    DrawPath {
        /// Chosen for each emitter, by fixed rules of device and sprite size, or else
        /// [by the clock](crate::View::measure_draw_paths).
        #[default]
        Auto,
        /// A geometry shader expands each point.
        Geometry,
        /// One instance of a strip for each sprite.
        Instanced,
        /// One long triangle list, whose vertices fetch their sprite by index.
        Pulled,
        /// A compute shader adds up small additive sprites, and leaves the rest to a raster path.
        Compute,
        /// Blended sprites are sorted into tiles of the picture, and a compute shader blends each tile.
        Tiled,
        /// A mesh shader makes the triangles of several sprites in each workgroup.
        Mesh,
    }

    /// Where particles are moved and sorted.
    Simulation {
        /// In compute shaders.
        #[default]
        Gpu,
        /// By the CPU twins of those shaders, whose results are uploaded every frame.
        Cpu,
    }

    /// What the barriers wait for.
    Barriers {
        /// Only the stages and accesses of the uses on either side.
        #[default]
        Precise,
        /// All commands and all memory, to measure what precision is worth.
        Full,
    }

    /// What is found out about each frame that is drawn.
    Reporting {
        /// All that a [`FrameReport`](crate::FrameReport) has, but for its nodes.
        #[default]
        Full,
        /// Its times and counts. Its plan and its pipelines are left empty, which makes reports cheaper to take.
        Timings,
        /// Nothing: frames have no queries, read no counts back, and give no report. Events still come.
        Off,
        /// All of `Full`, and the time and counts of each [node](crate::FrameReport::nodes) and of each emitter in it.
        /// Each part of a node then waits for the one before it, so the frame is slower. The picture is the same.
        Detail,
    }

    /// What the picture shows.
    Shading {
        /// The effect.
        #[default]
        Normal,
        /// The edges of its triangles.
        Wireframe,
        /// A heat map of the particle fragments on each pixel.
        Overdraw,
    }
}

/// How many queues a frame runs on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum QueueCount {
    /// All passes run on the graphics queue, one after another.
    #[default]
    One,
    /// A compute queue takes the next step while the graphics queue draws the last one. Particles and pictures are the
    /// same. [`World::one_queue_reason`](crate::World::one_queue_reason) tells when this cannot be had.
    Two,
}

/// How a [`World`](crate::World) runs.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct WorldSettings {
    /// The same effects, seed and device give the same bytes.
    pub seed: u64,
    /// Steps a second, from 1 to 10,000.
    pub step_rate: f64,
    /// Where particles are moved and sorted.
    pub simulation: Simulation,
    /// What the barriers wait for.
    pub barriers: Barriers,
    /// Whether to simulate on a queue of its own.
    pub queues: QueueCount,
    /// How many frames may be unfinished at once, from 1 to [`MOST_FRAMES_IN_FLIGHT`](Self::MOST_FRAMES_IN_FLIGHT).
    /// More keep the GPU busy, and each adds delay. A host sets [`HostFrame::calls_in_flight`](crate::HostFrame)
    /// instead.
    pub frames_in_flight: u32,
    /// Makes each pass wait for the one before it, so that its time is its own. A GPU can otherwise overlap two passes
    /// that share nothing, which is faster, and counts part of the later one's time for the earlier one.
    pub isolate_passes: bool,
    /// What is found out about each frame that is drawn.
    pub reporting: Reporting,
}

impl Default for WorldSettings {
    fn default() -> Self {
        Self {
            seed: 0,
            step_rate: 60.0,
            simulation: Simulation::Gpu,
            barriers: Barriers::Precise,
            queues: QueueCount::One,
            frames_in_flight: 2,
            isolate_passes: false,
            reporting: Reporting::Full,
        }
    }
}

impl WorldSettings {
    /// The limit of [`frames_in_flight`](Self::frames_in_flight).
    pub const MOST_FRAMES_IN_FLIGHT: u32 = 4;

    /// Whether particles move in the same way under both.
    pub(crate) fn simulates_as(&self, other: &Self) -> bool {
        (self.seed, self.step_rate, self.simulation) == (other.seed, other.step_rate, other.simulation)
    }
}

/// How a [`View`](crate::View) draws.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ViewSettings {
    /// The width and height of headless pictures.
    pub size: [u32; 2],
    /// More than one smooths the edges of polygons in pictures and windows. A host sets
    /// [`HostFrame::samples`](crate::HostFrame) instead.
    pub samples: SampleCount,
    /// How sprites become pixels.
    pub draw: DrawPath,
    /// What the picture shows.
    pub shading: Shading,
    /// Whether textured sprites may be drawn as their outline instead of their whole quad.
    pub trim: bool,
    /// Off draws every sprite solid.
    pub blending: bool,
    /// Off draws every particle white.
    pub colors: bool,
    /// Draws X, Y and Z in red, green and blue.
    pub axes: bool,
    /// Leaves the background out of pictures. A window refuses it.
    pub transparent: bool,
}

impl Default for ViewSettings {
    fn default() -> Self {
        Self {
            size: [1280, 720],
            samples: SampleCount::One,
            draw: DrawPath::Auto,
            shading: Shading::Normal,
            trim: true,
            blending: true,
            colors: true,
            axes: false,
            transparent: false,
        }
    }
}
