//! The built-in meshes. Each is closed, and about two metres across. The tubes lie in the XZ plane.

use std::f32::consts::TAU;

use glam::Vec3;

use super::debris::debris;
use super::hourglass::{hourglass, hourglass_mould};
use super::landforms::{hills, rock, volcano};
use super::toadstool::toadstool;
use super::triangles::Mesh;

type Generator = fn() -> Mesh;

pub const BUILT_IN: &[(&str, Generator)] = &[
    ("torus", torus),
    ("knot", knot),
    ("rock", rock),
    ("volcano", volcano),
    ("hills", hills),
    ("debris", debris),
    ("toadstool", toadstool),
    ("hourglass", hourglass),
    ("hourglass-mould", hourglass_mould),
];

const SIDES: u32 = 24;

fn torus() -> Mesh {
    tube(64, 0.3, |angle| outward(angle) * 0.7)
}

/// A trefoil, which winds twice around the Y axis and three times through the hole.
fn knot() -> Mesh {
    tube(192, 0.15, |angle| {
        let (rise, swing) = (3.0 * angle).sin_cos();
        outward(2.0 * angle) * (0.58 + 0.27 * swing) + Vec3::Y * 0.27 * rise
    })
}

fn outward(angle: f32) -> Vec3 {
    Vec3::new(angle.cos(), 0.0, angle.sin())
}

/// Sweeps a circle along a closed curve that is nowhere vertical.
fn tube(rings: u32, radius: f32, curve: fn(f32) -> Vec3) -> Mesh {
    let mut mesh = Mesh::default();
    let index = |ring: u32, side: u32| ring % rings * SIDES + side % SIDES;
    for ring in 0..rings {
        let [before, center, after] = [-1.0, 0.0, 1.0].map(|step| curve((ring as f32 + step) * TAU / rings as f32));
        let tangent = (after - before).normalize();
        let level = Vec3::Y.cross(tangent).normalize();
        for side in 0..SIDES {
            let (sin, cos) = (side as f32 * TAU / SIDES as f32).sin_cos();
            let normal = level * cos + tangent.cross(level) * sin;
            mesh.positions.push(center + normal * radius);
            mesh.normals.push(normal);
            let quad = [(0, 0), (0, 1), (1, 1), (0, 0), (1, 1), (1, 0)];
            mesh.indices.extend(quad.map(|(along, around)| index(ring + along, side + around)));
        }
    }
    mesh
}
