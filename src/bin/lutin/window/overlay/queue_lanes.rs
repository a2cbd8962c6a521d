//! Both queues on one clock: a frame's passes, and the end of the frame before, which its step may run beside.

use std::time::Instant;

use egui::{Align2, Rangef, Rect, Ui, vec2};
use lutin::{Span, Timeline};

use super::shapes::{block, dim, hover};
use super::theme::SMALL;
use crate::palette::{self, BACKGROUND, MUTED, RULE};
use crate::{cost, units};

const LANE: f32 = 16.0;
pub const HEIGHT: f32 = 2.0 * LANE + 12.0;

/// `rect` includes `labels_width` for the names of the lanes. `earlier` are the graphics passes of the frame before.
pub fn show(ui: &Ui, rect: Rect, labels_width: f32, timeline: &Timeline, earlier: &[Span]) {
    let all = || timeline.compute.iter().chain(&timeline.graphics);
    let Some((start, end)) = all().map(|span| span.start).min().zip(all().map(Span::end).max()) else { return };
    let across = Rangef::new(rect.left() + labels_width, rect.right() - 2.0);
    let x = |at: Instant| {
        let share = at.saturating_duration_since(start).as_secs_f32() / (end - start).as_secs_f32().max(1e-9);
        across.min + share.min(1.0) * across.span()
    };
    let lanes = [("compute", &timeline.compute[..], &[][..]), ("graphics", &timeline.graphics, earlier)];
    for (index, (name, own, earlier)) in lanes.into_iter().enumerate() {
        let top = rect.top() + index as f32 * (LANE + 2.0);
        let middle = rect.left_top() + vec2(0.0, top - rect.top() + LANE / 2.0);
        ui.painter().text(middle, Align2::LEFT_CENTER, name, SMALL, MUTED.into());
        ui.painter().hline(across, middle.y, (1.0, RULE));
        let earlier = earlier.iter().filter(|span| span.end() > start).map(|span| (span, true));
        for (span, is_earlier) in earlier.chain(own.iter().map(|span| (span, false))) {
            let bar = Rect::from_x_y_ranges(x(span.start)..=x(span.end()).max(x(span.start) + 1.0), top..=top + LANE);
            let color = palette::pass(span.name);
            let (fill, ink) = if is_earlier { (dim(color, 0.3), color) } else { (color.into(), BACKGROUND) };
            let name = if is_earlier { format!("{}, frame before", span.name) } else { span.name.to_owned() };
            block(ui, bar, fill, ink, &[&name, span.name]);
            hover(ui, bar, |ui| {
                ui.label(format!("{name}  {} ms", units::figure(cost::milliseconds(span.length))));
                if !timeline.is_calibrated {
                    ui.label("The driver cannot compare the two queues' clocks, so its place is an estimate.");
                }
            });
        }
    }
}
