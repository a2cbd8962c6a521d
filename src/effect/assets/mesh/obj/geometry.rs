//! Reads an OBJ file's statements, and builds its mesh. Only a fault in the shape can stop it.

use std::borrow::Cow;
use std::collections::HashMap;
use std::mem::discriminant;
use std::str::SplitWhitespace;

use glam::Vec3;

use super::colors::Colors;
use crate::effect::assets::mesh::omission::Omission;
use crate::effect::assets::mesh::palette::Palette;
use crate::effect::assets::mesh::polygons::Polygons;
use crate::effect::assets::mesh::triangles::{Mesh, damaged, lacks_vertex, on_line};

/// Statements that have no shape of their own: groups, display settings, and the details of free-form
/// geometry.
const SHAPELESS: &str = "vp vc g o s mg usemap maplib bevel c_interp d_interp lod shadow_obj \
                         trace_obj ctech stech cstype deg bmat step curv2 parm trim hole scrv sp end con res";

pub fn parse(text: &str, palette: &mut Palette) -> Result<Mesh, String> {
    let mut file = ObjFile::default();
    for (line, statement, whole_line) in statements(text) {
        file.line = line;
        file.read(statement.split_whitespace(), whole_line).map_err(|problem| on_line(line, &problem))?;
    }
    file.into_mesh(palette)
}

/// The lines without their comments, each with its number and its whole text. A backslash at the end of a line of
/// numbers joins it to the next.
fn statements(text: &str) -> impl Iterator<Item = (usize, Cow<'_, str>, &str)> {
    let lines = text.lines().flat_map(|line| line.split('\r'));
    let lines =
        (1..).zip(lines).map(|(number, whole)| (number, whole.split('#').next().unwrap_or(whole).trim(), whole));
    let mut lines = lines.filter(|(_, line, _)| !line.is_empty());
    std::iter::from_fn(move || {
        let (number, line, whole) = lines.next()?;
        let (mut statement, keyword) = (Cow::Borrowed(line), line.split_whitespace().next()?);
        // In other statements it may end a Windows path.
        let holds_numbers = ["v", "vn", "vt", "f", "fo", "p", "l"].iter().any(|it| it.eq_ignore_ascii_case(keyword));
        while holds_numbers && statement.ends_with('\\') {
            let joined = statement.to_mut();
            joined.pop();
            joined.extend([" ", lines.next().unwrap_or_default().1]);
        }
        Some((number, statement, whole))
    })
}

/// A corner of a face, as indices into the file's lists of positions and normals.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Corner {
    position: usize,
    normal: Option<usize>,
}

#[derive(Default)]
struct ObjFile<'a> {
    colors: Colors<'a>,
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    /// Each distinct corner becomes one vertex of the mesh.
    vertices: Vec<Corner>,
    vertex_of: HashMap<Corner, u32>,
    faces: Polygons,
    /// The position of each point, unless its index is unreadable.
    points: Vec<Option<usize>>,
    /// The number of the line that is being read.
    line: usize,
    /// The highest position that a face has named, and on which line.
    highest_used: (usize, usize),
    first_line_of_points: Option<usize>,
    /// One of each kind, with its first line.
    omissions: Vec<(Omission, usize)>,
}

impl<'a> ObjFile<'a> {
    /// A name is taken from the `whole_line`, since it may have spaces or a `#`.
    fn read(&mut self, mut words: SplitWhitespace, whole_line: &'a str) -> Result<(), String> {
        let keyword = words.next().unwrap_or_default();
        let has_capitals = keyword.contains(|letter: char| letter.is_ascii_uppercase());
        let keyword = if has_capitals { Cow::Owned(keyword.to_ascii_lowercase()) } else { keyword.into() };
        match &*keyword {
            "v" => {
                self.positions.push(vector(&mut words)?);
                self.colors.add_color(self.positions.len() - 1, words);
            }
            "vn" => self.normals.push(vector(&mut words)?),
            "vt" => self.colors.add_uv(words),
            "mtllib" => self.colors.add_library(whole_line),
            "usemtl" => self.colors.choose_material(whole_line),
            "f" | "fo" => match words.clone().count() {
                0 | 1 => self.add_points(words),
                2 => self.leave_out(Omission::Lines),
                corners => {
                    self.faces.check_room_for(corners)?;
                    let face = words.clone().map(|word| self.vertex(word)).collect::<Result<Vec<_>, _>>()?;
                    self.faces.push(&face)?;
                    let uvs = self.colors.uv_count;
                    self.colors.add_face(words.map(|word| index(word.split('/').nth(1)?, uvs)));
                }
            },
            "p" => self.add_points(words),
            "l" => self.leave_out(Omission::Lines),
            "curv" | "cdc" => self.leave_out(Omission::FreeFormCurves),
            "surf" | "bsp" | "bzp" | "cdp" => self.leave_out(Omission::FreeFormSurfaces),
            "call" => self.leave_out(Omission::CalledFiles),
            other if SHAPELESS.split(' ').any(|known| known == other) => {}
            other => self.leave_out(Omission::UnknownStatements(other.into())),
        }
        Ok(())
    }

    fn leave_out(&mut self, omission: Omission) {
        if self.omissions.iter().all(|(known, _)| discriminant(known) != discriminant(&omission)) {
            self.omissions.push((omission, self.line));
        }
    }

    fn add_points(&mut self, words: SplitWhitespace) {
        let position = |word: &str| index(word.split('/').next()?, self.positions.len());
        self.points.extend(words.map(position));
        self.colors.add_points(self.points.len());
        if !self.points.is_empty() {
            self.first_line_of_points.get_or_insert(self.line);
        }
    }

    /// A corner is written `position/texture coordinate/normal`, and only the first is required.
    fn vertex(&mut self, word: &str) -> Result<u32, String> {
        let mut parts = word.split('/');
        let position = parts.next().and_then(|part| index(part, self.positions.len())).ok_or_else(lacks_vertex)?;
        if position >= self.highest_used.0 {
            self.highest_used = (position, self.line);
        }
        let corner = Corner { position, normal: parts.nth(1).and_then(|part| index(part, self.normals.len())) };
        Ok(*self.vertex_of.entry(corner).or_insert_with(|| {
            self.vertices.push(corner);
            self.vertices.len() as u32 - 1
        }))
    }

    fn into_mesh(mut self, palette: &mut Palette) -> Result<Mesh, String> {
        let has_other_shapes = self.omissions.iter().any(|(it, _)| !matches!(it, Omission::UnknownStatements(_)));
        let points_beside_faces = self.first_line_of_points.filter(|_| !self.faces.is_empty());
        self.omissions.extend(points_beside_faces.map(|line| (Omission::PointsBesideFaces, line)));

        let position = |index: usize| self.positions.get(index).copied();
        let painter = self.colors.painter(palette);
        let mut mesh = Mesh::default();
        if !self.faces.is_empty() {
            let positions: Option<_> = self.vertices.iter().map(|corner| position(corner.position)).collect();
            let normals = self.vertices.iter().map_while(|corner| self.normals.get(corner.normal?).copied());
            let positions = positions.ok_or_else(|| on_line(self.highest_used.1, &lacks_vertex()))?;
            mesh = self.faces.into_mesh(positions, normals.collect(), |corner| {
                painter.corner(corner, self.vertices[corner.vertex].position)
            })?;
        } else if !self.points.is_empty() {
            let points: Option<Vec<_>> = self.points.iter().map(|&point| position(point?)).collect();
            let points = points.ok_or_else(|| damaged("a point lacks its vertex"))?;
            mesh = Mesh::painted_cloud(&points, |point| painter.point(point, self.points[point].unwrap_or_default()))?;
        } else if !has_other_shapes {
            // Scanners write a point cloud as vertices that nothing uses.
            mesh = Mesh::painted_cloud(&self.positions, |position| painter.position(position))?;
        }
        self.omissions.into_iter().for_each(|(omission, line)| mesh.leave_out_from(omission, Some(line)));
        Ok(mesh)
    }
}

/// The first three numbers. What may follow is a colour, or a weight that only free-form geometry uses.
fn vector(words: &mut SplitWhitespace) -> Result<Vec3, String> {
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
