//! Where an emitter is.

use glam::{Quat, Vec3};

use crate::effect::{Emitter, rotation_quat};

/// An emitter's position and rotation, before its path is added. They start as the effect's, and a program may change
/// them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pose {
    pub position: Vec3,
    pub rotation: Quat,
}

impl Pose {
    pub fn of(emitter: &Emitter) -> Self {
        Self { position: emitter.position, rotation: rotation_quat(emitter.rotation) }
    }

    /// The pose after an edit of the effect. A value that a program has set is kept, unless the edit changed that key.
    pub fn after_edit(self, before: &Emitter, after: &Emitter) -> Self {
        let written = Self::of(after);
        Self {
            position: if before.position == after.position { self.position } else { written.position },
            rotation: if before.rotation == after.rotation { self.rotation } else { written.rotation },
        }
    }
}
