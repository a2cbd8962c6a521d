//! The timeline's buttons, its time and its length.

use egui::{Align, Button, ComboBox, DragValue, Layout, Rect, Shape, Stroke, Ui, vec2};

use crate::palette::{AMBER, MUTED, TEXT};
use crate::window::action::{Action, Change};
use crate::window::overlay::theme;
use crate::window::timeline::{Command, LONGEST, SPEEDS, Step};
use crate::window::viewer::Viewer;

/// One part of a button's icon, at a distance from its middle.
#[derive(Clone, Copy)]
enum Figure {
    Bar(f32),
    /// From its base to its tip.
    Triangle(f32, f32),
}

pub fn show(ui: &mut Ui, viewer: &Viewer, actions: &mut Vec<Action>) {
    let mut commands = Vec::new();
    ui.horizontal(|ui| {
        buttons(ui, viewer, &mut commands);
        ui.add_space(4.0);
        times(ui, viewer, &mut commands);
        ui.add_space(4.0);
        let hint = "L. Drag the handles above the ruler to loop a part.";
        let looping = theme::toggle(ui, viewer.timeline.loops(), "Loop").on_hover_text(hint);
        commands.extend(looping.clicked().then_some(Command::Loop));
        speed(ui, viewer.timeline.speed, &mut commands);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let save = ui.button("Save view").on_hover_text("C. Makes this view the effect's camera.");
            actions.extend(save.clicked().then(|| Change::SaveView.into()));
            ui.add_space(4.0);
            status(ui, viewer);
        });
    });
    actions.extend(commands.into_iter().map(Action::from));
}

fn buttons(ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
    use Figure::{Bar, Triangle};
    let play: &[_] = if viewer.timeline.is_paused { &[Triangle(-3.5, 5.5)] } else { &[Bar(-2.5), Bar(2.5)] };
    let buttons: [(&[_], _, _); 5] = [
        (&[Bar(-6.0), Triangle(0.5, -5.0), Triangle(6.0, 0.5)], "To the start: Home or r", Command::Restart),
        (&[Triangle(1.0, -5.0), Bar(4.0)], "One step back: comma", Command::StepBack),
        (play, "Play or pause: space", Command::Pause),
        (&[Bar(-4.0), Triangle(-1.0, 5.0)], "One step on: full stop", Command::StepForward),
        (&[Triangle(-6.0, -0.5), Triangle(-0.5, 5.0), Bar(6.0)], "To the end: End", Command::ToEnd),
    ];
    ui.spacing_mut().item_spacing.x = 2.0;
    for (figures, hint, command) in buttons {
        let response = ui.add(Button::new("").min_size(vec2(26.0, 20.0))).on_hover_text(hint);
        let at = |x, y| response.rect.center() + vec2(x, y);
        for &figure in figures {
            ui.painter().add(match figure {
                Bar(x) => Shape::rect_filled(Rect::from_center_size(at(x, 0.0), vec2(2.0, 10.0)), 0, TEXT),
                Triangle(base, tip) => {
                    // The corners must go clockwise.
                    let side = 5.0_f32.copysign(tip - base);
                    Shape::convex_polygon(vec![at(base, -side), at(tip, 0.0), at(base, side)], TEXT, Stroke::NONE)
                }
            });
        }
        commands.extend(response.clicked().then_some(command));
    }
    ui.spacing_mut().item_spacing.x = 4.0;
}

fn times(ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
    let (rate, now) = (viewer.show.settings().step_rate, viewer.timeline.time(&viewer.show));
    let mut field = |ui: &mut Ui, value: f64, decimals, hint: &str, command: fn(f64) -> Command| {
        let mut edited = value;
        let field = DragValue::new(&mut edited).range(0.0..=LONGEST).clamp_existing_to_range(false).speed(0.01);
        let field = field.fixed_decimals(decimals).suffix(" s").update_while_editing(false);
        let response = ui.add_sized([68.0, 20.0], field).on_hover_text(hint);
        // A typed time is kept exactly.
        let edited = if response.dragged() { Step::nearest(edited, rate).time(rate) } else { edited };
        commands.extend(response.changed().then(|| command(edited)));
    };
    field(ui, now, 3, "The moment that is shown. Click to type one.", Command::Seek);
    ui.colored_label(MUTED, "of");
    field(ui, viewer.timeline.length(), 2, "The length of the timeline", Command::Length);
}

fn speed(ui: &mut Ui, current: f64, commands: &mut Vec<Command>) {
    let list = ComboBox::from_id_salt("speed").width(62.0).selected_text(format!("{current}×"));
    let shown = list.show_ui(ui, |ui| {
        let picked = SPEEDS.into_iter().filter(|&it| ui.selectable_label(it == current, format!("{it}×")).clicked());
        commands.extend(picked.map(Command::Speed));
    });
    shown.response.on_hover_text("Speed: [ and ]");
}

/// The step that is shown, or why the picture is not that of a run from the start. It gives way in a narrow panel.
fn status(ui: &mut Ui, viewer: &Viewer) {
    const WIDTH: f32 = 76.0;
    let (timeline, now) = (&viewer.timeline, viewer.show.world.now());
    let (text, color, hint) = if timeline.is_seeking() {
        let percent = 100.0 * (now / timeline.time(&viewer.show).max(1e-9)).min(1.0);
        (format!("seeking {percent:.0}%"), AMBER, "Simulating up to the playhead".into())
    } else if timeline.is_live() {
        let hint = "The effect was changed as it ran, so a run from the start may differ. Any seek shows that run.";
        ("live".into(), AMBER, hint.into())
    } else {
        let step = Step::at_or_before(now, viewer.show.settings().step_rate);
        // With fewer digits, `render` would end on a shorter step.
        let hint =
            format!("Paused here, it shows the particles of lutin render --time {}", (now * 1e11).round() / 1e11);
        (format!("step {}", step.0), MUTED, hint)
    };
    if ui.available_width() >= WIDTH {
        ui.label(theme::small(text, color)).on_hover_text(hint);
    }
}
