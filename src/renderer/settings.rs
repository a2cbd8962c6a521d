//! The settings of a world and of a view, as one struct.

use crate::{
    settings::{Barriers, DrawPath, QueueCount, Reporting, Shading, Simulation, ViewSettings, WorldSettings},
    vulkan::SampleCount,
};

/// The options of a [`Renderer`](crate::Renderer).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// As [`ViewSettings::size`].
    pub size: [u32; 2],
    /// As [`ViewSettings::samples`].
    pub samples: SampleCount,
    /// As [`WorldSettings::seed`].
    pub seed: u64,
    /// More than one runs that many [copies](crate::World::play_copies) of the effect, without its objects.
    pub instances: u32,
    /// As [`WorldSettings::step_rate`].
    pub step_rate: f64,
    /// As [`ViewSettings::draw`].
    pub draw: DrawPath,
    /// As [`WorldSettings::simulation`].
    pub simulation: Simulation,
    /// As [`WorldSettings::barriers`].
    pub barriers: Barriers,
    /// As [`WorldSettings::queues`].
    pub queues: QueueCount,
    /// As [`WorldSettings::frames_in_flight`].
    pub frames_in_flight: u32,
    /// As [`WorldSettings::isolate_passes`].
    pub isolate_passes: bool,
    /// As [`ViewSettings::shading`].
    pub shading: Shading,
    /// As [`ViewSettings::trim`].
    pub trim: bool,
    /// As [`ViewSettings::blending`].
    pub blending: bool,
    /// As [`ViewSettings::colors`].
    pub colors: bool,
    /// As [`ViewSettings::axes`].
    pub axes: bool,
    /// As [`ViewSettings::transparent`].
    pub transparent: bool,
    /// As [`WorldSettings::reporting`].
    pub reporting: Reporting,
}

impl Default for Settings {
    fn default() -> Self {
        Self::joining(WorldSettings::default(), ViewSettings::default(), 1)
    }
}

impl Settings {
    /// The limit of [`frames_in_flight`](Self::frames_in_flight).
    pub const MOST_FRAMES_IN_FLIGHT: u32 = WorldSettings::MOST_FRAMES_IN_FLIGHT;

    pub(super) fn joining(world: WorldSettings, view: ViewSettings, instances: u32) -> Self {
        let WorldSettings {
            seed,
            step_rate,
            simulation,
            barriers,
            queues,
            frames_in_flight,
            isolate_passes,
            reporting,
        } = world;
        let ViewSettings { size, samples, draw, shading, trim, blending, colors, axes, transparent } = view;
        Self {
            seed,
            step_rate,
            simulation,
            barriers,
            queues,
            frames_in_flight,
            isolate_passes,
            reporting,
            size,
            samples,
            draw,
            shading,
            trim,
            blending,
            colors,
            axes,
            transparent,
            instances,
        }
    }

    /// Those that are a world's.
    pub fn for_world(&self) -> WorldSettings {
        let Self { seed, step_rate, simulation, barriers, queues, frames_in_flight, isolate_passes, reporting, .. } =
            *self;
        WorldSettings { seed, step_rate, simulation, barriers, queues, frames_in_flight, isolate_passes, reporting }
    }

    /// Those that are a view's.
    pub fn for_view(&self) -> ViewSettings {
        let Self { size, samples, draw, shading, trim, blending, colors, axes, transparent, .. } = *self;
        ViewSettings { size, samples, draw, shading, trim, blending, colors, axes, transparent }
    }
}
