//! The built-in hourglass: its glass, and a block with a hollow of the same shape. Both are centred on the origin.
//!
//! Sand needs a collider whose walls are thicker than its grid's cells. So the block is for colliding, and the glass
//! for drawing.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

use super::surfaces::closed_surface;
use super::triangles::Mesh;

const NECK: f32 = 0.085;
const WIDEST: f32 = 0.5;
const MERIDIANS: u32 = 48;
const RINGS: u32 = 64;

/// The distance from the axis at a height from -1 to 1. Each bulb starts as a funnel, and ends nearly upright.
fn radius_at(height: f32) -> f32 {
    let from_neck = height.hypot(0.06) - 0.06;
    NECK + (WIDEST - NECK) * (0.6 * PI * from_neck / 0.94).sin()
}

/// Turns an outline of distances and heights about the Y axis. Its first and last points lie on the axis.
fn turned(outline: &[Vec2]) -> Mesh {
    let last = outline.len() - 1;
    let about_axis = |around: f32, point: Vec2| {
        let level = Vec2::from_angle(TAU * around) * point.x;
        Vec3::new(level.x, point.y, level.y)
    };
    let mut normals = Vec::new();
    let mesh = closed_surface([MERIDIANS, last as u32], |around, down| {
        let index = (down * last as f32).round() as usize;
        let along = outline[(index + 1).min(last)] - outline[index.saturating_sub(1)];
        normals.push(about_axis(around, along.perp().normalize()));
        about_axis(around, outline[index])
    });
    Mesh { normals, ..mesh }
}

/// From the top down.
fn glass_outline() -> impl DoubleEndedIterator<Item = Vec2> {
    let side = (0..=RINGS).map(|ring| 1.0 - 2.0 * ring as f32 / RINGS as f32);
    [Vec2::Y].into_iter().chain(side.map(|height| Vec2::new(radius_at(height), height))).chain([Vec2::NEG_Y])
}

pub fn hourglass() -> Mesh {
    turned(&Vec::from_iter(glass_outline()))
}

/// It is open at the top, which is a little lower than the glass's.
pub fn hourglass_mould() -> Mesh {
    let (rim, top, bottom) = (WIDEST + 0.2, 0.875, -1.2);
    let mut outline: Vec<_> = glass_outline().filter(|point| point.y <= top).rev().collect();
    outline.extend([Vec2::new(rim, top), Vec2::new(rim, bottom), Vec2::new(0.0, bottom)]);
    turned(&outline)
}
