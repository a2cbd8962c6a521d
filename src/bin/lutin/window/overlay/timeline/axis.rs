//! Where each time lies across the panel.

use egui::{Id, Rangef, Rect, Sense, Ui};

use crate::window::action::Action;
use crate::window::timeline::{Command, Step};
use crate::window::viewer::Viewer;

/// The room at the left for an emitter's name and its buttons.
const NAMES_WIDTH: f32 = 148.0;
/// The room at the right for the playhead and the loop's handle.
const MARGIN: f32 = 8.0;

#[derive(Clone, Copy)]
pub struct Axis {
    /// From time zero to `seconds`.
    pub across: Rangef,
    pub seconds: f64,
    pub step_rate: f64,
}

impl Axis {
    pub fn new(panel: Rect, viewer: &Viewer) -> Self {
        let left = panel.left() + NAMES_WIDTH;
        let across = Rangef::new(left, (panel.right() - MARGIN).max(left + 1.0));
        Self { across, seconds: viewer.timeline.extent(), step_rate: viewer.show.settings().step_rate }
    }

    /// A time beyond either end is at that end.
    pub fn x(self, time: f64) -> f32 {
        self.across.min + self.across.span() * (time / self.seconds).clamp(0.0, 1.0) as f32
    }

    /// The end of the step that is nearest to `x`.
    pub fn time(self, x: f32) -> f64 {
        let share = ((x - self.across.min) / self.across.span()).clamp(0.0, 1.0);
        Step::nearest(f64::from(share) * self.seconds, self.step_rate).time(self.step_rate).min(self.seconds)
    }

    /// The seconds between the ruler's numbers: 1, 2 or 5 times a power of ten, with room for each.
    pub fn interval(self) -> f64 {
        const LEAST_WIDTH: f32 = 56.0;
        let least = self.seconds * f64::from(LEAST_WIDTH / self.across.span());
        let power = 10_f64.powf(least.log10().floor());
        [1.0, 2.0, 5.0].into_iter().map(|it| it * power).find(|&it| it >= least).unwrap_or(10.0 * power)
    }

    /// The multiples of `interval` that it shows.
    pub fn marks(self, interval: f64) -> impl Iterator<Item = f64> {
        (0..=(self.seconds / interval + 1e-6) as u32).map(move |index| f64::from(index) * interval)
    }

    /// Makes a press or a drag between these heights move the playhead.
    pub fn scrub(self, ui: &Ui, name: &str, heights: Rangef, viewer: &Viewer, actions: &mut Vec<Action>) {
        let rect = Rect::from_x_y_ranges(self.across.expand(MARGIN / 2.0), heights);
        let response = ui.interact(rect, Id::unique(("scrub", name)), Sense::click_and_drag());
        let Some(time) = response.interact_pointer_pos().map(|pointer| self.time(pointer.x)) else { return };
        let timeline = &viewer.timeline;
        let is_there = timeline.is_paused && !timeline.is_live() && (timeline.time(&viewer.show) - time).abs() < 1e-7;
        actions.extend((!is_there).then(|| Command::Seek(time).into()));
    }
}
