//! A broad-leaved tree: tapering boughs, under clumps of leaves that are each shaded as a ball.

use glam::{Vec2, Vec3, ivec3, vec2, vec3};
use image::RgbaImage;

use crate::{
    noise::random,
    raster::ramp,
    vector::{Canvas, blade, blob, circle, flat},
};

/// Just above the bottom margin.
const GROUND: f32 = -1.0 + 3.05 / 128.0;
const BARK: [u32; 4] = [0x2e1d1a, 0x553524, 0x80552f, 0xb0824c];
const LEAVES: [u32; 6] = [0x10363a, 0x18553f, 0x2b7c40, 0x58a642, 0x9bcd4e, 0xdcee86];

/// A quadratic curve, then its half-width at either end.
type Bough = ([(f32, f32); 3], [f32; 2]);

const BOUGHS: [Bough; 8] = [
    ([(0.0, -0.55), (-0.08, -0.25), (-0.55, -0.1)], [0.055, 0.018]),
    ([(0.01, -0.5), (0.1, -0.22), (0.58, -0.08)], [0.055, 0.018]),
    ([(0.0, -0.36), (-0.2, -0.1), (-0.3, 0.3)], [0.05, 0.018]),
    ([(0.0, -0.36), (0.24, -0.05), (0.27, 0.3)], [0.05, 0.018]),
    ([(0.0, -0.7), (-0.04, -0.95), (-0.3, GROUND)], [0.07, 0.012]),
    ([(0.0, -0.7), (0.03, -0.95), (0.28, GROUND)], [0.07, 0.012]),
    ([(-0.02, GROUND), (0.02, -0.7), (0.01, -0.5)], [0.125, 0.075]),
    ([(0.01, -0.52), (0.0, -0.3), (-0.03, 0.2)], [0.076, 0.03]),
];

/// Centre and radius, from back to front.
const BEHIND: [[f32; 3]; 4] = [[-0.36, 0.04, 0.27], [0.38, 0.05, 0.27], [0.0, 0.12, 0.3], [0.0, 0.45, 0.35]];
const IN_FRONT: [[f32; 3]; 11] = [
    [0.02, 0.66, 0.27],
    [-0.33, 0.55, 0.25],
    [0.36, 0.52, 0.25],
    [-0.58, 0.26, 0.24],
    [0.6, 0.24, 0.23],
    [0.06, 0.38, 0.26],
    [-0.63, -0.05, 0.21],
    [0.64, -0.06, 0.2],
    [-0.26, 0.2, 0.24],
    [0.3, 0.12, 0.22],
    [-0.4, -0.12, 0.13],
];

pub fn draw() -> RgbaImage {
    let mut canvas = Canvas::new(256, 256);
    for (seed, place) in (100..).zip(BEHIND) {
        clump(&mut canvas, seed, place, 0.35);
    }
    // Each coat of bark is narrower, lighter and nearer the light than the last, which rounds the wood.
    for coat in 0..8 {
        for (curve, widths) in BOUGHS {
            bough(&mut canvas, curve.map(Vec2::from), widths, coat as f32 / 8.0);
        }
    }
    for furrow in 0..22 {
        let jitter = random(ivec3(furrow, 0, 9));
        let root = vec2(0.06 * jitter.x, -0.74 + 0.2 * jitter.y);
        canvas.fill(&blade(root, root + vec2(-0.1 * root.x, 0.16), 0.006), flat(ramp(&BARK, 0.1), 0.45));
    }
    for (seed, place) in (0..).zip(IN_FRONT) {
        clump(&mut canvas, seed, place, 1.0);
    }
    canvas.finish()
}

fn bough(canvas: &mut Canvas, [from, bend, to]: [Vec2; 3], widths: [f32; 2], light: f32) {
    let edge = |step: i32, side: f32| {
        let t = step as f32 / 16.0;
        let (near, far) = (from.lerp(bend, t), bend.lerp(to, t));
        let across = (far - near).normalize().perp() * side * (1.0 - light) + vec2(-0.5, 0.2) * light;
        let point = near.lerp(far, t) + across * (widths[0] + (widths[1] - widths[0]) * t);
        vec2(point.x, point.y.max(GROUND))
    };
    let outline = (0..=16).map(|step| edge(step, 1.0)).chain((0..=16).rev().map(|step| edge(step, -1.0)));
    canvas.fill(&blob(outline), flat(ramp(&BARK, 0.1 + 0.85 * light), 1.0));
}

fn clump(canvas: &mut Canvas, seed: i32, [x, y, radius]: [f32; 3], exposure: f32) {
    let center = vec2(x, y);
    canvas.fill(&circle(center, radius * 0.78), flat(ramp(&LEAVES, 0.1), 1.0));
    let count = (radius * radius * 5200.0) as i32;
    let mut normals: Vec<_> = (0..count).map(|leaf| random(ivec3(seed, leaf, 1)).normalize_or(Vec3::Z)).collect();
    normals.sort_by(|a, b| a.z.abs().total_cmp(&b.z.abs()));
    for (leaf, normal) in (0..).zip(normals) {
        let jitter = random(ivec3(seed, leaf, 2));
        let middle = center + normal.truncate() * vec2(1.08, 0.86) * radius * (0.94 + 0.08 * jitter.z);
        let half = (normal.truncate() + jitter.truncate() * 0.6 - Vec2::Y * 0.45).normalize_or(Vec2::X) * 0.042;
        let sun = normal.with_z(normal.z.abs()).dot(vec3(-0.45, 0.8, 0.4));
        let light = 0.4 + 0.4 * sun + 0.17 * middle.y - 0.08 * middle.x + 0.07 * jitter.z;
        canvas.fill(&blade(middle - half, middle + half, 0.032), flat(ramp(&LEAVES, light * exposure), 1.0));
    }
}
