//! Dragging an entry of a list by its heading.

use egui::{CursorIcon, Ui};

use super::row::Part;
use crate::palette::BLUE;
use crate::window::editing::table::child;

/// Marks the gap in which a dragged entry would land. Once it is let go in another place, returns its old index and
/// its new one. `edges` has the top of each entry, and then the bottom of the last.
pub fn dropped(ui: &Ui, list: &str, edges: &[f32]) -> Option<(usize, usize)> {
    let (dragged, released) = (ui.ctx().dragged_id(), ui.ctx().drag_stopped_id());
    let held = dragged.or(released)?;
    let from = (0..edges.len() - 1).find(|&index| Part::Label.id(&child(list, index)) == held)?;
    let pointer = ui.ctx().pointer_latest_pos()?;
    let gap = edges.windows(2).filter(|entry| entry[0].midpoint(entry[1]) < pointer.y).count();
    let to = gap - usize::from(gap > from);
    ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
    if to != from {
        ui.painter().hline(ui.max_rect().x_range(), edges[gap] - 1.5, (2.0, BLUE));
    }
    (dragged.is_none() && to != from).then_some((from, to))
}

/// Where the entry at `index` is, after another or itself has been moved `from` one index `to` another.
pub fn index_after(index: usize, from: usize, to: usize) -> usize {
    let without = index - usize::from(index > from);
    if index == from { to } else { without + usize::from(without >= to) }
}
