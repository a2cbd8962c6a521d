//! Wavefront OBJ geometry. Other statements are not parsed, so that a fault in a material or group cannot stop it.

use std::borrow::Cow;
use std::collections::HashMap;
use std::str::SplitWhitespace;

use glam::Vec3;

use super::omission::Omission;
use super::polygons::Polygons;
use super::triangles::{Mesh, damaged, lacks_vertex};

pub fn parse(text: &str) -> Result<Mesh, String> {
    let mut file = ObjFile::default();
    for statement in statements(text) {
        file.read(statement.split_whitespace())?;
    }
    file.into_mesh()
}

/// The lines without their comments. A backslash at the end of a line of numbers joins it to the next.
fn statements(text: &str) -> impl Iterator<Item = Cow<'_, str>> {
    let lines = text.split(['\r', '\n']).filter_map(|line| line.split('#').next());
    let mut lines = lines.map(str::trim).filter(|line| !line.is_empty());
    std::iter::from_fn(move || {
        let mut statement = Cow::Borrowed(lines.next()?);
        // In other statements it may end a Windows path.
        let holds_numbers = matches!(statement.split_whitespace().next(), Some("v" | "vn" | "f" | "fo" | "p"));
        while holds_numbers && statement.ends_with('\\') {
            let joined = statement.to_mut();
            joined.pop();
            joined.extend([" ", lines.next().unwrap_or_default()]);
        }
        Some(statement)
    })
}

/// A corner of a face, as indices into the file's lists of positions and normals.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Corner {
    position: usize,
    normal: Option<usize>,
}

#[derive(Default)]
struct ObjFile {
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    /// Each distinct corner becomes one vertex of the mesh.
    vertices: Vec<Corner>,
    vertex_of: HashMap<Corner, u32>,
    faces: Polygons,
    /// The position of each point, unless its index is unreadable.
    points: Vec<Option<usize>>,
    has_lines: bool,
    has_curves: bool,
    has_surfaces: bool,
    has_calls: bool,
}

impl ObjFile {
    fn read(&mut self, mut words: SplitWhitespace) -> Result<(), String> {
        match words.next() {
            Some("v") => self.positions.push(vector(words)?),
            Some("vn") => self.normals.push(vector(words)?),
            Some("f" | "fo") => match words.clone().count() {
                0 | 1 => self.add_points(words),
                2 => self.has_lines = true,
                corners => {
                    self.faces.check_room_for(corners)?;
                    let face = words.map(|word| self.vertex(word)).collect::<Result<Vec<_>, _>>()?;
                    self.faces.push(&face)?;
                }
            },
            Some("p") => self.add_points(words),
            Some("l") => self.has_lines = true,
            Some("curv" | "cdc") => self.has_curves = true,
            Some("surf" | "bsp" | "bzp" | "cdp") => self.has_surfaces = true,
            Some("call") => self.has_calls = true,
            _ => {}
        }
        Ok(())
    }

    fn add_points(&mut self, words: SplitWhitespace) {
        let position = |word: &str| index(word.split('/').next()?, self.positions.len());
        self.points.extend(words.map(position));
    }

    /// A corner is written `position/texture coordinate/normal`, and only the first is required.
    fn vertex(&mut self, word: &str) -> Result<u32, String> {
        let mut parts = word.split('/');
        let position = parts.next().and_then(|part| index(part, self.positions.len())).ok_or_else(lacks_vertex)?;
        let corner = Corner { position, normal: parts.nth(1).and_then(|part| index(part, self.normals.len())) };
        Ok(*self.vertex_of.entry(corner).or_insert_with(|| {
            self.vertices.push(corner);
            self.vertices.len() as u32 - 1
        }))
    }

    fn into_mesh(self) -> Result<Mesh, String> {
        let omissions = [
            (self.has_surfaces, Omission::FreeFormSurfaces),
            (self.has_curves, Omission::FreeFormCurves),
            (self.has_lines, Omission::Lines),
            (self.has_calls, Omission::CalledFiles),
            (!self.points.is_empty() && !self.faces.is_empty(), Omission::PointsBesideFaces),
        ];
        let omissions: Vec<_> = omissions.into_iter().filter_map(|(holds, it)| holds.then_some(it)).collect();

        let position = |index: usize| self.positions.get(index).copied();
        let mut mesh = Mesh::default();
        if !self.faces.is_empty() {
            let positions: Option<_> = self.vertices.iter().map(|corner| position(corner.position)).collect();
            let normals = self.vertices.iter().map_while(|corner| self.normals.get(corner.normal?).copied());
            mesh = self.faces.into_mesh(positions.ok_or_else(lacks_vertex)?, normals.collect())?;
        } else if !self.points.is_empty() {
            let points: Option<Vec<_>> = self.points.iter().map(|&point| position(point?)).collect();
            mesh.append_points(&points.ok_or_else(|| damaged("a point lacks its vertex"))?)?;
        } else if omissions.is_empty() {
            // Scanners write a point cloud as vertices that nothing uses.
            mesh.append_points(&self.positions)?;
        }
        omissions.into_iter().for_each(|omission| mesh.leave_out(omission));
        Ok(mesh)
    }
}

/// The first three numbers. What may follow is a colour, or a weight that only free-form geometry uses.
fn vector(mut words: SplitWhitespace) -> Result<Vec3, String> {
    let mut number = || {
        let number = words.next().and_then(|word| word.parse().ok());
        number.ok_or_else(|| damaged("a vertex or normal does not have three numbers"))
    };
    Ok(Vec3::new(number()?, number()?, number()?))
}

/// Indices count from 1, or if negative back from the latest of the `count` that have been listed.
fn index(word: &str, count: usize) -> Option<usize> {
    match word.parse::<isize>().ok()? {
        back @ ..0 => count.checked_add_signed(back),
        forward => forward.unsigned_abs().checked_sub(1),
    }
}
