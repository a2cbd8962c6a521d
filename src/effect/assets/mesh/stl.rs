//! STL files, in ASCII or binary. Their facet normals are often zero or wrong, so normals are made from the corners.

use glam::Vec3;

use super::omission::Omission;
use super::paint::Paint;
use super::polygons::Polygons;
use super::triangles::{Mesh, check_size, cut_short, damaged, line_number, on_line};
use crate::effect::assets::file;

const COMMENT_BYTES: usize = 80;
/// A normal and three corners, then two spare bytes.
const FACET_BYTES: usize = 4 * 12 + 2;

pub fn parse(bytes: &[u8]) -> Result<Mesh, String> {
    if is_ascii(bytes) { parse_ascii(&file::decode(bytes)?) } else { parse_binary(bytes) }
}

/// The comment of a binary file may start with "solid" too. But the count after it has a zero byte, which text lacks.
fn is_ascii(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(COMMENT_BYTES + 4)];
    let counts_its_length =
        split_binary(bytes).is_some_and(|(count, facets)| count.checked_mul(FACET_BYTES) == Some(facets.len()));
    let starts_with_solid = |text: String| text.trim_start().to_ascii_lowercase().starts_with("solid");
    !counts_its_length && file::decode(start).is_ok_and(starts_with_solid)
}

/// The number of facets that the header gives, and the bytes after it.
fn split_binary(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (count, facets) = bytes.get(COMMENT_BYTES..)?.split_first_chunk()?;
    Some((u32::from_le_bytes(*count) as usize, facets))
}

fn parse_binary(bytes: &[u8]) -> Result<Mesh, String> {
    let (count, facets) = split_binary(bytes).ok_or_else(cut_short)?;
    let facets = facets.as_chunks::<FACET_BYTES>().0;
    // A program that writes as it goes may never come back to fill in the count.
    let count = if count == 0 { facets.len() } else { count };
    let (facets, uncounted) = facets.split_at_checked(count).ok_or_else(cut_short)?;
    check_size(3 * count)?;

    let vectors = facets.iter().flat_map(|facet| facet.as_chunks::<12>().0.iter().skip(1));
    let vector =
        |bytes: &[u8; 12]| Vec3::from(std::array::from_fn(|axis| f32::from_le_bytes(bytes.as_chunks().0[axis])));
    let (positions, indices) = (vectors.map(vector).collect(), (0..3 * count as u32).collect());
    let mut mesh = Mesh::default();
    mesh.append(Mesh { positions, indices, ..Mesh::default() })?;
    if !uncounted.is_empty() {
        mesh.leave_out(Omission::UncountedTriangles);
    }
    Ok(mesh)
}

/// Each facet has `outer loop`, then `vertex x y z` for each corner, then `endloop`. Only that part is parsed.
fn parse_ascii(text: &str) -> Result<Mesh, String> {
    // Every word is a part of `text`, so its address tells how far the reading has got.
    let mut offset = 0;
    let words = text.split_whitespace().inspect(|word| offset = word.as_ptr().addr() - text.as_ptr().addr());
    parse_words(words).map_err(|problem| on_line(line_number(&text.as_bytes()[..offset]), &problem))
}

fn parse_words<'a>(words: impl Iterator<Item = &'a str>) -> Result<Mesh, String> {
    let (mut positions, mut faces, mut words) = (Vec::new(), Polygons::default(), words.peekable());
    let broken_facet = || damaged("a facet is not a loop of three vertices");
    let mut has_ended = false;
    while let Some(word) = words.next() {
        if word.eq_ignore_ascii_case("endloop") {
            return Err(broken_facet());
        }
        has_ended |= word.eq_ignore_ascii_case("endsolid");
        if !word.eq_ignore_ascii_case("outer") || words.next_if(|it| it.eq_ignore_ascii_case("loop")).is_none() {
            continue;
        }
        has_ended = false;
        let first = positions.len();
        while words.next_if(|it| it.eq_ignore_ascii_case("vertex")).is_some() {
            let mut number = || words.next().ok_or_else(cut_short)?.parse().map_err(damaged);
            positions.push(Vec3::new(number()?, number()?, number()?));
        }
        if !words.next().ok_or_else(cut_short)?.eq_ignore_ascii_case("endloop") || positions.len() < first + 3 {
            return Err(broken_facet());
        }
        faces.push(&Vec::from_iter(first as u32..positions.len() as u32))?;
    }
    let mut mesh = faces.into_mesh(positions, Vec::new(), |_| Paint::default())?;
    if !has_ended {
        mesh.leave_out(Omission::MissingEnd);
    }
    Ok(mesh)
}
