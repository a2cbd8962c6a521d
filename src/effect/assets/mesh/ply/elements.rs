//! Builds a mesh from the elements of a PLY file.

use glam::Vec3;

use super::colors::{Colors, Painter};
use super::header::{self, Element, Header, Property};
use super::values::{Values, whole};
use crate::effect::assets::file;
use crate::effect::assets::mesh::omission::Omission;
use crate::effect::assets::mesh::palette::Palette;
use crate::effect::assets::mesh::polygons::Polygons;
use crate::effect::assets::mesh::triangles::{Mesh, check_points, check_size, damaged, lacks_vertex};

pub fn parse(bytes: &[u8], palette: &mut Palette) -> Result<Mesh, String> {
    let has_signature = |bytes: &[u8]| bytes.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(b"ply"));
    if has_signature(bytes) {
        return parse_elements(bytes, palette);
    }
    // An editor may have saved an ASCII file with a byte-order mark, or as UTF-16.
    match file::decode(bytes) {
        Ok(text) if has_signature(text.as_bytes()) => parse_elements(text.as_bytes(), palette),
        _ => Err(damaged("it does not start with `ply`")),
    }
}

fn parse_elements(bytes: &[u8], palette: &mut Palette) -> Result<Mesh, String> {
    let Header { elements, mut values, unknown, textures } = header::parse(bytes)?;
    let body = read_body(&elements, &mut values).map_err(|problem| values.locate(problem))?;
    let mut mesh = body.into_mesh(&textures, palette)?;
    if let Some((word, line)) = unknown {
        mesh.leave_out_from(Omission::UnknownStatements(word), Some(line));
    }
    if values.first_long_line.is_some() {
        mesh.leave_out_from(Omission::UndeclaredValues, values.first_long_line);
    }
    if values.has_more() {
        mesh.leave_out_from(Omission::UndeclaredRows, values.line());
    }
    Ok(mesh)
}

#[derive(Default)]
struct Body {
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    faces: Polygons,
    vertex_colors: Colors,
    face_colors: Colors,
    has_lines: bool,
    has_points: bool,
}

fn read_body(elements: &[Element], values: &mut Values) -> Result<Body, String> {
    let count = |name: &str| elements.iter().rfind(|element| element.name == name).map_or(0, |element| element.count);
    let (vertices, has_faces) = (count("vertex"), count("face") > 0 || count("tristrips") > 0);
    let mut body = Body { has_lines: count("edge") > 0, ..Body::default() };
    for element in elements {
        match element.name.as_str() {
            "vertex" => {
                if has_faces { check_size(element.count) } else { check_points(element.count) }?;
                body.vertex_colors = Colors::new(element);
                (body.positions, body.normals) = read_vertices(element, values, &mut body.vertex_colors)?;
            }
            "face" => read_index_lists(element, values, &mut body.faces, &mut body.face_colors, |list, faces| {
                body.has_points |= list.len() == 1;
                body.has_lines |= list.len() == 2;
                if list.len() < 3 { Ok(()) } else { faces.push(&indices(list, vertices)?) }
            })?,
            "tristrips" => read_index_lists(element, values, &mut body.faces, &mut body.face_colors, |list, faces| {
                add_strips(list, vertices, faces)
            })?,
            _ => skip_rows(element, values)?,
        }
    }
    Ok(body)
}

impl Body {
    fn into_mesh(self, textures: &[String], palette: &mut Palette) -> Result<Mesh, String> {
        let Self { positions, normals, faces, vertex_colors, face_colors, has_lines, has_points } = self;
        let mut painter = Painter::new(vertex_colors, face_colors, textures, palette);
        let mut mesh = Mesh::default();
        if !faces.is_empty() {
            mesh = faces.into_mesh(positions, normals, |corner| painter.corner(corner))?;
            if has_points {
                mesh.leave_out(Omission::PointsBesideFaces);
            }
        } else if !has_lines {
            mesh = Mesh::painted_cloud(&positions, |point| painter.point(point))?;
        }
        if has_lines {
            mesh.leave_out(Omission::Lines);
        }
        Ok(mesh)
    }
}

/// The positions, and the normals if there are any. The lists grow as rows are read, since the count may be false.
fn read_vertices(
    element: &Element,
    values: &mut Values,
    colors: &mut Colors,
) -> Result<(Vec<Vec3>, Vec<Vec3>), String> {
    const WANTED: [&str; 6] = ["x", "y", "z", "nx", "ny", "nz"];
    let slot_of = |property: &Property| WANTED.iter().position(|&it| it == property.name && property.length.is_none());
    let slots: Vec<_> = element.properties.iter().map(slot_of).collect();
    let has_vector_at = |first: usize| (first..first + 3).all(|slot| slots.contains(&Some(slot)));
    if !has_vector_at(0) {
        return Err("its vertices have no x, y and z; export it without compression".into());
    }
    let has_normals = has_vector_at(3);

    let (mut positions, mut normals) = (Vec::new(), Vec::new());
    for _ in 0..element.count {
        let mut row = [0.0; WANTED.len()];
        for (index, property) in element.properties.iter().enumerate() {
            match slots[index] {
                Some(slot) => row[slot] = values.number(property.scalar)? as f32,
                None => colors.read(index, property, values)?,
            }
        }
        values.end_row();
        colors.end_vertex();
        positions.push(Vec3::from_slice(&row));
        normals.extend(has_normals.then(|| Vec3::from_slice(&row[3..])));
    }
    Ok((positions, normals))
}

/// Gives `add` the list of vertices in each row, to make `faces` of.
fn read_index_lists(
    element: &Element,
    values: &mut Values,
    faces: &mut Polygons,
    colors: &mut Colors,
    mut add: impl FnMut(&[f64], &mut Polygons) -> Result<(), String>,
) -> Result<(), String> {
    let lists_vertices = |property: &Property| matches!(property.name.as_str(), "vertex_indices" | "vertex_index");
    if !element.properties.iter().any(|property| lists_vertices(property) && property.length.is_some()) {
        return Err(damaged("its faces have no list named vertex_indices"));
    }
    colors.continue_with(element);
    let mut list = Vec::new();
    for _ in 0..element.count {
        for (index, property) in element.properties.iter().enumerate() {
            let Some(length) = property.length.filter(|_| lists_vertices(property)) else {
                colors.read(index, property, values)?;
                continue;
            };
            let length = values.length(length)?;
            check_size(length)?;
            list.clear();
            for _ in 0..length {
                list.push(values.number(property.scalar)?);
            }
            add(&list, faces)?;
        }
        values.end_row();
        let (sizes, corners) = faces.sizes();
        colors.end_faces(sizes, corners);
    }
    Ok(())
}

/// The file has so many `vertices`.
fn indices(list: &[f64], vertices: usize) -> Result<Vec<u32>, String> {
    list.iter().map(|&number| whole(number).filter(|&it| (it as usize) < vertices).ok_or_else(lacks_vertex)).collect()
}

/// An index of -1 starts a new strip. Every second triangle of a strip is wound the other way, and is turned here.
fn add_strips(list: &[f64], vertices: usize, faces: &mut Polygons) -> Result<(), String> {
    for strip in list.split(|&index| index == -1.0) {
        for (i, corners) in indices(strip, vertices)?.windows(3).enumerate() {
            faces.push(&[corners[0], corners[1 + i % 2], corners[2 - i % 2]])?;
        }
    }
    Ok(())
}

fn skip_rows(element: &Element, values: &mut Values) -> Result<(), String> {
    for _ in 0..element.count {
        element.properties.iter().try_for_each(|property| skip(property, values))?;
        values.end_row();
    }
    Ok(())
}

fn skip(property: &Property, values: &mut Values) -> Result<(), String> {
    let items = property.length.map_or(Ok(1), |scalar| values.length(scalar))?;
    (0..items).try_for_each(|_| values.skip(property.scalar))
}
