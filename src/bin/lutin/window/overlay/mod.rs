//! The overlay's layout. Panels only read the viewer; what the user asks for comes back as actions.

mod barrier_card;
mod barrier_strip;
mod controls;
mod curves;
mod editor;
mod frame_times;
mod pass_table;
mod profile_page;
mod queue_lanes;
mod rows;
mod shapes;
mod theme;
mod timeline;
mod timings;

use std::time::Duration;

use egui::{
    Align2, Area, Context, Frame, Grid, Id, Label, Margin, Order, Rect, RichText, ScrollArea, StrokeKind, Ui, Vec2,
    vec2,
};

use lutin::sync::FaultModel;

use super::action::{Action, Change};
use super::framing::Framing;
use super::input;
use super::profiler::Depth;
use super::viewer::Viewer;
use crate::palette::{AMBER, BLUE, MUTED, PANEL, RED, RULE, TEXT};
use crate::{sync::text, units};
use barrier_card::BarrierCard;
use barrier_strip::BarrierStrip;
use editor::Editor;
use frame_times::FrameTimes;
use pass_table::PassTable;
pub use theme::install as install_theme;

const GAP: f32 = 8.0;
const PADDING: f32 = 11.0;
const LEFT_WIDTH: f32 = 276.0;
const RIGHT_WIDTH: f32 = 264.0;
const EDITOR_WIDTH: f32 = 324.0;
/// With less room than this beside a page, the timeline goes below it.
const LEAST_TIMELINE_WIDTH: f32 = 560.0;

#[derive(Clone, Copy, PartialEq)]
enum Page {
    Controls,
    Effect,
    Keys,
    Profile,
}

impl Page {
    fn width(self) -> f32 {
        match self {
            Self::Controls | Self::Keys => RIGHT_WIDTH,
            Self::Effect => EDITOR_WIDTH,
            Self::Profile => LEFT_WIDTH,
        }
    }
}

pub struct Panels {
    pub visible: bool,
    pub vsync: bool,
    page: Option<Page>,
    has_timeline: bool,
    barriers: Option<BarrierStrip>,
    barrier: BarrierCard,
    editor: Editor,
    table: PassTable,
    frame_times: FrameTimes,
    shows_sweep: bool,
    /// What the panels left free when they were last shown, in physical pixels.
    free: Option<Rect>,
}

impl Panels {
    pub fn new(vsync: bool, shows_profile: bool) -> Self {
        Self {
            visible: true,
            vsync,
            page: shows_profile.then_some(Page::Profile),
            has_timeline: false,
            barriers: None,
            barrier: BarrierCard::default(),
            editor: Editor::default(),
            table: PassTable::default(),
            frame_times: FrameTimes::default(),
            shows_sweep: false,
            free: None,
        }
    }

    /// How finely frames must be timed for what the panels show.
    pub fn depth(&self) -> Depth {
        match self.visible {
            true if self.page == Some(Page::Profile) || self.table.has_open_pass() => Depth::Limits,
            true if self.barriers.is_some() => Depth::Nodes,
            _ => Depth::Passes,
        }
    }

    /// Where the effect goes in a window of this size.
    pub fn framing(&self, window: glam::Vec2) -> Framing {
        let within = |free: Rect| {
            let [min, max] = [free.min, free.max].map(|corner| glam::vec2(corner.x, corner.y));
            Framing::within(window, min, max)
        };
        self.free.filter(|_| self.visible).map_or(Framing::whole(window), within)
    }

    pub fn toggle_help(&mut self) {
        self.page = (!self.visible || self.page != Some(Page::Keys)).then_some(Page::Keys);
        self.visible = true;
    }

    pub fn shows_timeline(&self) -> bool {
        self.visible && self.has_timeline
    }

    pub fn toggle_timeline(&mut self) {
        (self.has_timeline, self.visible) = (!self.shows_timeline(), true);
    }

    pub fn show(&mut self, ctx: &Context, viewer: &Viewer, actions: &mut Vec<Action>) {
        let mut room = ctx.content_rect().shrink(GAP);
        if self.visible {
            if let Some(barriers) = &mut self.barriers {
                let width = room.width() - 2.0 * PADDING;
                let strip =
                    card(ctx, "barriers", room, Align2::LEFT_BOTTOM, width, |ui| barriers.show(ui, viewer, actions));
                room.max.y = strip.top() - GAP;
            }
            let mut page_room = room;
            if self.has_timeline {
                let beside = self.page_width(viewer).and_then(|width| width_beside(ctx, width));
                let (width, lower_half) = (beside.unwrap_or(room.width()), room.with_min_y(room.center().y));
                let show = |ui: &mut Ui, height| timeline::show(ui, height, viewer, actions);
                let shown = panel(ctx, "timeline", lower_half, Align2::LEFT_BOTTOM, width - 2.0 * PADDING, show);
                room.max.y = shown.top() - GAP;
                page_room = if beside.is_some() { page_room } else { room };
            }
            let left = card(ctx, "timings", room, Align2::LEFT_TOP, LEFT_WIDTH, |ui| {
                timings::title(ui, viewer);
                // Above the table, whose rows come and go, so that a button never slides from under the pointer.
                ui.horizontal(|ui| self.buttons(ui, viewer, actions));
                ui.horizontal(|ui| {
                    self.page_button(ui, Page::Profile, "Profile", "Each emitter's share, and what limits the frame");
                    self.table.pin_button(ui, viewer);
                    self.timeline_button(ui, viewer);
                });
                ui.add_space(3.0);
                timings::show(ui, viewer, &mut self.table);
                self.frame_times.show(ui, &viewer.recent_frames);
            });
            if viewer.changed_barrier().is_some() {
                let show = |ui: &mut Ui| self.barrier.show(ui, viewer, actions);
                room.max.x = card(ctx, "barrier", page_room, Align2::RIGHT_TOP, EDITOR_WIDTH, show).left() - GAP;
            } else if let Some(page) = self.page {
                room.max.x = self.page(ctx, page, page_room, viewer, actions).left() - GAP;
            }
            room.min.x = left.right() + GAP;
            room.min.x = self.side_cards(ctx, room, viewer);
            self.free = Some(room.expand(GAP) * ctx.pixels_per_point());
        }
        messages(ctx, room, viewer);
        drop_target(ctx);
        // What was typed or clicked is a step of its own. A drag is one step until its button is let go.
        if !actions.is_empty() && !ctx.input(|input| input.pointer.any_down()) {
            actions.push(Action::EndStep);
        }
    }

    /// The sweep and the picked frame, beside the timings. Returns the left edge of the room that they leave.
    fn side_cards(&mut self, ctx: &Context, mut room: Rect, viewer: &Viewer) -> f32 {
        let mut edge = room.left();
        self.shows_sweep |= viewer.sweep.current().is_some();
        if self.shows_sweep {
            let shown = card(ctx, "sweep", room, Align2::LEFT_BOTTOM, LEFT_WIDTH, |ui| {
                let title = viewer.sweep.current().map(|count| format!("Sweeping {}", units::count(count)));
                self.shows_sweep = !theme::closable_heading(ui, title.as_deref().unwrap_or("Sweep, in ms"));
                curves::sweep(ui, &viewer.sweep);
            });
            (edge, room.max.y) = (shown.right() + GAP, shown.top() - GAP);
        }
        if self.frame_times.has_picked() {
            let shown =
                card(ctx, "picked", room, Align2::LEFT_BOTTOM, LEFT_WIDTH, |ui| self.frame_times.show_picked(ui));
            edge = shown.right() + GAP;
        }
        edge
    }

    /// Of whatever is at the right.
    fn page_width(&self, viewer: &Viewer) -> Option<f32> {
        viewer.changed_barrier().map(|_| EDITOR_WIDTH).or(self.page.map(Page::width))
    }

    fn page(&mut self, ctx: &Context, page: Page, room: Rect, viewer: &Viewer, actions: &mut Vec<Action>) -> Rect {
        let (corner, width) = (Align2::RIGHT_TOP, page.width());
        match page {
            Page::Keys => card(ctx, "page", room, corner, width, keys),
            Page::Profile => card(ctx, "profile", room, corner, width, |ui| profile_page::show(ui, viewer)),
            Page::Controls => {
                card(ctx, "page", room, corner, width, |ui| controls::show(ui, viewer, self.vsync, actions))
            }
            Page::Effect => panel(ctx, "editor", room, corner, width, |ui, height| {
                self.editor.show(ui, height, viewer.effect(), viewer.document(), actions);
            }),
        }
    }

    fn page_button(&mut self, ui: &mut Ui, page: Page, name: &str, hint: &str) {
        if theme::toggle(ui, self.page == Some(page), name).on_hover_text(hint).clicked() {
            self.page = (self.page != Some(page)).then_some(page);
            // The timeline comes with the editor, where there is room for both.
            self.has_timeline |= self.page == Some(Page::Effect) && width_beside(ui.ctx(), page.width()).is_some();
        }
    }

    fn timeline_button(&mut self, ui: &mut Ui, viewer: &Viewer) {
        let hint = "F3. Scrub, loop, solo and mute";
        self.has_timeline ^= theme::toggle(ui, self.has_timeline, "Timeline").on_hover_text(hint).clicked();
        let hidden = viewer.timeline.mix.hidden_count();
        if hidden > 0 {
            ui.label(theme::small(format!("{} hidden", units::counted(hidden as u64, "emitter")), AMBER));
        }
    }

    fn buttons(&mut self, ui: &mut Ui, viewer: &Viewer, actions: &mut Vec<Action>) {
        let pages = [
            (Page::Controls, "Controls", "Everything that the keys do, and more"),
            (Page::Effect, "Effect", "Edit and save the effect"),
            (Page::Keys, "Keys", "F1"),
        ];
        pages.into_iter().for_each(|(page, name, hint)| self.page_button(ui, page, name, hint));
        let hint = "The frame's passes, and the barriers between them";
        if theme::toggle(ui, self.barriers.is_some(), "Barriers").on_hover_text(hint).clicked() {
            self.barriers = self.barriers.is_none().then(BarrierStrip::default);
            // That panel is the only place where a model can be stopped.
            actions.extend(viewer.show.world.fault_model().map(|_| Change::Fault(Vec::new()).into()));
        }
        let hint = "Measure every pass at rising counts; click again to stop";
        if theme::toggle(ui, viewer.sweep.current().is_some(), "Sweep").on_hover_text(hint).clicked() {
            actions.push(Change::Sweep.into());
        }
    }
}

/// The width that a page leaves for the timeline, if that is enough.
fn width_beside(ctx: &Context, page_width: f32) -> Option<f32> {
    let width = ctx.content_rect().width() - page_width - 2.0 * PADDING - 3.0 * GAP;
    (width >= LEAST_TIMELINE_WIDTH).then_some(width)
}

fn frame() -> Frame {
    Frame::new().fill(PANEL.into()).stroke((1.0, RULE)).corner_radius(8).inner_margin(PADDING - 1.0)
}

/// A panel in a corner of `room`. `fill` is told the greatest height that fits.
fn panel(ctx: &Context, name: &str, room: Rect, corner: Align2, width: f32, fill: impl FnOnce(&mut Ui, f32)) -> Rect {
    let area = Area::new(Id::unique(name)).pivot(corner).fixed_pos(corner.pos_in_rect(&room)).fade_in(false);
    let shown = area.constrain(false).show(ctx, |ui| {
        frame().show(ui, |ui| {
            ui.set_width(width.max(1.0));
            fill(ui, (room.height() - 2.0 * PADDING).max(1.0));
        })
    });
    shown.response.rect
}

/// A panel that scrolls if it does not fit.
fn card(ctx: &Context, name: &str, room: Rect, corner: Align2, width: f32, fill: impl FnOnce(&mut Ui)) -> Rect {
    panel(ctx, name, room, corner, width, |ui, height| {
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, fill);
    })
}

/// Says what letting go will do, while a file is held over the window.
fn drop_target(ctx: &Context) {
    let Some(path) = ctx.input(|input| input.raw.hovered_files.last()?.path.clone()) else { return };
    let window = ctx.content_rect();
    let area = Area::new(Id::unique("drop")).order(Order::Foreground).interactable(false).fade_in(false);
    area.pivot(Align2::CENTER_CENTER).fixed_pos(window.center()).show(ctx, |ui| {
        ctx.layer_painter(ui.layer_id()).rect_stroke(window, 0, (3.0, BLUE), StrokeKind::Inside);
        let text = format!("Drop to open {}", path.file_name().unwrap_or_default().display());
        let label = Label::new(RichText::new(text).size(17.0)).extend();
        frame().stroke((1.0, BLUE)).inner_margin(18).show(ui, |ui| ui.add(label));
    });
}

fn keys(ui: &mut Ui) {
    theme::heading(ui, "Keys");
    Grid::new("keys").spacing(vec2(14.0, 4.0)).min_row_height(16.0).show(ui, |ui| {
        for &(keys, action) in input::HELP {
            ui.label(RichText::new(keys).monospace().color(AMBER));
            ui.label(action);
            ui.end_row();
        }
    });
}

/// Errors that last until they are mended, any fault that is acted out, and the latest notice. These show even when the
/// panels are hidden.
fn messages(ctx: &Context, room: Rect, viewer: &Viewer) {
    let errors = [("effect", &viewer.effect_error), ("shaders", &viewer.shader_error)];
    let notice = viewer.notice.as_ref();
    let notice =
        notice.filter(|notice| notice.since.elapsed() < Duration::from_secs(if notice.is_error { 6 } else { 2 }));
    let model = viewer.show.world.fault_model();
    let draft = viewer.document().draft();
    if notice.is_none() && model.is_none() && draft.is_none() && errors.iter().all(|(_, error)| error.is_none()) {
        return;
    }
    let area = Area::new(Id::unique("messages")).order(Order::Foreground).interactable(false).fade_in(false);
    let width = room.width().clamp(240.0, 720.0);
    area.fixed_pos(room.center_top() - Vec2::X * width / 2.0).show(ctx, |ui| {
        ui.set_width(width);
        for (what, error) in errors {
            let Some(error) = error else { continue };
            frame().stroke((1.0, RED)).show(ui, |ui| {
                ui.take_available_width();
                ui.colored_label(RED, format!("Still running the last good {what}"));
                ui.monospace(error.lines().take(12).collect::<Vec<_>>().join("\n"));
            });
        }
        if let Some(draft) = draft {
            frame().stroke((1.0, RED)).show(ui, |ui| {
                ui.take_available_width();
                ui.colored_label(RED, "Still running the last good effect");
                ui.monospace(&draft.problem);
                ui.label(theme::small("Mend it on the Effect page, or undo it with Ctrl+Z.", MUTED));
            });
        }
        if let Some(model) = model {
            frame().stroke((1.0, AMBER)).show(ui, |ui| {
                ui.take_available_width();
                ui.colored_label(AMBER, format!("A model of the frame {}", title(model)));
                ui.label(model.explanation());
                let hint = "Every barrier is really there, and copies stand in for the race. A race over contents that \
                            have not changed shows nothing. Click the mark again to stop.";
                ui.label(theme::small(if model.has_races() { hint } else { "Click the mark again to stop." }, MUTED));
            });
        }
        if let Some(notice) = notice {
            let color = if notice.is_error { RED } else { TEXT };
            let text = ui.painter().layout(notice.text.clone(), theme::BODY, color.into(), width - 2.0 * PADDING);
            ui.horizontal(|ui| {
                ui.add_space((width - text.size().x) / 2.0 - PADDING);
                frame().inner_margin(Margin::symmetric(11, 6)).show(ui, |ui| ui.label(text));
            });
        }
    });
}

/// The barrier's card has the masks, which would not fit here.
fn title(model: &FaultModel) -> String {
    if model.changes().len() > 1 { format!("with your {}", model.id()) } else { text::changes(model.changes()) }
}
