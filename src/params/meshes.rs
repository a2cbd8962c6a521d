//! Triangles for scenery and for mesh particles.

use std::{
    f32::consts::{PI, TAU},
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
};

use glam::{Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use crate::{effect::Mesh, interface::Vertex};

/// Unit shapes. A matrix sizes each, so changing a radius uploads nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Primitive {
    Sphere,
    /// A particle's sphere at one level of detail, with its poles on Z. `sphere_indices` in `mesh_particles.glsl` has
    /// the same count.
    Ball {
        level: u32,
    },
    /// The upper half of the sphere.
    Dome,
    /// In XZ, facing +Y.
    Disc,
    /// A thin torus around +Y.
    Ring,
    /// From -1 to 1.
    Cube,
}

#[derive(Default)]
pub struct Model {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
}

impl Model {
    pub fn of_mesh(mesh: &Mesh) -> Self {
        let vertices = mesh.positions.iter().zip(&mesh.normals).map(|(&position, &normal)| vertex((position, normal)));
        Self { vertices: vertices.collect(), indices: mesh.indices.clone() }
    }

    /// Centred on its box, and scaled so that the longest side runs from -1 to 1.
    pub fn of_particle_mesh(mesh: &Mesh) -> Self {
        let ((low, high), mut model) = (mesh.bounds(), Self::of_mesh(mesh));
        let scale = 2.0 / (high - low).max_element().max(1e-12);
        for Vertex { position, .. } in &mut model.vertices {
            *position = ((position.truncate() - low.midpoint(high)) * scale).extend(1.0);
        }
        model
    }

    pub fn of_primitive(primitive: Primitive) -> Self {
        let outward = |u: f32| Vec3::new((TAU * u).cos(), 0.0, (TAU * u).sin());
        let from_pole = |u, angle: f32| outward(u) * angle.sin() + Vec3::Y * angle.cos();
        let mut model = Self::default();
        match primitive {
            Primitive::Sphere => model.add_patch([64, 32], |u, v| (from_pole(u, PI * v), from_pole(u, PI * v))),
            Primitive::Ball { level } => {
                // It is widened until its outline, a polygon on its widest ring, has the area of a circle.
                let rings = (3u32 << level) as f32;
                let widest = (PI * (rings / 2.0).floor() / rings).sin();
                let widening = (PI / (rings * (PI / rings).sin())).sqrt() / widest;
                let normal = |u, v: f32| from_pole(u, PI * v).xzy();
                let point = |u, v| normal(u, v) * Vec3::new(widening, widening, 1.0);
                model.add_patch([6 << level, 3 << level], |u, v| (point(u, v), normal(u, v)))
            }
            Primitive::Dome => {
                model.add_patch([64, 16], |u, v| (from_pole(u, PI / 2.0 * v), from_pole(u, PI / 2.0 * v)))
            }
            Primitive::Disc => {
                // Each round cuts off every other corner. A fan has more edge, along which pixels are shaded twice.
                const CORNERS: u32 = 64;
                let corner = |index: u32| vertex((outward(index as f32 / CORNERS as f32), Vec3::Y));
                model.vertices = (0..CORNERS).map(corner).collect();
                for step in (0..CORNERS.ilog2() - 1).map(|round| 1 << round) {
                    let firsts = (0..CORNERS).step_by(2 * step as usize);
                    model.indices.extend(firsts.flat_map(|first| [first, first + step, (first + 2 * step) % CORNERS]));
                }
            }
            Primitive::Ring => {
                model.add_patch([48, 12], |u, v| (outward(u) + 0.08 * from_pole(u, TAU * v), from_pole(u, TAU * v)))
            }
            Primitive::Cube => {
                for (axis, side) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
                    let [normal, across, up] = [0, 1, 2].map(|turn| Vec3::AXES[(axis + turn) % 3]);
                    model.add_patch([1, 1], |u, v| {
                        (side * (normal + across * (2.0 * u - 1.0)) + up * (2.0 * v - 1.0), side * normal)
                    });
                }
            }
        }
        model
    }

    pub fn longest_edge(&self) -> f32 {
        let position = |index: u32| self.vertices[index as usize].position;
        let edges = self.indices.as_chunks().0.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
        edges.map(|(from, to)| position(from).distance(position(to))).fold(0.0, f32::max)
    }

    /// The mean number of triangles that a ray meets if it meets any: 2 for a closed convex shape, and 1 for a sheet.
    /// The vertices must lie within the cube from -1 to 1.
    pub fn layers(&self) -> f32 {
        /// The rays along a side of that cube's shadow.
        const RAYS: usize = 48;
        let count_along = |direction: Vec3| {
            let (across, up) = direction.normalize().any_orthonormal_pair();
            let on_grid = |index: u32| {
                let position = self.vertices[index as usize].position.truncate();
                (Vec2::new(position.dot(across), position.dot(up)) / 3.5 + 0.5) * RAYS as f32
            };
            let mut met = vec![0u32; RAYS * RAYS];
            for [a, b, c] in self.indices.as_chunks().0.iter().map(|corners: &[u32; 3]| corners.map(on_grid)) {
                let (first, end) = (a.min(b).min(c).ceil().as_usizevec2(), a.max(b).max(c).ceil().as_usizevec2());
                for (x, y) in (first.y..end.y.min(RAYS)).flat_map(|y| (first.x..end.x.min(RAYS)).map(move |x| (x, y))) {
                    let ray = Vec2::new(x as f32, y as f32);
                    let sides = [(a, b), (b, c), (c, a)].map(|(from, to)| (to - from).perp_dot(ray - from) > 0.0);
                    met[y * RAYS + x] += u32::from(sides == [sides[0]; 3]);
                }
            }
            met
        };
        let directions = [[0.9, 0.3, 0.2], [-0.2, 0.9, 0.4], [0.3, -0.2, 0.9], [0.6, 0.5, -0.6]].map(Vec3::from);
        let met: Vec<u32> = directions.into_par_iter().flat_map_iter(count_along).filter(|&count| count > 0).collect();
        (met.iter().map(|&count| count as f32).sum::<f32>() / met.len() as f32).max(1.0)
    }

    /// Whether each edge is run along once in each direction, so that there is no opening.
    pub fn is_closed(&self) -> bool {
        // Adding zero makes -0 and 0 the same place.
        let place = |index: u32| (self.vertices[index as usize].position + 0.0).to_array().map(f32::to_bits);
        let hash = |from, to| BuildHasherDefault::<DefaultHasher>::default().hash_one((place(from), place(to)));
        let edges = self.indices.as_chunks().0.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
        edges.fold(0u64, |sum, (from, to)| sum.wrapping_add(hash(from, to)).wrapping_sub(hash(to, from))) == 0
    }

    /// A grid of quads on `surface`, which takes u and v from 0 to 1 and gives a position and a normal.
    fn add_patch(&mut self, [across, down]: [u32; 2], surface: impl Fn(f32, f32) -> (Vec3, Vec3)) {
        let first = self.vertices.len() as u32;
        for (row, column) in (0..=down).flat_map(|row| (0..=across).map(move |column| (row, column))) {
            self.vertices.push(vertex(surface(column as f32 / across as f32, row as f32 / down as f32)));
            if row < down && column < across {
                let (corner, below) = (first + row * (across + 1) + column, across + 1);
                self.indices.extend([0, 1, below, below, 1, below + 1].map(|offset| corner + offset));
            }
        }
    }
}

fn vertex((position, normal): (Vec3, Vec3)) -> Vertex {
    Vertex { position: position.extend(1.0), normal: normal.extend(0.0) }
}
