//! The card on which the user writes the four masks of a barrier that they have taken out, and reads the verdict.

use egui::{Grid, RichText, ScrollArea, Ui};
use lutin::sync::{self, Barrier, Grade, Mask, Review};

use super::theme::{self, FIGURES};
use crate::palette::{AMBER, GREEN, MUTED, RED, TEXT};
use crate::sync::review;
use crate::window::action::{Action, Change};
use crate::window::viewer::Viewer;

/// One mistake can cause many hazards.
const MOST_FINDINGS: usize = 2;

#[derive(Default)]
pub struct BarrierCard {
    /// The names in each mask.
    masks: [Vec<String>; 4],
}

impl BarrierCard {
    pub fn show(&mut self, ui: &mut Ui, viewer: &Viewer, actions: &mut Vec<Action>) {
        let Some((barrier, review)) = viewer.changed_barrier() else { return };
        if viewer.show.world.fault_model().is_some_and(|model| model.changes() == [sync::Change::dropping(&barrier.id)])
        {
            self.masks = Default::default();
        }
        if theme::closable_heading(ui, "Write this barrier") {
            actions.push(Change::Fault(Vec::new()).into());
        }
        ui.label(RichText::new(&barrier.id).font(FIGURES).color(AMBER));
        let before = self.masks.clone();
        if ui.button("As planned").on_hover_text("Fill in Lutin's own masks").clicked() {
            self.masks = planned(barrier);
        }
        Grid::new("masks").num_columns(2).show(ui, |ui| {
            for (mask, names) in Mask::ALL.into_iter().zip(&mut self.masks) {
                ui.label(RichText::new(mask.to_string()).font(FIGURES).color(MUTED));
                menu(ui, mask, names);
                ui.end_row();
            }
        });
        ui.label(theme::small(barrier.why(), MUTED));
        if self.masks != before {
            let change =
                |(mask, names): (Mask, &Vec<String>)| format!("{}:{mask}={}", barrier.id, names.join(",")).parse().ok();
            actions.push(Change::Fault(Mask::ALL.into_iter().zip(&self.masks).filter_map(change).collect()).into());
        }
        verdict(ui, review);
    }
}

fn planned(barrier: &Barrier) -> [Vec<String>; 4] {
    let (source, destination) = (barrier.source(), barrier.destination());
    let names = |mask: String| mask.split(" | ").filter(|&name| name != "NONE").map(String::from).collect();
    [source.stages, source.access, destination.stages, destination.access].map(names)
}

/// A click on a name adds it to the mask, or takes it out.
fn menu(ui: &mut Ui, mask: Mask, names: &mut Vec<String>) {
    let text = if names.is_empty() { "NONE".into() } else { names.join("\n") };
    ui.menu_button(RichText::new(text).font(FIGURES), |ui| {
        ScrollArea::vertical().max_height(400.0).show(ui, |ui| {
            for choice in mask.choices() {
                let known = names.iter().position(|name| *name == choice);
                if ui.selectable_label(known.is_some(), RichText::new(&choice).font(FIGURES)).clicked() {
                    match known {
                        Some(index) => drop(names.remove(index)),
                        None => names.push(choice),
                    }
                }
            }
        });
    });
}

fn verdict(ui: &mut Ui, review: &Review) {
    let color = match review.grade {
        Grade::Exact => GREEN,
        Grade::Wider => AMBER,
        _ => RED,
    };
    ui.colored_label(color, review::verdict(review));
    for finding in review.findings.iter().take(MOST_FINDINGS) {
        ui.label(theme::small(&finding.summary, color));
        finding.narrower.iter().for_each(|mask| drop(ui.label(RichText::new(review::assignment(mask)).font(FIGURES))));
        finding.explanation.iter().for_each(|paragraph| drop(ui.label(theme::small(paragraph, TEXT))));
    }
}
