//! The editor, driven by a pointer and keys that exist only as egui's events.

use egui::epaint::{ClippedShape, Shape};
use egui::{Area, Context, Event, Id, Key, Modifiers, PointerButton, Pos2, RawInput, Rect, Vec2, vec2};
use lutin::{Effect, Value};

use super::Editor;
use super::folds::Folds;
use super::row::Part;
use crate::scene::{Overrides, Scene};
use crate::window::action::{Action, Change};
use crate::window::editing::document::Document;
use crate::window::editing::table::child;
use crate::window::overlay::theme;

const START: &str = "format = 1\n\n[[emitter]] # Keep me.\nname = \"a\"\nrate = 10\n";

struct Bench {
    ctx: Context,
    editor: Editor,
    effect: Effect,
    document: Document,
    shapes: Vec<ClippedShape>,
}

impl Bench {
    fn new(effect: Effect) -> Self {
        let mut document = Document::new(Scene::named("test.toml".as_ref(), Overrides::none(60.0)));
        document.loaded(&effect);
        let mut bench =
            Self { ctx: Context::default(), editor: Editor::default(), effect, document, shapes: Vec::new() };
        theme::install(&bench.ctx);
        bench.send([]);
        bench
    }

    fn with(keys: &str) -> Self {
        Self::new(Effect::parse(&format!("{START}{keys}")).unwrap())
    }

    /// A frame for each event, and two more for egui to lay out what they have opened.
    fn send(&mut self, events: impl IntoIterator<Item = Event>) {
        for event in events.into_iter().map(Some).chain([None, None]) {
            let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(800.0, 2000.0)));
            let input = RawInput { screen_rect, events: event.into_iter().collect(), ..RawInput::default() };
            let mut actions = Vec::new();
            let mut output = self.ctx.run_pass(input, |ctx| {
                Area::new(Id::unique("bench")).fixed_pos(Pos2::ZERO).show(ctx, |ui| {
                    ui.set_width(324.0);
                    self.editor.show(ui, 1900.0, &self.effect, &self.document, &mut actions);
                });
            });
            output.textures_delta.clear();
            self.shapes = output.shapes;
            actions.into_iter().for_each(|action| self.apply(action));
            if !self.ctx.input(|input| input.pointer.any_down()) {
                self.document.end_step();
            }
        }
    }

    fn apply(&mut self, action: Action) {
        let effect = self.effect.clone();
        let run = |next: &Effect| {
            self.effect = next.clone();
            Ok(())
        };
        match action {
            // A refusal becomes the draft.
            Action::Scene(Change::Rewrite(written)) => drop(self.document.rewrite(effect, written, run)),
            Action::Scene(Change::Go(direction)) => self.document.go(direction, effect, run).unwrap(),
            _ => panic!("the tests press no other button"),
        }
    }

    #[track_caller]
    fn rect(&self, part: Part, key: &str) -> Rect {
        self.ctx.read_response(part.id(key)).unwrap_or_else(|| panic!("{key} shows no {part:?}")).rect
    }

    /// Where this text is drawn on top.
    fn find(&self, wanted: &str) -> Option<Pos2> {
        self.shapes.iter().rev().find_map(|clipped| match &clipped.shape {
            Shape::Text(text) if text.galley.text() == wanted => Some(text.visual_bounding_rect().center()),
            _ => None,
        })
    }

    fn drag(&mut self, button: PointerButton, from: Pos2, by: Vec2) {
        let press = |pos, pressed| Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE };
        let moves = (1..=4).map(|step| Event::PointerMoved(from + by * step as f32 / 4.0)).filter(|_| by != Vec2::ZERO);
        self.send(
            [Event::PointerMoved(from), press(from, true)].into_iter().chain(moves).chain([press(from + by, false)]),
        );
    }

    #[track_caller]
    fn click(&mut self, part: Part, key: &str) {
        self.drag(PointerButton::Primary, self.rect(part, key).center(), Vec2::ZERO);
    }

    #[track_caller]
    fn click_text(&mut self, text: &str) {
        self.drag(PointerButton::Primary, self.find(text).expect(text), Vec2::ZERO);
    }

    fn press(&mut self, key: Key, modifiers: Modifiers) {
        let key = |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        self.send([
            Event::ModifiersChanged(modifiers),
            key(true),
            key(false),
            Event::ModifiersChanged(Modifiers::NONE),
        ]);
    }

    fn enter(&mut self, text: &str) {
        self.send([Event::Text(text.into())]);
        self.press(Key::Enter, Modifiers::NONE);
    }

    fn add(&mut self, key: &str, search: &str) {
        self.click(Part::Add, key);
        self.enter(search);
    }

    /// What has been written after [`START`].
    #[track_caller]
    fn added(&self) -> &str {
        self.effect.source().strip_prefix(START).unwrap_or_else(|| panic!("{}", self.effect.source()))
    }

    fn written(&self, key: &str) -> String {
        self.effect.written().get(key).map(ToString::to_string).unwrap_or_default()
    }
}

#[test]
fn keys_modifiers_and_emitters_come_and_go() {
    let mut bench = Bench::with("");
    bench.click(Part::Add, "emitter.0");
    assert!(bench.find("Particles born at once, at `delay`.").is_some(), "the menu has the schema's descriptions");
    bench.send([Event::Text("dela".into())]);
    bench.click_text("delay");
    bench.add("emitter.0.modifier", "drag");
    assert_eq!(bench.added(), "delay = 0\n\n[[emitter.modifier]]\nkind = \"drag\"\nrate = 1\n");
    bench.click(Part::Add, "emitter");
    bench.click(Part::Copy, "emitter.0");
    assert_eq!([1, 2].map(|index| bench.written(&format!("emitter.{index}.name"))), ["\"a2\"", "\"emitter2\""]);
    for key in ["emitter.2", "emitter.1", "emitter.0.modifier.0", "emitter.0.delay"] {
        bench.click(Part::Remove, key);
    }
    assert_eq!(bench.added(), "");
    assert!(bench.ctx.read_response(Part::Remove.id("emitter.0")).is_none(), "the last emitter stays");
}

#[test]
fn one_drag_is_one_step_to_undo() {
    let mut bench = Bench::with("");
    let slider = bench.rect(Part::Label, "emitter.0.rate").right_center() + vec2(40.0, 0.0);
    bench.drag(PointerButton::Primary, slider, vec2(60.0, 0.0));
    let dragged = bench.effect.source().to_owned();
    assert!(bench.effect.get("emitter.0.rate").unwrap().as_f64().unwrap() > 25.0);
    bench.click_text("Undo");
    assert_eq!(bench.added(), "");
    bench.click_text("Redo");
    assert_eq!(bench.effect.source(), dragged);
}

#[test]
fn an_invalid_edit_waits_to_be_mended_while_the_last_effect_runs() {
    let mut bench = Bench::with("");
    bench.add("emitter.0", "population");
    assert!(bench.document.draft().unwrap().problem.contains("emitter.0.population: excludes `rate`"));
    assert_eq!(bench.added(), "");
    bench.click(Part::Remove, "emitter.0.rate");
    assert!(bench.document.draft().is_none());
    assert_eq!(bench.effect.source(), START.replace("rate = 10", "population = 100"));

    bench.add("emitter.0.modifier", "vector field");
    bench.click_text("Undo");
    assert!(bench.document.draft().is_none() && bench.effect.population() == 100, "undo drops only the draft");
}

#[test]
fn the_keys_of_a_curve_are_dragged_added_and_removed() {
    const CURVE: &str = "emitter.0.modifier.0.curve";
    let mut bench = Bench::with("modifier = [{ kind = 'alpha_over_life', curve = [1, 0] }]");
    bench.click(Part::Label, "emitter.0.modifier.0");
    let area = bench.rect(Part::Plot, CURVE).shrink(7.0);
    let at = |time, value: f32| area.lerp_inside(vec2(time, 1.0 - value));
    bench.drag(PointerButton::Primary, at(0.0, 1.0), at(0.0, 0.5) - at(0.0, 1.0));
    assert_eq!(bench.written(CURVE), "[0.5, 0]");
    bench.drag(PointerButton::Primary, at(0.5, 0.7), at(0.25, 3.0) - at(0.5, 0.7));
    assert_eq!(bench.written(CURVE), "[[0, 0.5], [0.25, 1], [1, 0]]");
    bench.drag(PointerButton::Secondary, at(0.0, 0.5), Vec2::ZERO);
    assert_eq!(bench.written(CURVE), "[[0.25, 1], [1, 0]]");
}

#[test]
fn the_keys_of_a_gradient_are_added_dragged_and_coloured() {
    const GRADIENT: &str = "emitter.0.modifier.0.gradient";
    let mut bench = Bench::with("modifier = [{ kind = 'color_over_life', gradient = [[2, 0, 0], [0, 0, 1]] }]");
    bench.click(Part::Label, "emitter.0.modifier.0");
    bench.click(Part::Plot, GRADIENT);
    assert_eq!(bench.written(GRADIENT), "[[2, 0, 0], [1, 0, 0.5], [0, 0, 1]]");
    let bar = bench.rect(Part::Plot, GRADIENT).shrink(7.0);
    bench.drag(PointerButton::Primary, bar.center(), vec2(bar.width() * 0.3, 0.0));
    bench.click_text("1");
    bench.enter("0.25");
    assert_eq!(bench.written(&format!("{GRADIENT}.1")), "[0.8, [1, 0, 0.5, 0.25]]");
}

#[test]
fn a_colour_is_picked_or_typed() {
    let mut bench = Bench::with("color = '#ff000080'");
    let swatch = bench.rect(Part::Label, "emitter.0.color").right_center() + vec2(30.0, 0.0);
    bench.drag(PointerButton::Primary, swatch, Vec2::ZERO);
    // Past the picker's top left corner, which is white.
    bench.drag(PointerButton::Primary, swatch + vec2(50.0, 60.0), vec2(-120.0, -100.0));
    assert_eq!(bench.added(), "color = \"#ffffff80\"");
    bench.click_text("#ffffff");
    bench.press(Key::A, Modifiers::COMMAND);
    bench.enter("1a80c0");
    assert_eq!(bench.added(), "color = \"#1a80c080\"");
}

#[test]
fn a_formula_runs_when_its_typing_ends() {
    let mut bench = Bench::with("modifier = [{ kind = 'formula', code = 'velocity.x = 1.0;' }]");
    bench.click(Part::Label, "emitter.0.modifier.0");
    bench.click_text("velocity.x = 1.0;");
    bench.press(Key::A, Modifiers::COMMAND);
    bench.enter("velocity.y =");
    bench.send([Event::Text("2.0;".into())]);
    assert!(!bench.document.is_unsaved() && bench.document.draft().is_none());
    bench.press(Key::Enter, Modifiers::COMMAND);
    assert_eq!(bench.effect.get("emitter.0.modifier.0.code"), Some("velocity.y =\n2.0;".into()));
}

#[test]
fn a_value_takes_another_form_and_a_name_is_typed() {
    let mut bench = Bench::with("size = 2\n[[emitter]]\nparent.emitter = 'a'");
    for (form, expected) in [("a random range", "[2, 2]"), ("width and height", "{ width = [2, 2], height = [2, 2] }")]
    {
        bench.click(Part::Forms, "emitter.0.size");
        bench.click_text(form);
        assert_eq!(bench.written("emitter.0.size"), expected);
    }
    let name = bench.rect(Part::Label, "emitter.0.name").right_center() + vec2(100.0, 0.0);
    bench.drag(PointerButton::Primary, name, Vec2::ZERO);
    bench.enter("sh");
    assert_eq!(bench.written("emitter.1.parent.emitter"), "\"ash\"");
}

fn open_all(folds: &mut Folds, key: &str, value: &Value) {
    folds.set(key, true);
    match value {
        Value::List(items) => items.iter().enumerate().for_each(|(i, item)| open_all(folds, &child(key, i), item)),
        Value::Table(entries) => entries.iter().for_each(|(name, value)| open_all(folds, &child(key, name), value)),
        _ => {}
    }
}

#[test]
fn showing_every_key_changes_none() {
    let mut bench =
        Bench::new(Effect::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/every-key/effect.toml")).unwrap());
    let closed = bench.shapes.len();
    open_all(&mut bench.editor.folds, "", &bench.effect.written());
    bench.send([]);
    assert!(bench.shapes.len() > closed && !bench.document.is_unsaved() && bench.document.draft().is_none());
}

#[test]
fn modifiers_move_by_their_arrows_and_by_dragging() {
    let list = |order: [usize; 3]| {
        let lines = ["{ kind = 'drag' }, # a", "{ kind = 'gravity' },", "{ kind = 'spin', rate = 1_0 }, # c"];
        format!("modifier = [\n{}\n]", order.map(|index| lines[index]).join("\n"))
    };
    let mut bench = Bench::with(&list([0, 1, 2]));
    bench.click(Part::Down, "emitter.0.modifier.0");
    assert_eq!(bench.added(), list([1, 0, 2]));
    bench.click(Part::Label, "emitter.0.modifier.2");
    bench.click(Part::Up, "emitter.0.modifier.2");
    assert_eq!(bench.added(), list([1, 2, 0]));
    assert!(bench.editor.folds.is_open("emitter.0.modifier.1", false), "an open one stays open");

    let [first, last] = [0, 2].map(|index| bench.rect(Part::Label, &child("emitter.0.modifier", index)));
    bench.drag(PointerButton::Primary, first.center(), last.center_bottom() - first.center());
    assert_eq!(bench.added(), list([2, 0, 1]));
    bench.click_text("Undo");
    assert_eq!(bench.added(), list([1, 2, 0]));
}
