//! The header of a PLY file, which says what its body holds.

use super::values::{Encoding, Scalar, Values, ends_line};
use crate::effect::assets::file;
use crate::effect::assets::mesh::triangles::{damaged, line_number, on_line};

/// A table with `count` rows, which each have every property in turn.
pub struct Element {
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

pub struct Property {
    pub name: String,
    pub scalar: Scalar,
    /// For a list, the type of the length that comes before its items.
    pub length: Option<Scalar>,
}

/// Real headers have a few hundred bytes.
const MOST_HEADER_BYTES: usize = 1 << 20;

pub struct Header<'a> {
    /// Those that have any values, in the order of the file.
    pub elements: Vec<Element>,
    /// The body that holds them.
    pub values: Values<'a>,
    /// The first word of the first line that means nothing, and that line's number.
    pub unknown: Option<(String, usize)>,
    /// The file that each `comment TextureFile` names.
    pub textures: Vec<String>,
}

pub fn parse(bytes: &[u8]) -> Result<Header<'_>, String> {
    let (mut elements, mut encoding, mut unknown, mut length) = (Vec::<Element>::new(), None, None, 0);
    let mut textures = Vec::new();
    for line in bytes[..bytes.len().min(MOST_HEADER_BYTES)].split_inclusive(ends_line) {
        let before = &bytes[..length];
        length += line.len();
        textures.extend(texture_file(line));
        let line = String::from_utf8_lossy(line).to_ascii_lowercase();
        let unreadable = || {
            let cause = format!("its header has the line `{:.60}`", line.trim().escape_debug().to_string());
            on_line(line_number(before), &damaged(cause))
        };
        let scalar = |name| Scalar::named(name).ok_or_else(unreadable);
        let property = match line.split_ascii_whitespace().collect::<Vec<_>>()[..] {
            ["format", name, ..] => {
                encoding = Some(encoding_named(name).ok_or_else(unreadable)?);
                continue;
            }
            ["element", name, count] => {
                let count = count.parse().map_err(|_| unreadable())?;
                elements.push(Element { name: name.into(), count, properties: Vec::new() });
                continue;
            }
            ["property", "list", length, item, name] => Property::new(name, scalar(item)?, Some(scalar(length)?)),
            ["property", kind, name] => Property::new(name, scalar(kind)?, None),
            ["element" | "property", ..] => return Err(unreadable()),
            ["end_header"] => {
                let encoding = encoding.ok_or_else(|| damaged("its header has no format"))?;
                // Programs declare `element face 0` in point clouds. And rows without properties take no room.
                elements.retain(|element| element.count > 0 && !element.properties.is_empty());
                let rows = elements.iter().map(|element| element.count).fold(0, usize::saturating_add);
                return Ok(Header {
                    elements,
                    values: Values::new(encoding, bytes, body(bytes, length), rows),
                    unknown,
                    textures,
                });
            }
            [] | ["ply" | "comment" | "obj_info", ..] => continue,
            // Some programs write comments without the word `comment`.
            [word, ..] => {
                unknown.get_or_insert_with(|| (word.to_owned(), line_number(before)));
                continue;
            }
        };
        elements.last_mut().ok_or_else(unreadable)?.properties.push(property);
    }
    Err(damaged("its header has no end"))
}

impl Property {
    fn new(name: &str, scalar: Scalar, length: Option<Scalar>) -> Self {
        Self { name: name.into(), scalar, length }
    }
}

/// The name in a line `comment TextureFile name`. It keeps its capitals and spaces.
fn texture_file(line: &[u8]) -> Option<String> {
    let mut rest = line;
    for expected in ["comment", "texturefile"] {
        let word;
        (word, rest) = rest.trim_ascii_start().split_at_checked(expected.len())?;
        if !word.eq_ignore_ascii_case(expected.as_bytes()) || !rest.first()?.is_ascii_whitespace() {
            return None;
        }
    }
    Some(file::decode(rest.trim_ascii()).ok()?.trim_matches('"').to_owned()).filter(|name| !name.is_empty())
}

fn encoding_named(name: &str) -> Option<Encoding> {
    match name {
        "ascii" => Some(Encoding::Ascii),
        "binary_little_endian" => Some(Encoding::LittleEndian),
        "binary_big_endian" => Some(Encoding::BigEndian),
        _ => None,
    }
}

/// A line feed after the header's last carriage return belongs to the header only if its other lines end that way too.
/// Otherwise it is the first byte of a binary value.
fn body(bytes: &[u8], header_length: usize) -> &[u8] {
    let (header, body) = bytes.split_at(header_length);
    let ends_within_line_break = header.ends_with(b"\r") && header.contains(&b'\n');
    body.strip_prefix(b"\n").filter(|_| ends_within_line_break).unwrap_or(body)
}
