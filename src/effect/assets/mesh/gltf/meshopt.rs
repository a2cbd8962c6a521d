//! Expands a buffer view that `EXT_meshopt_compression` or `KHR_meshopt_compression` has packed.

use gltf_json::buffer::View;
use gltf_json::validation::USize64;
use gltf_json::{Buffer, Index};
use meshoptimizer_rs::{Workspace, codec};
use serde::Deserialize;

use super::json::extension;
use crate::effect::assets::mesh::triangles::damaged;

/// At its best, the codec spends two bits on one byte of each of 256 elements.
const BEST_RATIO: usize = 1024;

/// Where a view's compressed bytes are, and how to expand them.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Meshopt {
    pub buffer: Index<Buffer>,
    pub byte_offset: Option<USize64>,
    pub byte_length: USize64,
    byte_stride: usize,
    count: usize,
    mode: String,
    filter: Option<String>,
}

pub fn of_view(view: &View) -> Result<Option<Meshopt>, String> {
    let named = |name| extension(view.extensions.as_ref().map(|it| &it.others), name);
    Ok(named("KHR_meshopt_compression")?.or(named("EXT_meshopt_compression")?))
}

/// The number of bytes that `packed` expands to, if it could possibly hold that many.
pub fn expanded_length(view: &Meshopt, packed: &[u8]) -> Result<usize, String> {
    let length = view.count.checked_mul(view.byte_stride).filter(|length| length / BEST_RATIO <= packed.len());
    length.ok_or_else(|| damaged("its meshopt data is too short"))
}

pub fn expand(view: &Meshopt, packed: &[u8]) -> Result<Vec<u8>, String> {
    let unknown = |name: &str| {
        format!("the mesh needs meshopt's {}, which is not supported; export it uncompressed", name.escape_debug())
    };
    let invalid = |error| damaged(format!("its meshopt data is invalid: {error}"));
    let (count, stride, workspace) = (view.count, view.byte_stride, &mut Workspace::default());
    let expanded = match view.mode.as_str() {
        "ATTRIBUTES" => codec::decode_vertex_buffer(count, stride, packed, workspace),
        "TRIANGLES" => codec::decode_index_buffer(count, stride, packed, workspace),
        "INDICES" => codec::decode_index_sequence(count, stride, packed, workspace),
        other => return Err(unknown(other)),
    };
    let mut bytes = expanded.map_err(invalid)?;
    // A filter undoes a change that made the values compress better, such as storing a normal in two numbers.
    let filtered = match view.filter.as_deref().unwrap_or("NONE") {
        "NONE" => Ok(()),
        "OCTAHEDRAL" => codec::decode_filter_oct(&mut bytes, count, stride, workspace),
        "QUATERNION" => codec::decode_filter_quat(&mut bytes, count, stride, workspace),
        "EXPONENTIAL" => codec::decode_filter_exp(&mut bytes, count, stride, workspace),
        "COLOR" => codec::decode_filter_color(&mut bytes, count, stride, workspace),
        other => return Err(unknown(other)),
    };
    filtered.map_err(invalid)?;
    Ok(bytes)
}
