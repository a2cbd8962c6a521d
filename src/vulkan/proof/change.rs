//! Changes to a run of planned frames, which the checker can then judge. Changed frames are never submitted.

use std::{fmt, str::FromStr};

use ash::vk::ImageLayout as Layout;

use super::{
    checker::{Dependency, check, check_with},
    masks::{Mask, Masks, barriers_with},
    violation::Violation,
    vocabulary,
};
use crate::{
    error::Error,
    vulkan::barriers::{Plan, ResourceId},
};

/// One change to a barrier or semaphore of a plan.
///
/// It parses from `ID:FIELD=VALUE`. The field is `src_stage`, `src_access`, `dst_stage`, `dst_access`, `old_layout` or
/// `new_layout`, and the value has Vulkan's names with `|` or `,` between them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Change {
    id: String,
    edit: Edit,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Edit {
    Drop,
    Mask(Mask, u64),
    OldLayout(Layout),
    NewLayout(Layout),
}

impl Change {
    /// Leaves out a barrier or a wait for a semaphore. A barrier keeps any layout transition, and loses its masks.
    pub fn dropping(id: &str) -> Self {
        Self { id: id.to_owned(), edit: Edit::Drop }
    }

    /// The barrier or semaphore that it changes.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// Refuses a field that its barrier or semaphore does not have.
    pub(crate) fn check_against(&self, frames: &[Plan]) -> Result<(), Error> {
        let barriers = frames.iter().flat_map(|plan| &plan.stages).flat_map(|node| &node.barriers);
        let problem = match (self.edit, barriers.into_iter().find(|barrier| barrier.id == self.id)) {
            (Edit::Drop, _) | (Edit::Mask(..), Some(_)) => return Ok(()),
            (_, None) => "is a semaphore, which can only be dropped",
            (_, Some(barrier)) if barrier.planned.layouts.is_none() => "is on a buffer, which has no layout",
            _ => return Ok(()),
        };
        Err(Error::input(format!("`{}` {problem}", self.id)))
    }
}

impl FromStr for Change {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parts = text.rsplit_once('=').and_then(|(target, value)| Some((target.rsplit_once(':')?, value)));
        let ((id, field), value) =
            parts.ok_or_else(|| Error::input("expected ID:FIELD=VALUE, as in tonemap:reads:hdr:dst_access=NONE"))?;
        let edit = match (field, Mask::ALL.into_iter().find(|mask| mask.to_string() == field)) {
            (_, Some(mask)) => mask.parse(value).map(|bits| Edit::Mask(mask, bits)),
            ("old_layout", _) => vocabulary::parse_layout(value).map(Edit::OldLayout),
            ("new_layout", _) => vocabulary::parse_layout(value).map(Edit::NewLayout),
            _ => Err(format!(
                "`{field}` is no field of a barrier; use src_stage, src_access, dst_stage, dst_access, old_layout or new_layout"
            )),
        };
        Ok(Self { id: id.to_owned(), edit: edit.map_err(Error::input)? })
    }
}

/// Such as `without ID`, or `with ID:dst_access=NONE`.
impl fmt::Display for Change {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { id, edit } = self;
        match *edit {
            Edit::Drop => write!(out, "without {id}"),
            Edit::Mask(mask, bits) => write!(out, "with {id}:{mask}={}", vocabulary::listed(mask.names(bits))),
            Edit::OldLayout(layout) => write!(out, "with {id}:old_layout={layout:?}"),
            Edit::NewLayout(layout) => write!(out, "with {id}:new_layout={layout:?}"),
        }
    }
}

/// Frames to try things on.
pub struct Trial {
    pub frames: Vec<Plan>,
    /// The semaphores and ownership transfers that are left out.
    pub dropped: Vec<String>,
    /// What was found before any change. Frames that draw nothing have no report, and their gap can look like a hazard.
    known: Vec<Violation>,
}

impl Trial {
    pub fn new(frames: Vec<Plan>) -> Self {
        Self { frames, dropped: Vec::new(), known: Vec::new() }
    }

    pub fn with_changes(planned: &[Plan], changes: &[Change]) -> Self {
        let mut trial = Self { known: check(planned), ..Self::new(planned.to_vec()) };
        for Change { id, edit } in changes {
            let frames = &mut trial.frames;
            let is_plain = barriers_with(frames, id).any(|barrier| barrier.transfer.is_none());
            match *edit {
                Edit::Drop if is_plain => Masks::change(frames, id, |_| Masks::default()),
                Edit::Drop => trial.dropped.push(id.clone()),
                Edit::Mask(mask, bits) => Masks::change(frames, id, |masks| masks.with(mask, bits)),
                Edit::OldLayout(layout) | Edit::NewLayout(layout) => {
                    for layouts in barriers_with(frames, id).filter_map(|barrier| barrier.planned.layouts.as_mut()) {
                        *(if let Edit::OldLayout(_) = edit { &mut layouts.old } else { &mut layouts.new }) = layout;
                    }
                }
            }
        }
        trial
    }

    /// If a resource is given, `only` that one is checked.
    pub fn violations(&self, only: Option<ResourceId>) -> Vec<Violation> {
        let keeps = |dependency: Dependency| !self.dropped.iter().any(|id| id == dependency.id);
        let mut all = check_with(&self.frames, only, &keeps);
        all.retain(|violation| !self.known.contains(violation));
        all
    }

    /// What `ask` says while each barrier `id` has what `change` makes of its masks.
    pub fn supposing<T>(&mut self, id: &str, change: impl Fn(Masks) -> Masks, ask: impl FnOnce(&Self) -> T) -> T {
        let before: Vec<_> = barriers_with(&mut self.frames, id).map(|barrier| barrier.planned.clone()).collect();
        Masks::change(&mut self.frames, id, change);
        let answer = ask(self);
        barriers_with(&mut self.frames, id).zip(before).for_each(|(barrier, planned)| barrier.planned = planned);
        answer
    }
}
