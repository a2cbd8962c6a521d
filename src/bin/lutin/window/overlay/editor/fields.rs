//! The widgets for numbers, words and text. Each changes its value only when the user does.

use egui::{ComboBox, DragValue, Id, Key, Slider, SliderClamping, TextEdit, TextStyle, Ui, vec2};
use lutin::Value;

use super::row;
use crate::window::editing::form::{Bounds, Choice};

const NUMBER_WIDTH: f32 = 58.0;

pub fn slider(ui: &mut Ui, bounds: Bounds, number: &mut f64) {
    // The range is fixed while the pointer is down, or the slider's end would run away from it.
    let id = ui.scope_id().with("reach");
    let held = ui
        .data(|data| data.get_temp(id))
        .filter(|&reach| ui.input(|input| input.pointer.any_down()) || (reach / 16.0..reach).contains(&number.abs()));
    let reach: f64 = held.unwrap_or_else(|| reach(bounds, number.abs()));
    ui.data_mut(|data| data.insert_temp(id, reach));
    let low = bounds.min.unwrap_or(f64::MIN).max(-reach);
    let high = bounds.max.unwrap_or(f64::MAX).min(reach);

    ui.spacing_mut().slider_width = ui.available_width() - NUMBER_WIDTH - ui.spacing().item_spacing.x;
    let mut moved = *number;
    let slider = Slider::new(&mut moved, low..=high).clamping(SliderClamping::Never).show_value(false);
    if ui.add(if bounds.is_whole { slider.integer() } else { slider }).changed() {
        *number = bounds.fit(moved);
    }
    self::number(ui, NUMBER_WIDTH, "", bounds, number);
}

/// How far a slider goes: to a bound that is near, or else to a few times its number.
fn reach(bounds: Bounds, size: f64) -> f64 {
    let is_near = |&max: &f64| max <= 1.0 || max <= 360.0 && (size == 0.0 || max <= 32.0 * size);
    match bounds.max.filter(is_near) {
        Some(max) => max,
        None if size > 0.0 => 4.0 * size,
        None if bounds.is_whole => 100.0,
        None => 1.0,
    }
}

/// A number to drag or type. Returns whether it has changed.
pub fn number(ui: &mut Ui, width: f32, prefix: &str, bounds: Bounds, number: &mut f64) -> bool {
    let speed = (number.abs() * 0.01).max(if bounds.is_whole { 0.1 } else { 0.005 });
    let mut moved = *number;
    // Digits are dropped from the end of a fraction until it fits.
    let room = ((width - 6.0) / 6.7) as usize - prefix.chars().count();
    let shortened = move |number: f64, _| {
        let texts = (0..=6).rev().map(|decimals| format!("{number:.decimals$}").parse().unwrap_or(number).to_string());
        texts.into_iter().find(|text| text.len() <= room).unwrap_or_else(|| format!("{number:.0}"))
    };
    // Clicking in and out of the field must not lose the digits that it does not show.
    let (shown, exact) = (shortened(*number, 0..=0), *number);
    let parse = move |text: &str| if text == shown { Some(exact) } else { text.trim().parse().ok() };
    let field = DragValue::new(&mut moved).speed(speed).prefix(prefix).custom_formatter(shortened).custom_parser(parse);
    ui.spacing_mut().button_padding.x = 2.0;
    let is_changed = ui.add(field.min_size(vec2(width, row::HEIGHT)).update_while_editing(false)).changed();
    if is_changed && moved.is_finite() {
        *number = bounds.fit(moved);
    }
    is_changed
}

/// The width of each of `count` widgets that share the rest of a row.
pub fn share(ui: &Ui, count: usize) -> f32 {
    let gap = ui.spacing().item_spacing.x;
    ((ui.available_width() + gap) / count.max(1) as f32 - gap).max(30.0)
}

pub fn numbers(ui: &mut Ui, bounds: Bounds, items: &mut [Value]) {
    let width = share(ui, items.len());
    for item in items {
        if let Value::Number(item) = item {
            number(ui, width, "", bounds, item);
        }
    }
}

/// Either end pushes the other ahead of it.
pub fn range(ui: &mut Ui, bounds: Bounds, ends: &mut [Value]) {
    let ([Value::Number(min), Value::Number(max)], width) = (ends, share(ui, 2)) else { return };
    if number(ui, width, "", bounds, min) {
        *max = max.max(*min);
    }
    if number(ui, width, "to ", bounds, max) {
        *min = min.min(*max);
    }
}

/// A drop-down list. Returns the index of a new choice.
pub fn choice<'a>(ui: &mut Ui, choices: impl IntoIterator<Item = &'a Choice>, current: &str) -> Option<usize> {
    let list = ComboBox::from_id_salt("choice").width(ui.available_width()).truncate().selected_text(current);
    let shown = list.show_ui(ui, |ui| {
        let mut picked = None;
        for (index, Choice { name, help }) in choices.into_iter().enumerate() {
            let is_current = name.eq_ignore_ascii_case(current.trim());
            let response = ui.selectable_label(is_current, name);
            let response = if help.is_empty() { response } else { response.on_hover_text(help) };
            picked = if response.clicked() && !is_current { Some(index) } else { picked };
        }
        picked
    });
    shown.inner.flatten()
}

pub fn word(ui: &mut Ui, choices: &[Choice], word: &mut String) {
    if let Some(index) = choice(ui, choices, word) {
        word.clone_from(&choices[index].name);
    }
}

pub fn name(ui: &mut Ui, names: Vec<String>, name: &mut String) {
    word(ui, &names.into_iter().map(|name| Choice { name, help: String::new() }).collect::<Vec<_>>(), name);
}

#[derive(Clone, Copy, PartialEq)]
pub enum Lines {
    One,
    /// Code. Enter starts a new line, and Ctrl+Enter ends the typing.
    Many,
}

/// What is typed counts once the typing ends, because half a name or half a formula is a mistake. Escape drops it.
pub fn text(ui: &mut Ui, id: Id, lines: Lines, text: &mut String) {
    // Typing is dropped too if something else has changed the text meanwhile.
    let kept = ui.data_mut(|data| data.remove_temp::<(String, String)>(id));
    let mut typed = kept.filter(|(from, _)| from == text).map_or_else(|| text.clone(), |(_, typed)| typed);
    let field = match lines {
        Lines::One => TextEdit::singleline(&mut typed).margin(vec2(4.0, 1.0)),
        Lines::Many => TextEdit::multiline(&mut typed).font(TextStyle::Monospace).desired_rows(2),
    };
    let response = ui.add(field.id(id).desired_width(ui.available_width()));
    let is_entered = ui.input(|input| input.modifiers.command && input.key_pressed(Key::Enter));
    if response.has_focus() && !is_entered {
        ui.data_mut(|data| data.insert_temp(id, (text.clone(), typed)));
    } else if !ui.input(|input| input.key_pressed(Key::Escape)) {
        response.surrender_focus();
        *text = typed;
    }
}
