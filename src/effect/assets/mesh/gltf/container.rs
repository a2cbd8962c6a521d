//! Takes the JSON and the binary buffer out of a `.gltf` or `.glb` file.
//!
//! The `gltf` crate's reader refuses padding or an unknown chunk after the JSON, and overflows on a length below 12.

use super::json::{self, Root};
use crate::effect::assets::file;
use crate::effect::assets::mesh::triangles::{cut_short, damaged};

/// The signature, the version and the length of the file.
const GLB_HEADER_BYTES: usize = 12;
/// The length and the type of a chunk.
const CHUNK_HEADER_BYTES: usize = 8;

/// The buffer is empty if the file has none of its own.
pub fn open(bytes: &[u8]) -> Result<(Root, &[u8]), String> {
    if !bytes.starts_with(b"glTF") {
        return Ok((parse_json(file::decode(bytes)?.as_bytes())?, &[]));
    }
    let (header, mut chunks) = bytes.split_first_chunk::<GLB_HEADER_BYTES>().ok_or_else(cut_short)?;
    let [version, length] = [1, 2].map(|word| u32::from_le_bytes(header.as_chunks().0[word]));
    if version != 2 {
        return Err(old_version());
    }
    if !(GLB_HEADER_BYTES..=bytes.len()).contains(&(length as usize)) {
        return Err(damaged("its length is wrong"));
    }
    let json = take_chunk(&mut chunks, b"JSON")?.ok_or_else(|| damaged("it does not start with JSON"))?;
    Ok((parse_json(json)?, take_chunk(&mut chunks, b"BIN\0")?.unwrap_or_default()))
}

/// The next chunk, if it is of this kind.
fn take_chunk<'a>(chunks: &mut &'a [u8], kind: &[u8; 4]) -> Result<Option<&'a [u8]>, String> {
    let Some((header, rest)) = chunks.split_first_chunk::<CHUNK_HEADER_BYTES>().filter(|it| it.0.ends_with(kind))
    else {
        return Ok(None);
    };
    let length = u32::from_le_bytes(header.as_chunks().0[0]);
    let chunk;
    (chunk, *chunks) = rest.split_at_checked(length as usize).ok_or_else(cut_short)?;
    Ok(Some(chunk))
}

fn parse_json(text: &[u8]) -> Result<Root, String> {
    json::parse(text).map_err(|error| if is_version_one(text) { old_version() } else { damaged(error) })
}

fn is_version_one(json: &[u8]) -> bool {
    #[derive(serde::Deserialize)]
    struct Versioned {
        asset: serde_json::Value,
    }
    // Early exporters wrote the version as a number.
    let is_one = |file: Versioned| file.asset["version"].to_string().trim_start_matches('"').starts_with('1');
    serde_json::from_slice(json).is_ok_and(is_one)
}

fn old_version() -> String {
    "the file is not glTF 2; export it as glTF 2.0".into()
}
