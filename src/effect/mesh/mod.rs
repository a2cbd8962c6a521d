//! Triangle meshes, from files or built in.

mod gltf;
mod obj;
#[cfg(test)]
mod tests;
mod tubes;

use std::path::{Path, PathBuf};

use glam::Vec3;
use rayon::prelude::*;

pub(super) use self::tubes::BUILT_IN;
use super::file;
use super::values::{LARGEST, SMALLEST};

const MOST_BYTES: u64 = 256 << 20;
const MOST_TRIANGLES: usize = 2_000_000;
/// Faces that meet at more than about 40 degrees form a crease.
const CREASE_COSINE: f32 = 0.76;
/// A point that joins more faces is shaded flat, since smoothing compares every pair.
const MOST_SMOOTHED: usize = 128;

/// Triangles with some area between them, and a unit normal for each position.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Mesh {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub indices: Vec<u32>,
}

impl Mesh {
    /// Returns the mesh and every file that it was read from.
    pub(super) fn load(path: &Path) -> Result<(Self, Vec<PathBuf>), String> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let bytes = file::read(path, MOST_BYTES)?;
        let mut files = vec![path.to_owned()];
        let mesh = match extension.as_str() {
            "obj" => obj::parse(&file::decode(&bytes)?)?,
            "gltf" | "glb" => gltf::parse(&bytes, path.parent().unwrap_or(path), &mut files)?,
            _ => return Err("not a known kind of mesh; use an .obj, .gltf or .glb file".into()),
        };
        let (low, high) = mesh.bounds();
        if mesh.triangles().all(|triangle| area_normal(triangle).length() == 0.0) {
            Err("no triangle has any area; export faces, not only points or lines".into())
        } else if (high - low).max_element() < SMALLEST as f32 {
            Err(format!("the mesh is less than {SMALLEST} across; export it larger"))
        } else {
            Ok((mesh, files))
        }
    }

    pub(super) fn triangles(&self) -> impl Iterator<Item = [Vec3; 3]> {
        self.indices.as_chunks::<3>().0.iter().map(|corners| corners.map(|i| self.positions[i as usize]))
    }

    /// The lowest and highest corner of the box around the triangles.
    pub(super) fn bounds(&self) -> (Vec3, Vec3) {
        self.triangles().flatten().fold((Vec3::MAX, Vec3::MIN), |(low, high), point| (low.min(point), high.max(point)))
    }

    /// Checks a part as it came from a file, makes its normals unless it has a full set, and adds it.
    fn append(&mut self, mut part: Self) -> Result<(), String> {
        check_size(self.indices.len() + part.indices.len())?;
        check_size(self.positions.len() + part.positions.len())?;
        if !part.indices.len().is_multiple_of(3) || part.indices.iter().any(|&i| i as usize >= part.positions.len()) {
            return Err(damaged("a face lacks a vertex"));
        }
        if !part.positions.iter().all(|point| point.abs().cmple(Vec3::splat(LARGEST as f32)).all()) {
            return Err(format!("a vertex is not a number within {LARGEST} of the origin; export the mesh smaller"));
        }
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

    /// The same triangles, shaded smoothly except across creases.
    fn with_normals(&self) -> Self {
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
pub(super) fn area_normal([a, b, c]: [Vec3; 3]) -> Vec3 {
    (b - a).cross(c - a)
}

fn check_size(corners: usize) -> Result<(), String> {
    if corners <= 3 * MOST_TRIANGLES {
        return Ok(());
    }
    Err(format!("the mesh has more than {MOST_TRIANGLES} triangles; simplify it"))
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("the mesh is damaged ({cause}); export it again")
}
