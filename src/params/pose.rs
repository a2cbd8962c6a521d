//! Where an emitter is.

use glam::{Quat, Vec3};

use crate::effect::{Emitter, Path, rotation_quat};

/// An emitter's position and rotation, before its path is added. They start as the effect's, and a program may change
/// them.
#[derive(Debug, Clone, Copy)]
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

/// How far its path has taken the emitter from its pose, at the scene's `time`.
pub fn path_offset(emitter: &Emitter, time: f64) -> Vec3 {
    emitter.path.as_ref().map_or(Vec3::ZERO, |path| along(path, time))
}

fn along(path: &Path, time: f64) -> Vec3 {
    let count = path.points.len();
    let segments = (time / f64::from(path.period)).rem_euclid(1.0) * count as f64;
    let [before, from, to, after] =
        [count - 1, 0, 1, 2].map(|offset| path.points[(segments as usize + offset) % count]);
    let u = segments.fract() as f32;
    if !path.smooth {
        return from.lerp(to, u);
    }
    let (chord, leaving, arriving) = (to - from, (to - before) / 2.0, (after - from) / 2.0);
    from + u * (leaving + u * (3.0 * chord - 2.0 * leaving - arriving + u * (leaving + arriving - 2.0 * chord)))
}
