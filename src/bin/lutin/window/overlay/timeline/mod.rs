//! The timeline's panel.
//!
//! | File | Job |
//! |---|---|
//! | [`transport`] | The row of buttons at the top. |
//! | [`ruler`] | The seconds, the loop's handles, the checkpoints and the playhead. |
//! | [`tracks`] | A row for each emitter, with its span. |
//! | [`axis`] | Turns times into places, and a press into a seek. |

mod axis;
mod ruler;
mod tracks;
mod transport;

use egui::Ui;

use crate::window::{action::Action, viewer::Viewer};
use axis::Axis;

/// The tracks scroll if it would be taller than `height`.
pub fn show(ui: &mut Ui, height: f32, viewer: &Viewer, actions: &mut Vec<Action>) {
    let top = ui.cursor().top();
    transport::show(ui, viewer, actions);
    ui.add_space(2.0);
    let axis = Axis::new(ui.available_rect_before_wrap(), viewer);
    let ruler = ruler::show(ui, axis, viewer, actions);
    let tracks = tracks::show(ui, axis, height - (ui.cursor().top() - top), viewer, actions);
    ruler::playhead(ui, axis, ruler, tracks.bottom(), viewer);
}
