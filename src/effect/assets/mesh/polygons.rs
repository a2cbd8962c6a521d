//! Cuts faces with any number of corners into triangles.
//!
//! A fan from the first corner is right for a convex face, but fills the notches of a concave one. Those are flattened
//! and cut by ear clipping, which takes off one corner at a time.

use std::collections::BTreeSet;

use earcut::Earcut;
use glam::{DVec2, DVec3, Vec3};

use super::omission::Omission;
use super::paint::Paint;
use super::triangles::{Mesh, check_size, lacks_vertex};

/// Ear clipping takes time by the square of a face's corners. All of a file's faces together may take as long as one
/// face with this many.
const MOST_CLIPPED_CORNERS: u64 = 50_000;
/// Faces with up to this many corners are always clipped, since the limit on triangles already bounds their time.
const ALWAYS_CLIPPED_CORNERS: u64 = 100;
/// Rounding dents the outline of a huge convex face, so that its fan spills over by a tiny share of its area.
const ROUNDING_SPILL: f64 = 1e-3;

/// Three of a face's corners, each given by its place in the face.
type Triangle = [u32; 3];

/// A corner of a face, as the file has it.
#[derive(Clone, Copy)]
pub struct FaceCorner {
    /// The index of its face.
    pub face: usize,
    /// Its index among the corners of all the faces.
    pub index: usize,
    pub vertex: usize,
}

/// Faces, as indices of vertices.
#[derive(Default)]
pub struct Polygons {
    /// The corners of each face in turn.
    corners: Vec<u32>,
    sizes: Vec<u32>,
}

impl Polygons {
    pub fn is_empty(&self) -> bool {
        self.sizes.is_empty()
    }

    /// The number of corners that each face has, and that all have together.
    #[cfg(feature = "ply")]
    pub fn sizes(&self) -> (&[u32], usize) {
        (&self.sizes, self.corners.len())
    }

    /// Refuses a face that would take the mesh over its limit. A face of n corners makes n - 2 triangles.
    pub fn check_room_for(&self, corners: usize) -> Result<(), String> {
        let triangles = self.corners.len() - 2 * self.sizes.len();
        check_size(triangles.saturating_add(corners.saturating_sub(2)).saturating_mul(3))
    }

    /// Adds a face, which must have at least three corners.
    pub fn push(&mut self, face: &[u32]) -> Result<(), String> {
        self.check_room_for(face.len())?;
        self.corners.extend(face);
        self.sizes.push(face.len() as u32);
        Ok(())
    }

    /// Normals are made unless there is one for each position.
    pub fn into_mesh(
        self,
        positions: Vec<Vec3>,
        normals: Vec<Vec3>,
        paint: impl FnMut(FaceCorner) -> Paint,
    ) -> Result<Mesh, String> {
        if self.corners.iter().any(|&vertex| vertex as usize >= positions.len()) {
            return Err(lacks_vertex());
        }
        let mut mesh = Mesh::default();
        // For each corner of each triangle, the index of its face and its index in `self.corners`.
        let mut sources: Vec<(u32, u32)> = Vec::new();
        let mut cutter = Cutter { earcut: Earcut::new(), work_left: MOST_CLIPPED_CORNERS.pow(2) };
        let mut rest = self.corners.as_slice();
        for (number, size) in (0..).zip(self.sizes) {
            let first = (self.corners.len() - rest.len()) as u32;
            let source = |corner: &u32| (number, first + corner);
            let face;
            (face, rest) = rest.split_at(size as usize);
            if size == 3 {
                sources.extend([0, 1, 2].iter().map(source));
                continue;
            }
            let corners: Vec<_> = face.iter().map(|&vertex| positions[vertex as usize].as_dvec3()).collect();
            match cutter.cut(&corners) {
                Some(triangles) => sources.extend(triangles.as_flattened().iter().map(source)),
                None => mesh.leave_out(Omission::HugeConcaveFaces),
            }
        }
        let indices = sources.iter().map(|&(_, index)| self.corners[index as usize]).collect();
        mesh.append(Mesh { positions, normals, indices, ..Mesh::default() })?;
        let corner = |(face, index): (u32, u32)| FaceCorner {
            face: face as usize,
            index: index as usize,
            vertex: self.corners[index as usize] as usize,
        };
        mesh.paint(sources.into_iter().map(corner).map(paint));
        Ok(mesh)
    }
}

struct Cutter {
    earcut: Earcut<f64>,
    /// In corners squared.
    work_left: u64,
}

impl Cutter {
    /// Triangles that are wound like the face, or `None` if making them would take too long.
    fn cut(&mut self, corners: &[DVec3]) -> Option<Vec<Triangle>> {
        let count = corners.len() as u32;
        let fan = || (2..count).map(|corner| [0, corner - 1, corner]);
        let area_normal = |triangle: Triangle| {
            let [a, b, c] = triangle.map(|corner| corners[corner as usize]);
            (b - a).cross(c - a)
        };
        // This sum is Newell's normal. A face that is not flat looks largest when it is seen along it.
        let whole: DVec3 = fan().map(area_normal).sum();
        let Some(normal) = whole.try_normalize() else { return Some(fan().collect()) };
        // A fan covers its face exactly unless some of its triangles face backward.
        let spill: f64 = fan().map(|triangle| (-area_normal(triangle).dot(normal)).max(0.0)).sum();
        if spill == 0.0 {
            return Some(fan().collect());
        }
        if !self.can_afford(count.into()) {
            return (spill <= ROUNDING_SPILL * whole.length()).then(|| fan().collect());
        }

        let (right, up) = normal.any_orthonormal_pair();
        let flatten = |corner: &DVec3| DVec2::new((corner - corners[0]).dot(right), (corner - corners[0]).dot(up));
        let mut clipped: Vec<u32> = Vec::new();
        self.earcut.earcut(corners.iter().map(|corner| flatten(corner).to_array()), &[], &mut clipped);
        let mut triangles = clipped.as_chunks().0.to_vec();
        // Corners in the order that the face has them are wound as the face is.
        triangles.iter_mut().for_each(|triangle| triangle.sort_unstable());
        if triangles.len() + 2 < corners.len() {
            fill_gaps(&mut triangles, count);
        }
        Some(triangles)
    }

    fn can_afford(&mut self, corners: u64) -> bool {
        let work = if corners <= ALWAYS_CLIPPED_CORNERS { 0 } else { corners.pow(2) };
        self.work_left.checked_sub(work).map(|left| self.work_left = left).is_some()
    }
}

/// Ear clipping skips corners that are in line with their neighbours, or where the outline crosses itself. The faces
/// next to this one still use them, so a closed mesh would get cracks, and a collider would lose its inside.
fn fill_gaps(triangles: &mut Vec<Triangle>, corners: u32) {
    // The face's edges, less the edges of its triangles, are the outlines of the gaps.
    let mut open: BTreeSet<_> = (0..corners).map(|corner| (corner, (corner + 1) % corners)).collect();
    for (from, to) in triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]) {
        if !open.remove(&(from, to)) {
            open.insert((to, from));
        }
    }
    // Each outline rises from its first corner to its last, and has one edge back.
    for &(last, first) in open.iter().filter(|(from, to)| from > to) {
        let next = |&at: &u32| open.range((at, at)..=(at, last)).next_back().map(|&(_, to)| to);
        let outline: Vec<_> = std::iter::successors(next(&first), next).collect();
        triangles.extend(outline.windows(2).map(|edge| [first, edge[0], edge[1]]));
    }
}
