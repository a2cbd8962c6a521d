//! The overlay's look. It is flat and opaque, with no shadows, because a software driver pays for every fragment.

use egui::{
    Button, Color32, Context, FontId, Frame, Response, RichText, Shadow, Sides, Stroke, Style, TextStyle, Theme, Ui,
    vec2,
};

use crate::palette::{BACKGROUND, BLUE, MUTED, PANEL, RULE, Rgb, TEXT};

pub const BODY: FontId = FontId::proportional(13.0);
pub const SMALL: FontId = FontId::proportional(11.0);
pub const FIGURES: FontId = FontId::monospace(11.0);

pub fn install(ctx: &Context) {
    ctx.set_theme(Theme::Dark);
    ctx.global_style_mut(|style| {
        let fonts = [(TextStyle::Body, BODY), (TextStyle::Button, BODY), (TextStyle::Small, SMALL)];
        style.text_styles.extend(fonts.into_iter().chain([(TextStyle::Monospace, FIGURES)]));
        style.drag_value_text_style = TextStyle::Monospace;
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.1;
        style.spacing.item_spacing = vec2(4.0, 4.0);
        style.spacing.button_padding = vec2(6.0, 2.0);
        style.spacing.slider_width = 124.0;
        style.spacing.slider_rail_height = 4.0;
        style.spacing.interact_size.x = 52.0;
        style.spacing.tooltip_width = 460.0;
        // A scroll bar goes in its panel's padding, clear of the figures.
        style.spacing.scroll.bar_width = 6.0;
        style.spacing.scroll.bar_outer_margin = -8.0;

        let visuals = &mut style.visuals;
        (visuals.window_shadow, visuals.popup_shadow) = (Shadow::NONE, Shadow::NONE);
        (visuals.window_fill, visuals.window_stroke) = (BACKGROUND.into(), Stroke::new(1.0, RULE));
        visuals.extreme_bg_color = BACKGROUND.into();
        visuals.weak_text_color = Some(MUTED.into());
        visuals.slider_trailing_fill = true;
        visuals.handle_shape = egui::style::HandleShape::Rect { aspect_ratio: 0.4 };
        visuals.selection.bg_fill = Color32::from(PANEL).lerp_to_gamma(BLUE.into(), 0.5);
        visuals.selection.stroke.color = Color32::WHITE;
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.bg_stroke.color = RULE.into();
        widgets.noninteractive.fg_stroke.color = TEXT.into();
        let states = [&mut widgets.inactive, &mut widgets.open, &mut widgets.hovered, &mut widgets.active];
        for (state, lift) in states.into_iter().zip([0.0, 0.1, 0.15, 0.3]) {
            let fill = Color32::from(RULE).lerp_to_gamma(MUTED.into(), lift);
            (state.bg_fill, state.weak_bg_fill, state.fg_stroke.color) = (fill, fill, TEXT.into());
            state.corner_radius = 4.into();
        }
    });
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text.to_uppercase()).font(SMALL).extra_letter_spacing(1.0).color(MUTED));
}

/// Returns whether its button was clicked.
pub fn closable_heading(ui: &mut Ui, text: &str) -> bool {
    Sides::new().show(ui, |ui| heading(ui, text), |ui| ui.small_button("Close").clicked()).1
}

/// A heading with room above it.
pub fn section(ui: &mut Ui, text: &str) {
    ui.add_space(6.0);
    heading(ui, text);
}

pub fn small(text: impl Into<String>, color: Rgb) -> RichText {
    RichText::new(text).font(SMALL).color(color)
}

/// A button that stays lit while `on`.
pub fn toggle(ui: &mut Ui, on: bool, text: &str) -> Response {
    ui.add(Button::new(text).selected(on))
}

/// For a menu that lies over a panel, from which it must stand out.
pub fn popup(style: &Style) -> Frame {
    Frame::popup(style).stroke((1.0, Color32::from(RULE).lerp_to_gamma(MUTED.into(), 0.5)))
}
