//! The widgets for a colour: a swatch that opens a picker, a factor for light brighter than white, and alpha.

use egui::{Color32, Popup, PopupCloseBehavior, Sense, StrokeKind, Ui, vec2};
use lutin::Value;

use super::picker::{self, Hsv};
use super::{fields, row};
use crate::palette::{RULE, TEXT};
use crate::window::editing::color::Color;
use crate::window::editing::form::Bounds;
use crate::window::overlay::theme;

const BRIGHTNESS: Bounds = Bounds { min: Some(1.0), max: Some(100.0), is_whole: false };
pub const FRACTION: Bounds = Bounds { min: Some(0.0), max: Some(1.0), is_whole: false };

pub fn show(ui: &mut Ui, value: &mut Value) {
    let (color, width) = (Color::read(value), fields::share(ui, 3));
    // Grey has no hue, and the file's digits are rounded, so the picker remembers where it was left.
    let id = ui.scope_id().with("picked");
    let left_at = ui.data(|data| data.get_temp::<(Value, Hsv, f64)>(id)).filter(|(written, ..)| written == value);
    let fresh = || (Hsv::of(color.shade()), color.brightness().into());
    let (mut picked, mut brightness) = left_at.map_or_else(fresh, |(_, picked, brightness)| (picked, brightness));
    let mut alpha = f64::from(color.0.w);

    let (before, (_, rect)) = (picked, ui.allocate_space(vec2(width, row::HEIGHT)));
    let swatch = ui.interact(rect, id.with("swatch"), Sense::click());
    let edge = if swatch.hovered() { TEXT } else { RULE };
    ui.painter().rect(rect, 4, Color32::from(picked.color()), (1.0, edge), StrokeKind::Inside);
    let popup = Popup::from_toggle_button_response(&swatch).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    popup.gap(2.0).frame(theme::popup(ui.style())).show(|ui| picker::show(ui, id, &mut picked));
    let mut is_changed = picked != before;
    let mut field = |prefix, hint, bounds, number: &mut f64| {
        let shown = ui.scope(|ui| fields::number(ui, width, prefix, bounds, number));
        shown.response.on_hover_text(hint);
        shown.inner
    };
    is_changed |= field("×", "Brightness", BRIGHTNESS, &mut brightness);
    is_changed |= field("α ", "Alpha", FRACTION, &mut alpha);
    if is_changed {
        *value = Color((picked.color().shade() * brightness as f32).extend(alpha as f32)).written_like(value);
        ui.data_mut(|data| data.insert_temp(id, (value.clone(), picked, brightness)));
    }
}
