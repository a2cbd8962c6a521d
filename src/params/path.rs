//! An emitter's path: a closed loop of legs, each a cubic.

use glam::{Mat4, Vec3, Vec4};

use crate::{
    effect::{Emitter, Path},
    interface::PATH_LEGS,
};

/// How far its path has taken the emitter from its pose, at the scene's `time`.
pub fn path_offset(emitter: &Emitter, time: f64) -> Vec3 {
    emitter.path.as_ref().map_or(Vec3::ZERO, |path| offset_at(path, time))
}

/// The velocity that its path gives the emitter at the scene's `time`.
pub fn path_velocity(emitter: &Emitter, time: f64) -> Vec3 {
    let Some(path) = &emitter.path else { return Vec3::ZERO };
    let (index, u) = place_at(path, time);
    (leg(path, index) * Vec4::new(0.0, 1.0, 2.0 * u, 3.0 * u * u)).truncate() * legs_per_second(path) as f32
}

/// The part of a path that one step covers, as `MotionUniforms` describes it.
#[derive(Default)]
pub struct PathSpan {
    pub legs: [Mat4; PATH_LEGS as usize],
    pub start: f32,
    pub rate: f32,
}

impl PathSpan {
    pub fn new(path: &Path, start: f64, dt: f64) -> Self {
        let (first, u) = place_at(path, start);
        let rate = legs_per_second(path);
        let mut span = if f64::from(u) + rate * dt <= f64::from(PATH_LEGS) {
            Self { legs: std::array::from_fn(|index| leg(path, first + index)), start: u, rate: rate as f32 }
        } else {
            // The step covers too many legs, so it takes straight lines between points along them.
            let spacing = dt / f64::from(PATH_LEGS);
            let point = |index: usize| offset_at(path, start + index as f64 * spacing);
            let legs = std::array::from_fn(|index| line(point(index), point(index + 1)));
            Self { legs, start: 0.0, rate: spacing.recip() as f32 }
        };
        let end = offset_at(path, start + dt).extend(0.0);
        span.legs.iter_mut().for_each(|leg| leg.x_axis -= end);
        span
    }
}

fn legs_per_second(path: &Path) -> f64 {
    path.points.len() as f64 / f64::from(path.period)
}

/// The leg that the emitter is on at `time`, and how far along it is, from 0 to 1.
fn place_at(path: &Path, time: f64) -> (usize, f32) {
    let legs = (time / f64::from(path.period)).rem_euclid(1.0) * path.points.len() as f64;
    (legs as usize, legs.fract() as f32)
}

fn offset_at(path: &Path, time: f64) -> Vec3 {
    let (index, u) = place_at(path, time);
    (leg(path, index) * Vec4::new(1.0, u, u * u, u * u * u)).truncate()
}

/// The columns are the coefficients of 1, u, u² and u³. A smooth leg is a Catmull-Rom segment.
fn leg(path: &Path, index: usize) -> Mat4 {
    let count = path.points.len();
    let [before, from, to, after] = [count - 1, 0, 1, 2].map(|offset| path.points[(index + offset) % count]);
    if !path.smooth {
        return line(from, to);
    }
    let (chord, leaving, arriving) = (to - from, (to - before) / 2.0, (after - from) / 2.0);
    cubic([from, leaving, 3.0 * chord - 2.0 * leaving - arriving, leaving + arriving - 2.0 * chord])
}

fn line(from: Vec3, to: Vec3) -> Mat4 {
    cubic([from, to - from, Vec3::ZERO, Vec3::ZERO])
}

fn cubic(coefficients: [Vec3; 4]) -> Mat4 {
    Mat4::from_cols_array_2d(&coefficients.map(|coefficient| coefficient.extend(0.0).to_array()))
}
