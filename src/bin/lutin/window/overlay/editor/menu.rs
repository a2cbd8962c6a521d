//! The menus of keys and kinds to add.

use egui::{
    Button, Frame, Key, Label, Margin, Popup, PopupCloseBehavior, RectAlign, Response, RichText, ScrollArea, Sense,
    TextEdit, Ui, UiBuilder,
};

use crate::palette::{AMBER, MUTED, RULE, TEXT};
use crate::window::overlay::theme::{self, FIGURES};

const WIDTH: f32 = 290.0;
const MOST_HEIGHT: f32 = 330.0;

pub struct Offer<'a> {
    pub name: &'a str,
    pub help: &'a str,
    /// As it would be written, or empty.
    pub default: String,
}

/// A list that `button` opens, and that typing narrows. Returns the index of the offer that was taken.
pub fn pick<'a>(button: &Response, offers: impl FnOnce() -> Vec<Offer<'a>>) -> Option<usize> {
    with_typing(button, "Search", |ui, typed, is_entered| {
        let (offers, typed) = (offers(), typed.trim().to_lowercase().replace(' ', "_"));
        let by_help = |offer: &Offer| offer.help.to_lowercase().replace(' ', "_").contains(&typed);
        let mut found: Vec<_> =
            offers.iter().enumerate().filter(|(_, it)| it.name.contains(&typed) || by_help(it)).collect();
        found.sort_by_key(|(_, offer)| {
            (offer.name != typed, !offer.name.starts_with(&typed), !offer.name.contains(&typed))
        });
        let mut picked = found.first().filter(|_| is_entered).map(|&(index, _)| index);
        if found.is_empty() {
            ui.label(theme::small("Nothing matches.", MUTED));
        }
        let height = MOST_HEIGHT.min(ui.ctx().content_rect().height() / 2.0);
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (index, offer) in found {
                picked = if item(ui, offer).clicked() { Some(index) } else { picked };
            }
        });
        picked
    })
}

/// A field that `button` opens. Returns the name that was entered, in lower case.
pub fn ask_name(button: &Response) -> Option<String> {
    with_typing(button, "A name", |ui, typed, is_entered| {
        let name = typed.trim().to_lowercase().replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        let is_added = ui.add_enabled(!name.is_empty(), Button::new("Add")).clicked();
        (!name.is_empty() && (is_entered || is_added)).then_some(name)
    })
}

/// `contents` gets the text in the field and whether Enter was pressed. The menu closes when it gives an answer.
fn with_typing<T>(button: &Response, hint: &str, contents: impl FnOnce(&mut Ui, &str, bool) -> Option<T>) -> Option<T> {
    let popup = Popup::from_toggle_button_response(button).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let popup = popup.align(RectAlign::BOTTOM_END).align_alternatives(&[RectAlign::TOP_END]).gap(2.0);
    let shown = popup.width(WIDTH).frame(theme::popup(&button.ctx.global_style())).show(|ui| {
        ui.set_width(WIDTH);
        let id = button.id.with("typed");
        let mut typed: String = ui.data(|data| data.get_temp(id)).filter(|_| !button.clicked()).unwrap_or_default();
        ui.add(TextEdit::singleline(&mut typed).id(id).hint_text(hint.to_owned()).desired_width(WIDTH)).request_focus();
        let answer = contents(ui, &typed, ui.input(|input| input.key_pressed(Key::Enter)));
        ui.data_mut(|data| data.insert_temp(id, typed));
        answer.inspect(|_| ui.close())
    });
    shown?.inner
}

fn item(ui: &mut Ui, offer: &Offer) -> Response {
    let shown = ui.scope_builder(UiBuilder::new().id_salt(offer.name).sense(Sense::click()), |ui| {
        let frame = Frame::new().corner_radius(4).inner_margin(Margin::symmetric(6, 3));
        if ui.response().hovered() { frame.fill(RULE.into()) } else { frame }.show(ui, |ui| {
            ui.take_available_width();
            ui.horizontal(|ui| {
                ui.colored_label(TEXT, offer.name.replace('_', " "));
                if !offer.default.is_empty() {
                    let default = RichText::new(format!("= {}", offer.default)).font(FIGURES).color(AMBER);
                    ui.add(Label::new(default).truncate());
                }
            });
            ui.add(Label::new(theme::small(offer.help, MUTED)).wrap());
        });
    });
    shown.response
}
