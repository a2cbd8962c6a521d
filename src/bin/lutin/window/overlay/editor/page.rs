//! The editor's buttons, and the values that it shows.

use egui::{Align, Button, Label, Layout, ScrollArea, Ui};
use lutin::{Effect, Parameter, Value};

use super::folds::Folds;
use super::tree::Tree;
use crate::palette::AMBER;
use crate::scene::Origin;
use crate::window::action::{Action, Change};
use crate::window::editing::document::{Direction, Document};
use crate::window::editing::{names, starting::Starting};
use crate::window::overlay::theme;

#[derive(Default)]
pub struct Editor {
    /// The effect that `folds` is for.
    name: String,
    pub(super) folds: Folds,
    parsed: Option<Parsed>,
}

/// What is known of one text, kept so that it is not parsed in every frame.
struct Parsed {
    text: String,
    written: Value,
    parameters: Vec<Parameter>,
}

impl Editor {
    /// Scrolls if it is taller than `height`.
    pub fn show(&mut self, ui: &mut Ui, height: f32, effect: &Effect, document: &Document, actions: &mut Vec<Action>) {
        if self.name != effect.name() {
            (self.name, self.folds) = (effect.name().into(), Folds::default());
        }
        self.parsed.take_if(|parsed| parsed.text != effect.source());
        let parse =
            || Parsed { text: effect.source().into(), written: effect.written(), parameters: effect.parameters() };
        let Parsed { written, parameters, .. } = self.parsed.get_or_insert_with(parse);
        let file = document.draft().map_or(&*written, |draft| &draft.written);

        let top = ui.cursor().top();
        title(ui, document);
        let pressed = buttons(ui, document);
        ui.add_space(2.0);
        let height = (height - (ui.cursor().top() - top)).max(1.0);
        let problem = document.draft().map_or("", |draft| &draft.problem);
        let mut tree = Tree { starting: Starting { file, effect }, folds: &mut self.folds, parameters, problem };
        let mut edited = file.clone();
        let area = ScrollArea::vertical().id_salt(effect.name()).max_height(height);
        area.min_scrolled_height(height).show(ui, |ui| tree.show(ui, &mut edited));

        // A click on Save also ends any typing, and what was typed must be saved too.
        if edited != *file {
            names::follow(file, &mut edited);
            actions.push(Change::Rewrite(edited).into());
        }
        actions.extend(pressed.map(Action::from));
    }
}

fn title(ui: &mut Ui, document: &Document) {
    ui.horizontal(|ui| {
        theme::heading(ui, "Effect");
        ui.add_space(4.0);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if document.is_unsaved() {
                ui.label(theme::small("unsaved", AMBER));
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(document.scene.label()).truncate());
            });
        });
    });
}

fn buttons(ui: &mut Ui, document: &Document) -> Option<Change> {
    let save = if matches!(document.scene.origin, Origin::File(_)) { "Save" } else { "Save a copy" };
    let buttons = [
        ("Undo", "Ctrl+Z", document.can_go(Direction::Undo), Change::Go(Direction::Undo)),
        ("Redo", "Ctrl+Shift+Z or Ctrl+Y", document.can_go(Direction::Redo), Change::Go(Direction::Redo)),
        (save, "Ctrl+S. Your comments are kept.", true, Change::Save),
        ("Revert", "Loads the effect again. This can be undone.", true, Change::Revert),
    ];
    let mut pressed = None;
    ui.horizontal(|ui| {
        for (name, hint, is_enabled, change) in buttons {
            if ui.add_enabled(is_enabled, Button::new(name)).on_hover_text(hint).clicked() {
                pressed = Some(change);
            }
        }
    });
    pressed
}
