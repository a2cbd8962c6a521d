//! Edits a curve or a gradient. A key is dragged to move it, a press elsewhere adds one, and a right click removes one.

use egui::{CursorIcon, Pos2, Response, Sense, Ui};
use lutin::Value;

use super::plot::{Axis, Plot};
use super::row::{Part, Place, Row};
use super::{fields, swatch};
use crate::window::editing::curve::Curve;
use crate::window::editing::form::Form;
use crate::window::editing::table::child;

/// How near to a key the pointer must be, in points.
const REACH: f32 = 9.0;
/// A drag that strays sideways by less than this leaves the key's time alone.
const SLACK: f32 = 3.0;

#[derive(Clone, Copy, Default)]
struct State {
    selected: usize,
    grip: Option<Grip>,
}

/// The start of a drag.
#[derive(Clone, Copy)]
struct Grip {
    pointer: Pos2,
    handle: Pos2,
    time: f64,
    /// The scale is fixed during a drag, or the top would run away from the pointer.
    axis: Axis,
}

/// The plot goes below `row`, and then come the fields of the selected key. `form` is that of the curve's values.
pub fn show(ui: &mut Ui, row: &Row, place: Place, form: &Form, most_keys: usize, value: &mut Value) {
    let Some(mut curve) = Curve::read(value) else { return };
    let (id, before) = (Part::Plot.id(place.key), curve.keys().to_vec());
    let mut state: State = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    state.selected = state.selected.min(before.len() - 1);
    let axis = state.grip.map_or_else(|| Axis::of(&curve, form), |grip| grip.axis);
    let rect = row.block(ui, axis.height());
    let (plot, response) = (Plot::new(rect, axis), ui.interact(rect, id, Sense::click_and_drag()));

    let hovered = response.hover_pos().and_then(|pointer| key_near(plot, &curve, pointer));
    if response.secondary_clicked() {
        hovered.into_iter().for_each(|index| curve.remove_key(index));
    } else if let Some(pointer) = press(ui, &response) {
        let found = key_near(plot, &curve, pointer);
        if let Some(index) = found.or_else(|| (before.len() < most_keys).then(|| add(plot, form, &mut curve, pointer)))
        {
            let grip = Grip { pointer, handle: plot.handles(&curve)[index], time: curve.keys()[index].0, axis };
            state = State { selected: index, grip: response.dragged().then_some(grip) };
        }
    }
    if let Some((grip, pointer)) = state.grip.zip(response.interact_pointer_pos()) {
        let target = grip.handle + (pointer - grip.pointer);
        let is_upright = (pointer.x - grip.pointer.x).abs() < SLACK;
        curve.move_key(state.selected, if is_upright { grip.time } else { plot.time_at(target) });
        set_number(plot, form, curve.value_mut(state.selected), target);
    }
    state.grip = state.grip.filter(|_| response.dragged());
    state.selected = state.selected.min(curve.keys().len() - 1);
    if response.hovered() {
        ui.set_cursor_icon(if hovered.is_some() || state.grip.is_some() {
            CursorIcon::Grab
        } else {
            CursorIcon::Crosshair
        });
    }
    plot.draw(ui.painter(), &curve, state.selected, hovered);

    selected_key(ui, place, form, &mut curve, state.selected);
    ui.data_mut(|data| data.insert_temp(id, state));
    if curve.keys() != before {
        *value = curve.written();
    }
}

/// Where a click or a drag of the main button has just begun.
fn press(ui: &Ui, response: &Response) -> Option<Pos2> {
    if response.drag_started_by(egui::PointerButton::Primary) {
        ui.input(|input| input.pointer.press_origin())
    } else {
        response.interact_pointer_pos().filter(|_| response.clicked())
    }
}

/// A gradient's key can be taken at any height.
fn key_near(plot: Plot, curve: &Curve, pointer: Pos2) -> Option<usize> {
    let has_height = plot.number_at(pointer).is_some();
    let distance = |handle: Pos2| if has_height { handle.distance(pointer) } else { (handle.x - pointer.x).abs() };
    // Of two keys in one place, the pointer takes the one on its own side, so that they can be pulled apart.
    let mut handles: Vec<_> = plot.handles(curve).into_iter().enumerate().collect();
    handles.sort_by_key(|&(index, handle)| if pointer.x > handle.x { usize::MAX - index } else { index });
    let near = handles.into_iter().filter(|&(_, handle)| distance(handle) < REACH);
    near.min_by(|a, b| distance(a.1).total_cmp(&distance(b.1))).map(|(index, _)| index)
}

fn add(plot: Plot, form: &Form, curve: &mut Curve, pointer: Pos2) -> usize {
    let index = curve.add_key(plot.time_at(pointer));
    set_number(plot, form, curve.value_mut(index), pointer);
    index
}

fn set_number(plot: Plot, form: &Form, value: &mut Value, point: Pos2) {
    if let (Form::Number(bounds), Some(number)) = (form, plot.number_at(point)) {
        *value = bounds.fit(number).into();
    }
}

fn selected_key(ui: &mut Ui, curve_place: Place, form: &Form, curve: &mut Curve, index: usize) {
    let (key, title) = (child(curve_place.key, index), format!("key {}", index + 1));
    let help = "Drag a key to move it. Click elsewhere to add one, and right-click one to remove it.";
    let place = Place { key: &key, title: &title, help, is_wrong: false, ..curve_place };
    let mut row = Row::new(ui, place);
    row.label(ui);
    let mut time = curve.keys()[index].0;
    let mut fields = row.value_ui(ui);
    let width = fields::share(&fields, if matches!(form, Form::Number(_)) { 2 } else { 1 });
    if fields::number(&mut fields, width, "at ", swatch::FRACTION, &mut time) {
        curve.move_key(index, time);
    }
    match (form, curve.value_mut(index)) {
        (Form::Number(bounds), Value::Number(number)) => drop(fields::number(&mut fields, width, "", *bounds, number)),
        (_, color) => {
            let key = child(&key, "color");
            let row = Row::new(ui, Place { key: &key, title: "color", ..place });
            row.label(ui);
            swatch::show(&mut row.value_ui(ui), color);
        }
    }
    if curve.keys().len() > 1 && row.button(ui, Part::Remove, "Remove this key").clicked() {
        curve.remove_key(index);
    }
}
