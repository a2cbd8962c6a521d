//! The seconds, with the loop above them and the checkpoints below, and the playhead.

use egui::{Align2, CursorIcon, Id, Rangef, Rect, Sense, Shape, Stroke, Ui, pos2, vec2};

use super::axis::Axis;
use crate::palette::{AMBER, BLUE, GREEN, MUTED, TEXT};
use crate::units;
use crate::window::action::Action;
use crate::window::overlay::shapes::dim;
use crate::window::overlay::theme::SMALL;
use crate::window::timeline::Command;
use crate::window::viewer::Viewer;

const LOOP_HEIGHT: f32 = 10.0;
const HEIGHT: f32 = 22.0;

/// Returns the room that the seconds take.
pub fn show(ui: &mut Ui, axis: Axis, viewer: &Viewer, actions: &mut Vec<Action>) -> Rect {
    let (_, whole) = ui.allocate_space(vec2(ui.available_width(), LOOP_HEIGHT + HEIGHT));
    let (band, ruler) = whole.split_top_bottom_at_y(whole.top() + LOOP_HEIGHT);
    axis.scrub(ui, "ruler", whole.y_range(), viewer, actions);
    loop_band(ui, axis, band, viewer, actions);

    let (painter, interval) = (ui.painter(), axis.interval());
    for time in axis.marks(interval / 5.0) {
        painter.vline(axis.x(time), ruler.bottom() - 4.0..=ruler.bottom(), (1.0, dim(MUTED, 0.4)));
    }
    let decimals = (-interval.log10().floor()).max(0.0) as usize;
    for time in axis.marks(interval) {
        painter.vline(axis.x(time), ruler.top() + 4.0..=ruler.bottom(), (1.0, dim(MUTED, 0.55)));
        let number = painter.layout_no_wrap(format!("{time:.decimals$}"), SMALL, MUTED.into());
        if axis.x(time) + number.size().x + 4.0 < axis.across.max {
            painter.galley(pos2(axis.x(time) + 4.0, ruler.top() + 3.0), number, MUTED.into());
        }
    }
    checkpoints(ui, axis, ruler, viewer);
    ruler
}

/// A bar with a handle at each end.
fn loop_band(ui: &Ui, axis: Axis, band: Rect, viewer: &Viewer, actions: &mut Vec<Action>) {
    let (range, loops) = (viewer.timeline.loop_range(), viewer.timeline.loops());
    let color = |strength: f32| if loops { dim(BLUE, strength) } else { dim(MUTED, 0.5 * strength) };
    let bar = Rect::from_x_y_ranges(axis.x(range.start)..=axis.x(range.end), band.y_range().shrink(3.0));
    ui.painter().rect_filled(bar, 0, color(0.55));
    for (is_start, time) in [(true, range.start), (false, range.end)] {
        let handle = Rect::from_center_size(pos2(axis.x(time), band.center().y), vec2(6.0, band.height()));
        let response = ui.interact(handle.expand2(vec2(4.0, 1.0)), Id::unique(("loop", is_start)), Sense::drag());
        let is_lit = response.hovered() || response.dragged();
        ui.painter().rect_filled(handle, 2, if is_lit { TEXT.into() } else { color(1.0) });
        if let Some(to) = response.interact_pointer_pos().map(|pointer| axis.time(pointer.x)) {
            let moved = if is_start { to..range.end } else { range.start..to };
            actions.extend((moved != range && !moved.is_empty()).then(|| Command::LoopRange(moved).into()));
        }
        let hint = format!("The loop {} at {time:.3} s", if is_start { "starts" } else { "ends" });
        response.on_hover_cursor(CursorIcon::ResizeHorizontal).on_hover_text(hint);
    }
}

/// A dot for each, and their memory beside the ruler.
fn checkpoints(ui: &Ui, axis: Axis, ruler: Rect, viewer: &Viewer) {
    let (steps, bytes) = viewer.timeline.checkpoints();
    let times: Vec<_> = steps.map(|step| step.time(axis.step_rate)).collect();
    for &time in times.iter().filter(|&&time| time <= axis.seconds) {
        ui.painter().circle_filled(pos2(axis.x(time), ruler.bottom()), 1.5, GREEN);
    }
    let corner = ruler.with_max_x(axis.across.min - 8.0);
    let text = if times.is_empty() { "no checkpoints".into() } else { format!("checkpoints {}", units::bytes(bytes)) };
    ui.painter().text(corner.left_center(), Align2::LEFT_CENTER, text, SMALL, MUTED.into());
    let hint = "Each green dot is a saved state. A seek starts from the last one before its moment.";
    ui.interact(corner, Id::unique("checkpoints"), Sense::hover()).on_hover_text(hint);
}

/// From the ruler down to `bottom`. During a seek, a bar shows what is left of the way.
pub fn playhead(ui: &Ui, axis: Axis, ruler: Rect, bottom: f32, viewer: &Viewer) {
    let (painter, x) = (ui.painter(), axis.x(viewer.timeline.time(&viewer.show)));
    if viewer.timeline.is_seeking() {
        let left = Rangef::new(axis.x(viewer.show.world.now()).min(x), x);
        painter.hline(left, ruler.bottom(), (3.0, AMBER));
    }
    painter.vline(x, ruler.top() + 2.0..=bottom, (1.5, TEXT));
    let corners = [(-4.5, 1.0), (4.5, 1.0), (4.5, 6.0), (0.0, 11.0), (-4.5, 6.0)];
    let corners = corners.map(|(right, down)| pos2(x + right, ruler.top() + down));
    painter.add(Shape::convex_polygon(corners.into(), TEXT, Stroke::NONE));
}
