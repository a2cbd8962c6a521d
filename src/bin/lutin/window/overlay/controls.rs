//! A control for everything that a key or a drag does.

use std::fmt::Display;
use std::ops::RangeInclusive;

use egui::{ComboBox, DragValue, Grid, Slider, SliderClamping, Ui};
use glam::{DQuat, DVec3, Vec2};
use lutin::{Barriers, Projection, QueueCount, Settings, Shading, Simulation};

use super::theme;
use crate::edit::{self, Dome};
use crate::window::action::{Action, Change, Edit};
use crate::window::{camera, timeline::Command, viewer::Viewer};
use crate::{device, units};

pub fn show(ui: &mut Ui, viewer: &Viewer, vsync: bool, actions: &mut Vec<Action>) {
    theme::heading(ui, "Scene");
    let running = [
        ("Pause", "space", viewer.timeline.is_paused, Command::Pause.into()),
        ("Step", ".", false, Command::StepForward.into()),
        ("Restart", "r", false, Command::Restart.into()),
        ("Put out", "s", !viewer.show.is_emitting(), Change::Emitting.into()),
    ];
    buttons(ui, actions, running);
    grid(ui, "scene", |ui| scene(ui, viewer, actions));

    theme::section(ui, "Camera");
    grid(ui, "camera", |ui| view(ui, viewer, actions));
    buttons(ui, actions, [("Save view", "C. Makes this view the effect's camera.", false, Change::SaveView.into())]);

    theme::section(ui, "Drawing");
    grid(ui, "drawing", |ui| drawing(ui, viewer, actions));
    let settings = viewer.show.settings();
    let [mut retrimmed, mut overlapped] = [settings; 2];
    retrimmed.trim ^= true;
    overlapped.isolate_passes ^= true;
    let overlap = "Let passes overlap. That can be faster, and blurs their timings";
    let switches = [
        ("Blending", "B", settings.blending, Change::Blending.into()),
        ("Colours", "c", settings.colors, Change::Colors.into()),
        ("Axes", "x", settings.axes, Change::Axes.into()),
        ("Trim", "Draw outlines, not whole quads", settings.trim, Change::Settings(retrimmed).into()),
        ("Overlap", overlap, !settings.isolate_passes, Change::Settings(overlapped).into()),
        ("Vsync", "Wait for the display's refresh", vsync, Action::Vsync),
    ];
    buttons(ui, actions, switches);

    theme::section(ui, "Program");
    let program = [
        ("Recompile shaders", "v", false, Change::Shaders.into()),
        ("Screenshot", "F12", false, Action::Screenshot),
        ("Print timings", "i", false, Action::PrintTimings),
        ("Hide overlay", "F2, which also brings it back", false, Action::Overlay),
        ("Quit", "q", false, Action::Quit),
    ];
    buttons(ui, actions, program);
}

fn scene(ui: &mut Ui, viewer: &Viewer, actions: &mut Vec<Action>) {
    let effect = viewer.show.effect();
    let scenes: Vec<_> = viewer.documents.iter().map(|document| document.scene.label()).collect();
    let chosen = choice(ui, ["scene", "Tab"], &scenes, &scenes[viewer.current]);
    actions.extend(chosen.map(|index| Change::OpenScene(index).into()));
    if let Some(look) = edit::look(effect) {
        let looks = edit::looks(effect);
        actions.extend(choice(ui, ["look", "t"], &looks, &look).map(|index| Edit::Look(looks[index].clone()).into()));
    }

    let mut edits = Vec::new();
    let mut particles = effect.population();
    let count = Slider::new(&mut particles, 1..=1 << 22).logarithmic(true).clamping(SliderClamping::Never);
    let count = count.custom_formatter(|count, _| units::count(count as u64));
    if row(ui, ["particles", "j, u"], count.custom_parser(|text| Some(units::parse_count(text).ok()? as f64))) {
        edits.push(Edit::Population(particles.max(1)));
    }
    if let Some(life) = edit::longest_life(effect) {
        edits.extend(factor(ui, ["life", "l, k"], life, 0.1..=60.0, " s").map(Edit::ScaleLife));
    }
    if let Some(&(_, pull)) = edit::gravities(effect).first().filter(|(_, pull)| *pull != DVec3::ZERO) {
        edits.extend(factor(ui, ["gravity", "b, h"], pull.length(), 0.05..=50.0, "").map(Edit::ScaleGravity));
        edits.extend(direction(ui, pull).map(Edit::TurnGravity));
    }
    if let Some(dome) = Dome::of(effect) {
        let names = [["dome x", "Right, Left"], ["dome y", "Down, Up"], ["dome z", "PageUp, PageDown"]];
        for (axis, name) in names.into_iter().enumerate() {
            edits.extend(factor(ui, name, dome.radii[axis], 0.2..=10.0, " m").map(|by| Edit::ScaleDome(axis, by)));
        }
    }
    label(ui, ["well", "right drag"]);
    ui.horizontal(|ui| {
        ui.spacing_mut().interact_size.x = 49.0;
        let mut well = edit::well(effect).to_array();
        let moved = well.each_mut().map(|place| ui.add(DragValue::new(place).speed(0.01).fixed_decimals(2)).changed());
        edits.extend(moved.contains(&true).then(|| Edit::PlaceWell(well.into())));
        edits.extend(
            ui.button("0").on_hover_text("Back to the origin").clicked().then_some(Edit::PlaceWell(DVec3::ZERO)),
        );
    });
    ui.end_row();
    actions.extend(edits.into_iter().map(Action::from));
}

/// Gravity's direction, as a tilt from straight down and the heading that it tilts toward. It answers with the turn
/// that takes `pull` to where they have been moved.
fn direction(ui: &mut Ui, pull: DVec3) -> Option<DQuat> {
    // Straight down has no heading, so the slider's own is remembered.
    let id = ui.scope_id().with("heading");
    let level = pull.x.hypot(pull.z);
    let remembered = ui.data(|data| data.get_temp(id)).unwrap_or(0.0);
    let heading = if level > 0.0 { pull.z.atan2(pull.x).to_degrees() } else { remembered };
    let tilt = level.atan2(-pull.y).to_degrees();
    let new_tilt = angle(ui, ["tilt", "Gravity's angle from straight down"], tilt, 0.0..=180.0);
    let new_heading = angle(ui, ["heading", "Which way gravity tilts, from X toward Z"], heading, -180.0..=180.0);
    ui.data_mut(|data| data.insert_temp(id, new_heading.unwrap_or(heading)));
    let moved = [new_tilt.unwrap_or(tilt), new_heading.unwrap_or(heading)];
    new_tilt.or(new_heading).map(|_| turn_between([tilt, heading], moved))
}

/// Each is a tilt and a heading, in degrees.
fn turn_between(from: [f64; 2], to: [f64; 2]) -> DQuat {
    let from_straight_down = |[tilt, heading]: [f64; 2]| {
        DQuat::from_rotation_y(-heading.to_radians()) * DQuat::from_rotation_z(tilt.to_radians())
    };
    from_straight_down(to) * from_straight_down(from).inverse()
}

fn view(ui: &mut Ui, viewer: &Viewer, actions: &mut Vec<Action>) {
    let view = viewer.camera;
    let zoom = factor(ui, ["distance", "+, -, wheel"], camera::distance(view).into(), 0.5..=200.0, " m");
    actions.extend(zoom.map(|factor| Change::Zoom(factor as f32).into()));
    for (name, axis, limit) in [("around", Vec2::X, 180.0), ("above", Vec2::Y, 89.0)] {
        let now = f64::from(camera::angles(view).dot(axis).to_degrees());
        let turn = angle(ui, [name, "left drag"], now, -limit..=limit).map(|new| (new - now).to_radians() as f32);
        actions.extend(turn.map(|turn| Change::Orbit(camera::motion_for(axis * turn)).into()));
    }
    let names = ["perspective", "orthographic"];
    let current = usize::from(view.projection == Projection::Orthographic);
    let chosen = choice(ui, ["projection", "p"], &names, &names[current]);
    actions.extend(chosen.filter(|&index| index != current).map(|_| Change::Projection.into()));
}

fn drawing(ui: &mut Ui, viewer: &Viewer, actions: &mut Vec<Action>) {
    fn pick<T: Copy + Display + PartialEq>(ui: &mut Ui, name: [&str; 2], options: &[T], value: &mut T) {
        *value = choice(ui, name, options, value).map_or(*value, |index| options[index]);
    }
    let mut settings = viewer.show.settings();
    pick(ui, ["path", "d"], &device::draw_paths(viewer.gpu.info()).collect::<Vec<_>>(), &mut settings.draw);
    pick(ui, ["shading", "g for wireframe"], Shading::ALL, &mut settings.shading);
    pick(
        ui,
        ["samples", "Multisampling, which smooths edges"],
        &viewer.gpu.info().sample_counts,
        &mut settings.samples,
    );
    pick(ui, ["simulate on", "Changing this restarts the effect"], Simulation::ALL, &mut settings.simulation);
    pick(ui, ["barriers", "Precise masks, or catch-all ones"], Barriers::ALL, &mut settings.barriers);
    let mut queues = if settings.queues == QueueCount::Two { 2 } else { 1 };
    count(ui, ["queues", "Two take the next step while the last is drawn"], 2, &mut queues);
    settings.queues = if queues == 2 { QueueCount::Two } else { QueueCount::One };
    let hint = "Frames that may be unfinished at once. More keep the GPU busy, and add latency";
    count(ui, ["in flight", hint], Settings::MOST_FRAMES_IN_FLIGHT, &mut settings.frames_in_flight);
    actions.extend((settings != viewer.show.settings()).then(|| Change::Settings(settings).into()));
}

fn grid(ui: &mut Ui, id: &str, rows: impl FnOnce(&mut Ui)) {
    Grid::new(id).num_columns(2).min_col_width(72.0).spacing([4.0, 3.0]).show(ui, rows);
}

/// Each button has a name, a hint, whether it is lit, and its action.
fn buttons<const N: usize>(ui: &mut Ui, actions: &mut Vec<Action>, buttons: [(&str, &str, bool, Action); N]) {
    ui.horizontal_wrapped(|ui| {
        for (name, hint, on, action) in buttons {
            actions.extend(theme::toggle(ui, on, name).on_hover_text(hint).clicked().then_some(action));
        }
    });
}

fn label(ui: &mut Ui, [name, hint]: [&str; 2]) {
    ui.label(name).on_hover_text(hint);
}

fn row(ui: &mut Ui, name: [&str; 2], slider: Slider) -> bool {
    label(ui, name);
    let changed = ui.add(slider.update_while_editing(false)).changed();
    ui.end_row();
    changed
}

/// A logarithmic slider that answers with the factor by which it was moved.
fn factor(ui: &mut Ui, name: [&str; 2], now: f64, range: RangeInclusive<f64>, unit: &str) -> Option<f64> {
    let mut value = now;
    let slider = Slider::new(&mut value, range).logarithmic(true).clamping(SliderClamping::Edits);
    row(ui, name, slider.max_decimals(2).suffix(unit)).then(|| value / now)
}

fn angle(ui: &mut Ui, name: [&str; 2], mut degrees: f64, range: RangeInclusive<f64>) -> Option<f64> {
    let slider = Slider::new(&mut degrees, range).clamping(SliderClamping::Edits);
    row(ui, name, slider.fixed_decimals(0).suffix("°")).then_some(degrees)
}

/// A button for each number from 1 to `most`.
fn count(ui: &mut Ui, name: [&str; 2], most: u32, value: &mut u32) {
    label(ui, name);
    ui.horizontal(|ui| {
        for number in 1..=most {
            if theme::toggle(ui, *value == number, &format!("  {number}  ")).clicked() {
                *value = number;
            }
        }
    });
    ui.end_row();
}

/// A drop-down list that answers with the index that was picked.
fn choice<T: Display + PartialEq>(ui: &mut Ui, name: [&str; 2], options: &[T], current: &T) -> Option<usize> {
    label(ui, name);
    let list = ComboBox::from_id_salt(name[0]).width(180.0).truncate().selected_text(current.to_string());
    let picked = list.show_ui(ui, |ui| {
        let clicks: Vec<_> =
            options.iter().map(|it| ui.selectable_label(it == current, it.to_string()).clicked()).collect();
        clicks.iter().position(|&clicked| clicked)
    });
    ui.end_row();
    picked.inner.flatten()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tilt_turns_each_gravity_by_the_same_angle() {
        let emitter = |y| format!("[[emitter]]\nmodifier = [{{ kind = 'gravity', acceleration = [0, {y}, 0] }}]\n");
        let mut effect = lutin::Effect::parse(&format!("format = 1\n{}{}", emitter(5), emitter(-10))).unwrap();
        let view = effect.camera();
        Edit::TurnGravity(turn_between([180.0, 90.0], [170.0, 90.0])).apply(&mut effect, view).unwrap();
        let (sine, cosine) = 10_f64.to_radians().sin_cos();
        for ((_, pull), strength) in edit::gravities(&effect).into_iter().zip([5.0, -10.0]) {
            assert!(pull.abs_diff_eq(strength * DVec3::new(0.0, cosine, sine), 1e-4), "{pull}");
        }
    }
}
