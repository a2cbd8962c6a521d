//! Keys and mouse gestures, turned into actions.

use glam::{DVec3, Vec2};
use winit::event::{KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{Key, KeyCode, ModifiersState, NamedKey, PhysicalKey};

use super::action::{Action, Change, Edit};
use super::editing::document::Direction;
use super::framing::Framing;
use super::timeline::Command;

pub const HELP: &[(&str, &str)] = &[
    ("q", "quit"),
    ("space  r", "pause; restart"),
    (",  .", "one step back, on"),
    ("Home  End", "to the start, the end"),
    ("[  ]  L", "slower, faster; loop"),
    ("Tab  Shift+Tab", "next, previous scene"),
    ("j  u", "more, fewer particles"),
    ("b  h", "more, less gravity"),
    ("l  k", "longer, shorter life"),
    ("t", "next look"),
    ("s", "put out or relight"),
    ("Right  Left", "dome wider, narrower"),
    ("Down  Up", "dome taller, lower"),
    ("PgUp  PgDn", "dome deeper, shallower"),
    ("right drag", "move the well, or stir"),
    ("0", "well back to the origin"),
    ("left drag", "orbit"),
    ("click", "place a hit on the battlefield"),
    ("+  -  wheel", "nearer, farther"),
    ("p", "perspective or orthographic"),
    ("C", "save the view as the camera"),
    ("d", "next draw path"),
    ("g  x", "wireframe; axes"),
    ("B  c", "blending; colours"),
    ("v", "recompile the shaders"),
    ("i", "print the timings"),
    ("Ctrl+Z  Ctrl+Y", "undo; redo"),
    ("Ctrl+S", "save the effect"),
    ("drop a file", "open it"),
    ("F1  F2  F3", "keys; overlay; timeline"),
    ("F12", "screenshot"),
];

/// What one press does to gravity, a lifetime or the camera's distance.
const NUDGE: f64 = 1.25;
const DOME_NUDGE: f64 = 1.1;
/// A press is a click if the pointer has moved fewer pixels than this by the release.
const CLICK_SLACK: f32 = 4.0;

#[derive(Default)]
pub struct Input {
    actions: Vec<Action>,
    modifiers: ModifiersState,
    /// In physical pixels.
    cursor: Vec2,
    /// The button that went down on the scene and is still held.
    drag: Option<MouseButton>,
    /// The pixels that the pointer has covered since then.
    dragged: f32,
    /// Whether a button is held, on the scene or on a panel.
    is_pressed: bool,
}

impl Input {
    pub fn take(&mut self) -> Vec<Action> {
        std::mem::take(&mut self.actions)
    }

    /// `covered` says whether the overlay lies over a pixel.
    pub fn event(&mut self, event: &WindowEvent, framing: Framing, covered: impl Fn(Vec2) -> bool) {
        match *event {
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::KeyboardInput { ref event, is_synthetic: false, .. } if event.state.is_pressed() => {
                self.actions.extend(self.key(event));
            }
            WindowEvent::KeyboardInput { .. } if !self.is_pressed => self.actions.push(Action::EndStep),
            WindowEvent::DroppedFile(ref path) => self.actions.push(Change::OpenFile(path.clone()).into()),
            WindowEvent::MouseInput { state, button, .. } => {
                if !state.is_pressed() && self.drag == Some(MouseButton::Left) && self.dragged < CLICK_SLACK {
                    self.actions.push(Change::Click(framing.point(self.cursor)).into());
                }
                self.is_pressed = state.is_pressed();
                self.actions.extend((!self.is_pressed).then_some(Action::EndStep));
                (self.drag, self.dragged) = ((state.is_pressed() && !covered(self.cursor)).then_some(button), 0.0);
            }
            WindowEvent::Focused(false) => (self.drag, self.is_pressed) = (None, false),
            WindowEvent::CursorMoved { position, .. } => {
                let cursor = Vec2::new(position.x as f32, position.y as f32);
                let pixels = cursor - std::mem::replace(&mut self.cursor, cursor);
                let (turn, moved) = (pixels / framing.window_height(), framing.motion(pixels));
                self.dragged += pixels.length();
                match (self.drag, self.actions.last_mut()) {
                    (Some(MouseButton::Left), _) => self.actions.push(Change::Orbit(turn).into()),
                    // A mouse can report a thousand times a second, and each edit checks the whole effect.
                    (Some(MouseButton::Right), Some(Action::Scene(Change::Edit(Edit::DragWell(sum))))) => *sum += moved,
                    (Some(MouseButton::Right), _) => self.actions.push(Edit::DragWell(moved).into()),
                    _ => {}
                }
            }
            WindowEvent::MouseWheel { delta, .. } if !covered(self.cursor) => {
                let notches = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => lines,
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y as f32 / 50.0,
                };
                self.actions.push(Change::Zoom(0.9_f32.powf(notches)).into());
            }
            _ => {}
        }
    }

    fn key(&self, event: &KeyEvent) -> Option<Action> {
        // Shift decides a letter's case, so that Caps Lock changes nothing.
        let shift = self.modifiers.shift_key();
        let text = event.logical_key.to_text().map(|text| in_latin_letters(text, event.physical_key));
        let text = text.map(|text| if shift { text.to_uppercase() } else { text.to_lowercase() });
        let key = match (event.logical_key.as_ref(), &text) {
            (Key::Named(NamedKey::Tab), _) if shift => return (!event.repeat).then(|| Change::PreviousScene.into()),
            (Key::Character(_), Some(text)) => Key::Character(text.as_str()),
            (key, _) => key,
        };
        if self.modifiers.control_key() || self.modifiers.super_key() {
            return match key {
                Key::Character("s") if !event.repeat => Some(Change::Save.into()),
                Key::Character("z") => Some(Change::Go(Direction::Undo).into()),
                Key::Character("Z" | "y") => Some(Change::Go(Direction::Redo).into()),
                Key::Character("q" | "w") if !event.repeat => Some(Action::Quit),
                _ => None,
            };
        }
        repeating(&key).or_else(|| single(&key).filter(|_| !event.repeat))
    }
}

/// A character of another script stands for the letter that its key has on a US keyboard.
fn in_latin_letters(typed: &str, key: PhysicalKey) -> &str {
    use KeyCode::*;
    const LAST_LATIN: char = '\u{24f}';
    const LETTERS: &str = "abcdefghijklmnopqrstuvwxyz";
    const KEYS: [KeyCode; 26] = [
        KeyA, KeyB, KeyC, KeyD, KeyE, KeyF, KeyG, KeyH, KeyI, KeyJ, KeyK, KeyL, KeyM, KeyN, KeyO, KeyP, KeyQ, KeyR,
        KeyS, KeyT, KeyU, KeyV, KeyW, KeyX, KeyY, KeyZ,
    ];
    let place = KEYS.iter().position(|&code| key == code).filter(|_| typed.chars().any(|it| it > LAST_LATIN));
    place.map_or(typed, |place| &LETTERS[place..=place])
}

/// The keys that go on acting while they are held.
fn repeating(key: &Key<&str>) -> Option<Action> {
    Some(match key {
        Key::Character(".") => Command::StepForward.into(),
        Key::Character(",") => Command::StepBack.into(),
        Key::Character("b") => Edit::ScaleGravity(NUDGE).into(),
        Key::Character("h") => Edit::ScaleGravity(1.0 / NUDGE).into(),
        Key::Character("l") => Edit::ScaleLife(NUDGE).into(),
        Key::Character("k") => Edit::ScaleLife(1.0 / NUDGE).into(),
        Key::Character("+" | "=") => Change::Zoom(1.0 / NUDGE as f32).into(),
        Key::Character("-") => Change::Zoom(NUDGE as f32).into(),
        Key::Named(NamedKey::ArrowRight) => Edit::ScaleDome(0, DOME_NUDGE).into(),
        Key::Named(NamedKey::ArrowLeft) => Edit::ScaleDome(0, 1.0 / DOME_NUDGE).into(),
        Key::Named(NamedKey::ArrowDown) => Edit::ScaleDome(1, DOME_NUDGE).into(),
        Key::Named(NamedKey::ArrowUp) => Edit::ScaleDome(1, 1.0 / DOME_NUDGE).into(),
        Key::Named(NamedKey::PageUp) => Edit::ScaleDome(2, DOME_NUDGE).into(),
        Key::Named(NamedKey::PageDown) => Edit::ScaleDome(2, 1.0 / DOME_NUDGE).into(),
        _ => return None,
    })
}

/// The keys that act once a press. Doubling the count is one, since a second of repeats would fill any GPU.
fn single(key: &Key<&str>) -> Option<Action> {
    Some(match key {
        Key::Character("q") => Action::Quit,
        Key::Character("j") => Edit::ScalePopulation(2.0).into(),
        Key::Character("u") => Edit::ScalePopulation(0.5).into(),
        Key::Character("t") => Edit::NextLook.into(),
        Key::Character("0") => Edit::PlaceWell(DVec3::ZERO).into(),
        Key::Character("r") | Key::Named(NamedKey::Home) => Command::Restart.into(),
        Key::Named(NamedKey::End) => Command::ToEnd.into(),
        Key::Character("[") => Command::Slower.into(),
        Key::Character("]") => Command::Faster.into(),
        Key::Character("L") => Command::Loop.into(),
        Key::Character("C") => Change::SaveView.into(),
        Key::Character("s") => Change::Emitting.into(),
        Key::Character("p") => Change::Projection.into(),
        Key::Character("d") => Change::NextPath.into(),
        Key::Character("g") => Change::Wireframe.into(),
        Key::Character("x") => Change::Axes.into(),
        Key::Character("B") => Change::Blending.into(),
        Key::Character("c") => Change::Colors.into(),
        Key::Character("v") => Change::Shaders.into(),
        Key::Character("i") => Action::PrintTimings,
        Key::Named(NamedKey::Space) => Command::Pause.into(),
        Key::Named(NamedKey::Tab) => Change::NextScene.into(),
        Key::Named(NamedKey::F1) => Action::Help,
        Key::Named(NamedKey::F2) => Action::Overlay,
        Key::Named(NamedKey::F3) => Action::Timeline,
        Key::Named(NamedKey::F12) => Action::Screenshot,
        _ => return None,
    })
}
