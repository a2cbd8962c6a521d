//! An editor for every value written in the effect's file.

use egui::{CollapsingHeader, DragValue, Grid, Slider, SliderClamping, Ui};
use lutin::{Parameter, Value};

use super::theme;
use crate::edit::round_for_file;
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
    for group in parameters.chunk_by(belong_together) {
        let id = (scene.label(), &group[0].key);
        let header = CollapsingHeader::new(group[0].group.as_str()).id_salt(&id);
        let is_open = ["properties.", "emitter.0."].iter().any(|table| group[0].key.starts_with(table));
        header.default_open(is_open).show_unindented(ui, |ui| {
            Grid::new(&id).num_columns(2).min_col_width(84.0).spacing([4.0, 3.0]).show(ui, |ui| {
                for parameter in group {
                    ui.add(egui::Label::new(label(parameter, group)).truncate()).on_hover_ui(|ui| {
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

/// The last name in a key, or the last two where one is not enough under its group's heading.
fn label(parameter: &Parameter, group: &[Parameter]) -> String {
    let short = ending(&parameter.key, 1);
    let is_shared = group.iter().filter(|other| ending(&other.key, 1) == short).count() > 1;
    if is_shared { ending(&parameter.key, 2) } else { short }
}

/// Up to `count` names from the end of a key, and any list index after them.
fn ending(key: &str, count: usize) -> String {
    let (_, names, indices) = split(key);
    let names: Vec<_> = names.split('.').collect();
    (names[names.len().saturating_sub(count)..].join(" ") + indices).replace(['_', '.'], " ")
}

/// Two tables in a row may have the same heading, and are still two groups.
fn belong_together(a: &Parameter, b: &Parameter) -> bool {
    a.group == b.group && split(&a.key).0 == split(&b.key).0
}

/// `emitter.0.color.palette.2` is `emitter.0`, `color.palette` and `.2`.
fn split(key: &str) -> (&str, &str, &str) {
    let is_index = |part: &&str| part.parse::<usize>().is_ok();
    let indices_length: usize = key.rsplit('.').take_while(is_index).map(|index| index.len() + 1).sum();
    let (named, indices) = key.split_at(key.len() - indices_length);
    let names_length: usize = named.rsplit('.').take_while(|part| !is_index(part)).map(|name| name.len() + 1).sum();
    let (table, names) = named.split_at(named.len().saturating_sub(names_length));
    (table, names.trim_start_matches('.'), indices)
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

/// A field for each number and a swatch for each colour. A list of lists gets a line for each, and four numbers two
/// lines.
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
        Value::List(channels) if parameter.color => linear_swatch(ui, parameter, channels),
        Value::List(items) => {
            let per_line = match items.len() {
                _ if items.iter().all(|item| matches!(item, Value::List(_))) => 1,
                4 => 2,
                _ => 3,
            };
            let mut changed = false;
            ui.vertical(|ui| {
                for line in items.chunks_mut(per_line) {
                    ui.horizontal(|ui| line.iter_mut().for_each(|item| changed |= fields(ui, parameter, item)));
                }
            });
            changed
        }
        _ => false,
    }
}

fn fit(parameter: &Parameter, number: f64) -> f64 {
    let number = if parameter.whole { number.round() } else { round_for_file(number) };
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

/// A linear colour as a swatch, a factor for light brighter than white, and its alpha if it has one.
fn linear_swatch(ui: &mut Ui, parameter: &Parameter, channels: &mut [Value]) -> bool {
    let rgb = [0, 1, 2].map(|index| channels[index].as_f64().unwrap_or(0.0));
    let mut factor = rgb.into_iter().fold(1.0, f64::max);
    let mut shade = rgb.map(|channel| (channel / factor) as f32);
    let edit = |ui: &mut Ui| {
        let picked = ui.color_edit_button_rgb(&mut shade).changed();
        let brighter = DragValue::new(&mut factor).range(1.0..=100.0).speed(0.02).max_decimals(2).prefix("×");
        let changed = ui.add(brighter.update_while_editing(false)).on_hover_text("Brightness").changed() | picked;
        for (channel, part) in channels.iter_mut().zip(shade).filter(|_| changed) {
            *channel = fit(parameter, f64::from(part) * factor).into();
        }
        let Some(Value::Number(alpha)) = channels.get_mut(3) else { return changed };
        let opacity = DragValue::new(alpha).range(0.0..=1.0).speed(0.005).max_decimals(2).prefix("α ");
        ui.add(opacity.update_while_editing(false)).on_hover_text("Alpha").changed() | changed
    };
    ui.horizontal(edit).inner
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_digit_in_a_name_is_no_index() {
        assert_eq!(split("emitter.10.color.palette.2.0"), ("emitter.10", "color.palette", ".2.0"));
        assert_eq!(split("properties.k2x1"), ("", "properties.k2x1", ""));
    }

    #[test]
    fn no_two_rows_of_a_group_have_one_label() {
        for name in lutin::Effect::built_in_names() {
            for group in lutin::Effect::built_in(name).unwrap().parameters().chunk_by(belong_together) {
                let labels: std::collections::HashSet<_> = group.iter().map(|it| label(it, group)).collect();
                assert_eq!(labels.len(), group.len(), "{name}: {labels:?}");
            }
        }
    }
}
