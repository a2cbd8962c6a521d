//! The mesh type that every parser builds, with its limits and its generated normals.

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::omission::Omission;
use crate::effect::assets::texture::Texture;
use crate::effect::format::LARGEST;

pub const MOST_BYTES: u64 = 256 << 20;
pub const MOST_TRIANGLES: usize = 2_000_000;
pub const MOST_POINTS: usize = 2_000_000;
/// Faces that meet at more than about 40 degrees form a crease.
const CREASE_COSINE: f32 = 0.76;
/// A point that joins more faces is shaded flat, since smoothing compares every pair.
const MOST_SMOOTHED: usize = 128;

/// Indexed triangles, with a unit normal for each position. A point cloud has neither indices nor normals.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Mesh {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub indices: Vec<u32>,
    /// A sentence, as `problem; remedy`, for each kind of thing that is in the file and not in the mesh.
    pub left_out: Vec<String>,
    /// Linear RGBA for each position (vertex colour times its material's base colour), or empty if the file has none.
    pub colors: Vec<Vec4>,
    /// For each position, or empty if no part has a texture. (0, 0) is a texture's top left corner, and it repeats.
    pub uvs: Vec<Vec2>,
    /// For each position, its index in `textures`, or None in a part without one. Empty when `uvs` is. A triangle's
    /// corners agree.
    pub texture_indices: Vec<Option<u8>>,
    /// The base colour textures, at most 16.
    pub textures: Vec<Arc<Texture>>,
    /// A sentence, as `problem; remedy`, for each colour or texture that could not be read.
    pub colors_left_out: Vec<String>,
}

impl Mesh {
    pub fn is_point_cloud(&self) -> bool {
        self.indices.is_empty() && !self.positions.is_empty()
    }

    pub fn triangles(&self) -> impl Iterator<Item = [Vec3; 3]> {
        self.indices.as_chunks::<3>().0.iter().map(|corners| corners.map(|i| self.positions[i as usize]))
    }

    /// The lowest and highest corner of the box around the triangles, or around the points of a cloud.
    pub fn bounds(&self) -> (Vec3, Vec3) {
        let cloud = if self.is_point_cloud() { self.positions.as_slice() } else { &[] };
        let points = self.triangles().flatten().chain(cloud.iter().copied());
        points.fold((Vec3::MAX, Vec3::MIN), |(low, high), point| (low.min(point), high.max(point)))
    }

    /// Checks the shape of a part as it came from a file, makes its normals unless it has a full set, and adds it. Its
    /// corners keep their order, and are painted once the mesh is whole.
    pub(super) fn append(&mut self, mut part: Self) -> Result<(), String> {
        check_size(self.indices.len() + part.indices.len())?;
        if !part.indices.len().is_multiple_of(3) || part.indices.iter().any(|&i| i as usize >= part.positions.len()) {
            return Err(lacks_vertex());
        }
        part.remove_unused_vertices();
        check_positions(&part.positions)?;
        part.normals = part.normals.iter().map_while(|normal| normal.try_normalize()).collect();
        if part.normals.len() != part.positions.len() {
            part = part.with_normals();
        }
        let first = self.positions.len() as u32;
        self.indices.extend(part.indices.iter().map(|index| first + index));
        self.positions.extend(part.positions);
        self.normals.extend(part.normals);
        Ok(())
    }

    /// Adds to a point cloud. Depth cameras write NaN for each pixel where they saw nothing.
    pub(super) fn append_points(&mut self, points: &[Vec3]) -> Result<(), String> {
        let first = self.positions.len();
        check_points(first + points.len())?;
        self.positions.extend(points.iter().filter(|point| !point.is_nan()));
        if self.positions.len() < first + points.len() {
            self.leave_out(Omission::PointsWithoutPosition);
        }
        check_positions(&self.positions[first..])
    }

    /// Each kind is recorded once. A sentence gives the kind first, and any reason after a comma.
    pub(super) fn leave_out(&mut self, omission: Omission) {
        self.leave_out_from(omission, None);
    }

    /// The same, with the first `line` of a text file that has such a thing.
    pub(super) fn leave_out_from(&mut self, omission: Omission, line: Option<usize>) {
        let place = line.map(|line| format!(", first on line {line}")).unwrap_or_default();
        let sentence = omission.to_string().replacen("; ", &format!("{place}; "), 1);
        if !self.left_out.iter().any(|known| known.split(',').next() == sentence.split(',').next()) {
            self.left_out.push(sentence);
        }
    }

    /// The parts of a file may share one list of vertices, and each would otherwise bring in all of it.
    fn remove_unused_vertices(&mut self) {
        let mut new_index = vec![None; self.positions.len()];
        let mut used = Vec::new();
        for index in &mut self.indices {
            let old = *index as usize;
            *index = *new_index[old].get_or_insert_with(|| {
                used.push(old);
                used.len() as u32 - 1
            });
        }
        let has_normals = self.normals.len() == self.positions.len();
        self.normals = if has_normals { used.iter().map(|&old| self.normals[old]).collect() } else { Vec::new() };
        self.positions = used.iter().map(|&old| self.positions[old]).collect();
    }

    /// The same triangles, shaded smoothly except across creases. They are not painted.
    pub(super) fn with_normals(&self) -> Self {
        let faces: Vec<_> = self.triangles().map(area_normal).collect();
        let directions: Vec<_> = faces.iter().map(|face| face.normalize_or(Vec3::Y)).collect();
        let position = |corner: usize| self.positions[self.indices[corner] as usize];
        let mut corners: Vec<_> = (0..self.indices.len()).collect();
        // Adding zero makes -0 and 0 the same place.
        corners.par_sort_by_key(|&corner| (position(corner) + 0.0).to_array().map(f32::to_bits));

        let mut mesh = Self { indices: vec![0; corners.len()], ..Self::default() };
        for meeting in corners.chunk_by(|&a, &b| position(a) == position(b)) {
            let neighbours = if meeting.len() <= MOST_SMOOTHED { meeting } else { &[] };
            let first = mesh.normals.len();
            for &corner in meeting {
                let own = directions[corner / 3];
                let smooth = neighbours.iter().filter(|&other| directions[other / 3].dot(own) > CREASE_COSINE);
                let normal = smooth.map(|other| faces[other / 3]).sum::<Vec3>().normalize_or(own);
                let shared = mesh.normals[first..].iter().take(MOST_SMOOTHED).position(|&other| other == normal);
                mesh.indices[corner] = shared.map_or(mesh.normals.len(), |offset| first + offset) as u32;
                if shared.is_none() {
                    mesh.positions.push(position(corner));
                    mesh.normals.push(normal);
                }
            }
        }
        mesh
    }
}

/// Perpendicular to a triangle, with twice its area as length.
pub fn area_normal([a, b, c]: [Vec3; 3]) -> Vec3 {
    (b - a).cross(c - a)
}

pub fn check_size(corners: usize) -> Result<(), String> {
    if corners <= 3 * MOST_TRIANGLES {
        return Ok(());
    }
    Err(format!("the mesh has more than {MOST_TRIANGLES} triangles; simplify it"))
}

pub fn check_points(points: usize) -> Result<(), String> {
    if points <= MOST_POINTS {
        return Ok(());
    }
    Err(format!("the cloud has more than {MOST_POINTS} points; thin it out"))
}

fn check_positions(positions: &[Vec3]) -> Result<(), String> {
    if positions.iter().all(|point| point.abs().cmple(Vec3::splat(LARGEST as f32)).all()) {
        return Ok(());
    }
    Err(format!("a vertex is not a number within {LARGEST} of the origin; export the mesh smaller"))
}

/// The number of the line that the end of `text` is on. Lines end with LF, CRLF or CR.
pub fn line_number(text: &[u8]) -> usize {
    let count = |wanted: &[u8]| text.windows(wanted.len()).filter(|&bytes| bytes == wanted).count();
    1 + count(b"\n") + count(b"\r") - count(b"\r\n")
}

pub fn on_line(line: usize, problem: &str) -> String {
    format!("line {line}: {problem}")
}

pub fn lacks_vertex() -> String {
    damaged("a face lacks a vertex")
}

pub fn cut_short() -> String {
    damaged("it ends too soon")
}

pub fn damaged(cause: impl std::fmt::Display) -> String {
    format!("the mesh is damaged ({cause}); export it again")
}
