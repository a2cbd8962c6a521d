//! Refuses a file that cannot be read correctly without an extension that is not supported.

use gltf_json::mesh::{Primitive, Semantic};
use gltf_json::validation::Checked::Valid;

use super::json::Root;

const DRACO: &str = "KHR_draco_mesh_compression";

const SUPPORTED: [&str; 5] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
];

/// Extensions are named `VENDOR_topic_feature`. These topics have no bearing on the shape at rest.
const HARMLESS_TOPICS: [&str; 12] = [
    "animation",
    "audio",
    "image",
    "light",
    "lights",
    "material",
    "materials",
    "technique",
    "techniques",
    "texture",
    "textures",
    "xmp",
];

/// An extension that a file uses but does not require leaves it readable without, so only the required ones matter.
pub fn check_required(root: &Root) -> Result<(), String> {
    match root.extensions_required.iter().find(|name| !SUPPORTED.contains(&name.as_str()) && !is_harmless(name)) {
        Some(name) => Err(unsupported(name)),
        None => Ok(()),
    }
}

fn is_harmless(name: &str) -> bool {
    // A material that displaces its surface does change the shape.
    name.split('_').any(|word| HARMLESS_TOPICS.contains(&word)) && !name.contains("displacement")
}

/// Without a fallback, the accessors of a Draco primitive have no buffer view, and would be read as all zeros.
pub fn check_draco(root: &Root, primitive: &Primitive) -> Result<(), String> {
    let is_compressed =
        primitive.extensions.as_ref().and_then(|it| it.others.get(DRACO)).is_some_and(|it| !it.is_null());
    let needed = primitive.attributes.get(&Valid(Semantic::Positions)).into_iter().chain(&primitive.indices);
    let lacks_fallback = needed.filter_map(|id| root.accessors.get(id.value())).any(|it| it.buffer_view.is_none());
    if is_compressed && lacks_fallback { Err(unsupported(DRACO)) } else { Ok(()) }
}

fn unsupported(name: &str) -> String {
    format!("the mesh needs {}, which is not supported; export it without that extension", name.escape_debug())
}
