//! An editor for every value written in the effect's file.

use egui::{CollapsingHeader, DragValue, Grid, Slider, SliderClamping, Ui};
use lutin::{Parameter, Value};

use super::theme;
use crate::edit::tidy;
use crate::palette::AMBER;
use crate::scene::Origin;
use crate::window::action::{Action, Change, Edit};
use crate::window::viewer::Viewer;

pub fn show(ui: &mut Ui, viewer: &Viewer, actions: &mut Vec<Action>) {
    let scene = &viewer.scenes[viewer.current];
    theme::heading(ui, "Effect");
    ui.horizontal_wrapped(|ui| {
        let name = if matches!(scene.origin, Origin::File(_)) { "Save" } else { "Save a copy" };
        actions.extend(
            ui.button(name).on_hover_text("Ctrl+S. Your comments are kept.").clicked().then(|| Change::Save.into()),
        );
        actions.extend(ui.button("Revert").clicked().then(|| Change::OpenScene(viewer.current).into()));
        ui.weak(scene.label());
        if viewer.unsaved {
            ui.label(theme::small("unsaved", AMBER));
        }
    });
    let parameters = viewer.renderer.effect().parameters();
    for group in parameters.chunk_by(|a, b| a.group == b.group) {
        let id = (scene.label(), &group[0].key);
        let header = CollapsingHeader::new(group[0].group.as_str()).id_salt(&id);
        header.default_open(group[0].key.starts_with("emitter.0.")).show_unindented(ui, |ui| {
            Grid::new(&id).num_columns(2).min_col_width(84.0).spacing([4.0, 3.0]).show(ui, |ui| {
                for parameter in group {
                    ui.add(egui::Label::new(short_name(&parameter.key)).truncate()).on_hover_ui(|ui| {
                        ui.monospace(&parameter.key);
                        ui.label(&parameter.help);
                    });
                    let mut value = parameter.value.clone();
                    if ui.push_id(&parameter.key, |ui| editor(ui, parameter, &mut value)).inner {
                        actions.push(Edit::Set(parameter.key.clone(), value).into());
                    }
                    ui.end_row();
                }
            });
        });
    }
}

/// The last name in a key, which is enough under its group's heading, and any list index after it.
fn short_name(key: &str) -> String {
    let name = key.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
    key[name.rfind('.').map_or(0, |dot| dot + 1)..].replace(['_', '.'], " ")
}

fn editor(ui: &mut Ui, parameter: &Parameter, value: &mut Value) -> bool {
    ui.spacing_mut().slider_width = 104.0;
    ui.spacing_mut().interact_size.x = 40.0;
    let Value::Number(number) = value else { return fields(ui, parameter, value) };
    // The range is fixed while the pointer is down, or the slider's end would run away from it.
    let id = ui.scope_id().with("reach");
    let held = ui
        .data(|data| data.get_temp(id))
        .filter(|&reach| ui.input(|input| input.pointer.any_down()) || (reach / 16.0..reach).contains(&number.abs()));
    let reach: f64 = held.unwrap_or(if *number == 0.0 { 1.0 } else { number.abs() * 4.0 });
    ui.data_mut(|data| data.insert_temp(id, reach));
    let low = parameter.min.unwrap_or(f64::MIN).max(-reach);
    let high = parameter.max.filter(|&max| max <= 360.0).unwrap_or(reach);
    let slider = Slider::new(number, low..=high).clamping(SliderClamping::Never).update_while_editing(false);
    let changed = ui.add(if parameter.whole { slider.integer() } else { slider }).changed();
    *number = fit(parameter, *number);
    changed
}

/// A field for each number and a swatch for each colour. A list of lists gets a line for each.
fn fields(ui: &mut Ui, parameter: &Parameter, value: &mut Value) -> bool {
    match value {
        Value::Number(number) => {
            let speed = if parameter.whole { 0.1 } else { (number.abs() * 0.01).max(0.002) };
            let changed = ui
                .add(
                    DragValue::new(number)
                        .speed(speed)
                        .max_decimals(if parameter.whole { 0 } else { 3 })
                        .update_while_editing(false),
                )
                .changed();
            if changed {
                *number = fit(parameter, *number);
            }
            changed
        }
        Value::Text(text) => swatch(ui, text),
        Value::List(items) => {
            let nested = items.iter().all(|item| matches!(item, Value::List(_)));
            let each =
                |ui: &mut Ui| items.iter_mut().fold(false, |changed, item| fields(ui, parameter, item) | changed);
            if nested { ui.vertical(each) } else { ui.horizontal_wrapped(each) }.inner
        }
        _ => false,
    }
}

fn fit(parameter: &Parameter, number: f64) -> f64 {
    let number = if parameter.whole { number.round() } else { tidy(number) };
    number.max(parameter.min.unwrap_or(f64::MIN)).min(parameter.max.unwrap_or(f64::MAX))
}

/// Edits the RGB of `#rgb`, `#rrggbb` or `#rrggbbaa`, and keeps the alpha.
fn swatch(ui: &mut Ui, text: &mut String) -> bool {
    let opaque = text.get(..7).unwrap_or(text);
    let Ok(color) = egui::Color32::from_hex(opaque) else { return false };
    let mut rgb = [color.r(), color.g(), color.b()];
    let changed = ui.color_edit_button_srgb(&mut rgb).changed();
    if changed {
        text.replace_range(..opaque.len(), &format!("#{:02x}{:02x}{:02x}", rgb[0], rgb[1], rgb[2]));
    }
    changed
}
