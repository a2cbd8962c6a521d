//! The instances that appear with no program's help: copies on a grid, and those that an effect file asks for.

use glam::{Quat, Vec2, Vec3, Vec3Swizzles};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

use super::instance::Instance;
use crate::{
    effect::{Camera, Effect, InstanceGroup},
    params::emitter_seed,
};

/// A grid is seen from at least this many degrees above, or its rows would hide each other.
const LEAST_ELEVATION: f32 = 30.0;

#[derive(Clone, PartialEq)]
pub enum Placement {
    ByProgram,
    Grid { spacing: f32 },
    Strewn(InstanceGroup),
}

/// The height of what an effect's camera sees at its target, which is taken for the effect's size.
pub(super) fn grid_spacing(camera: &Camera) -> f32 {
    let distance = Vec3::from(camera.position).distance(camera.target.into());
    2.0 * distance * (camera.fov.to_radians() / 2.0).tan()
}

fn grid_side(copies: u32) -> u32 {
    f64::from(copies).sqrt().ceil() as u32
}

impl Effect {
    /// Its camera, moved back and up to show so many [copies](crate::World::play_copies) of it.
    pub fn camera_for_copies(&self, copies: u32) -> Camera {
        let camera = self.camera();
        if copies <= 1 {
            return camera;
        }
        let offset = Vec3::from(camera.position) - Vec3::from(camera.target);
        let elevation = offset.y.atan2(offset.xz().length()).max(LEAST_ELEVATION.to_radians());
        let level = offset.xz().normalize_or(Vec2::Y) * elevation.cos();
        let distance = offset.length() * (0.1 + grid_side(copies) as f32);
        let position = Vec3::from(camera.target) + distance * Vec3::new(level.x, elevation.sin(), level.y);
        Camera { position: position.into(), ..camera }
    }
}

/// How far a placement has got.
#[derive(Clone, Default)]
pub(super) struct Placer {
    placed: u64,
    /// The seconds in which it has been placing.
    time: f64,
}

/// An instance to spawn.
pub(super) struct Placed {
    pub instance: Instance,
    /// The seconds into the step at which it starts. `None` if it is there from the start, and so takes part in a
    /// prewarm.
    pub moment: Option<f64>,
}

impl Placer {
    /// The instances that are due in the next `seconds`. As with births, number k of a rate comes at (k + 1/2) / rate.
    pub fn due<'a>(
        &mut self,
        placement: &'a Placement,
        room: u32,
        seed: u64,
        seconds: f64,
    ) -> impl Iterator<Item = Placed> + use<'a> {
        let step_start = self.time;
        self.time += seconds;
        let (initial, rate) = match placement {
            Placement::ByProgram => (0, 0.0),
            Placement::Grid { .. } => (room, 0.0),
            Placement::Strewn(group) => (group.count, f64::from(group.rate)),
        };
        let total = u64::from(initial) + (rate * self.time).round() as u64;
        (std::mem::replace(&mut self.placed, total)..total).filter_map(move |number| {
            let instance = match placement {
                Placement::ByProgram => return None,
                Placement::Grid { spacing } => on_grid(number as u32, room, *spacing),
                Placement::Strewn(group) => strewn(group, number, seed),
            };
            let moment = |of_rate: u64| ((of_rate as f64 + 0.5) / rate - step_start).clamp(0.0, seconds);
            Some(Placed { instance, moment: number.checked_sub(initial.into()).map(moment) })
        })
    }
}

fn on_grid(number: u32, copies: u32, spacing: f32) -> Instance {
    let side = grid_side(copies);
    let centered = |index: u32, count: u32| (index as f32 - (count - 1) as f32 / 2.0) * spacing;
    let position = [centered(number % side, side), 0.0, centered(number / side, copies.div_ceil(side))];
    Instance { persists: true, ..Instance::at(position) }
}

fn strewn(group: &InstanceGroup, number: u64, seed: u64) -> Instance {
    let mut random = Xoshiro256PlusPlus::seed_from_u64((u64::from(emitter_seed(seed, &group.name)) << 32) ^ number);
    let [x, z, turn, size] = std::array::from_fn(|_| random.random::<f32>());
    let position = group.center + Vec3::new((x - 0.5) * group.area[0], 0.0, (z - 0.5) * group.area[1]);
    Instance {
        rotation: Quat::from_rotation_y(turn * std::f32::consts::TAU).into(),
        // Squaring makes large ones rare.
        scale: group.scale.min + (group.scale.max - group.scale.min) * size * size,
        ..Instance::at(position.into())
    }
}
