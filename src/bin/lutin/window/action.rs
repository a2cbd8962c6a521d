//! Everything that the user can ask for. Keys, the mouse and the overlay all produce these.

use std::path::PathBuf;

use anyhow::{Context, Result};
use glam::{DQuat, DVec3, Vec2};
use lutin::{Camera, Effect, Settings, Value};

use super::camera;
use super::editing::document::Direction;
use super::timeline::Command;
use crate::edit;
use crate::units::{self, figure};

#[derive(Clone)]
pub enum Action {
    Quit,
    Help,
    Overlay,
    Timeline,
    Vsync,
    Screenshot,
    PrintTimings,
    /// A drag or a held key has ended, so the next edit is a new step to undo.
    EndStep,
    Scene(Change),
}

/// An action on the running effect, or on how it is seen.
#[derive(Clone)]
pub enum Change {
    Time(Command),
    Emitting,
    Edit(Edit),
    /// All the values that the editor wants written.
    Rewrite(Value),
    Go(Direction),
    NextScene,
    PreviousScene,
    OpenScene(usize),
    OpenFile(PathBuf),
    Revert,
    Save,
    Sweep,
    Shaders,
    /// In window heights, rightward and downward.
    Orbit(Vec2),
    /// A factor on the camera's distance.
    Zoom(f32),
    /// Places an instance under this point, which is in heights of the picture from its middle.
    Click(Vec2),
    Projection,
    /// Writes the view into the effect, as its camera.
    SaveView,
    NextPath,
    Wireframe,
    Axes,
    Blending,
    Colors,
    Settings(Settings),
    /// Acts out the absence of the barrier or semaphore with this id, or stops doing so.
    Fault(Vec<lutin::sync::Change>),
}

/// A change to the effect's own values, which can be saved.
#[derive(Clone)]
pub enum Edit {
    ScalePopulation(f64),
    Population(u64),
    ScaleGravity(f64),
    TurnGravity(DQuat),
    ScaleLife(f64),
    /// An axis and a factor.
    ScaleDome(usize, f64),
    NextLook,
    Look(String),
    /// In heights of the picture, rightward and downward.
    DragWell(Vec2),
    PlaceWell(DVec3),
}

impl Edit {
    /// Makes an edit, and describes the result unless the picture already shows it.
    pub fn apply(self, effect: &mut Effect, view: Camera) -> Result<Option<String>> {
        Ok(match self {
            Self::ScalePopulation(factor) => {
                let particles = (effect.population() as f64 * factor).round().max(1.0);
                Self::Population(particles as u64).apply(effect, view)?
            }
            Self::Population(particles) => {
                effect.set_population(particles)?;
                Some(units::counted(effect.population(), "particle"))
            }
            Self::ScaleGravity(factor) => {
                Some(format!("gravity {} m/s²", figure(edit::change_gravity(effect, |pull| pull * factor)?.length())))
            }
            Self::TurnGravity(turn) => edit::change_gravity(effect, |pull| turn * pull).map(|_| None)?,
            Self::ScaleLife(factor) => Some(format!("life up to {} s", figure(edit::scale_life(effect, factor)?))),
            Self::ScaleDome(axis, factor) => {
                Some(format!("dome {} m", edit::scale_dome(effect, axis, factor)?.to_array().map(figure).join(" × ")))
            }
            Self::NextLook => {
                let next = after(&edit::looks(effect), edit::look(effect).as_ref()).cloned();
                Self::Look(next.context("this effect has only one look")?).apply(effect, view)?
            }
            Self::Look(name) => edit::use_look(effect, &name).map(|()| Some(format!("look: {name}")))?,
            Self::DragWell(motion) => {
                let well = edit::well(effect);
                Self::PlaceWell(well + camera::slide(view, well.as_vec3(), motion).as_dvec3()).apply(effect, view)?
            }
            Self::PlaceWell(point) => edit::place_well(effect, point).map(|()| None)?,
        })
    }
}

/// The item after `current`, going round.
pub fn after<'a, T: PartialEq>(items: &'a [T], current: Option<&T>) -> Option<&'a T> {
    items.iter().skip_while(|&item| Some(item) != current).nth(1).or(items.first())
}

impl From<Change> for Action {
    fn from(change: Change) -> Self {
        Self::Scene(change)
    }
}

impl From<Command> for Action {
    fn from(command: Command) -> Self {
        Self::Scene(Change::Time(command))
    }
}

impl From<Edit> for Action {
    fn from(edit: Edit) -> Self {
        Self::Scene(Change::Edit(edit))
    }
}
