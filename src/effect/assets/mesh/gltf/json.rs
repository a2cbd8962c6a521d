//! The parts of glTF's JSON that decide a shape, in the types of `gltf-json`. That crate's own root would also parse
//! materials and animations, and a fault in those must not stop the mesh.

use gltf_json::validation::USize64;
use gltf_json::{Accessor, Buffer, Index, Mesh, Node, Skin, buffer};
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::effect::assets::mesh::triangles::damaged;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Root {
    pub extensions_required: Vec<String>,
    pub scene: Option<usize>,
    pub scenes: Vec<Scene>,
    pub nodes: Vec<Node>,
    pub meshes: Vec<Mesh>,
    pub skins: Vec<Skin>,
    pub accessors: Vec<Accessor>,
    pub buffer_views: Vec<buffer::View>,
    pub buffers: Vec<Buffer>,
    /// These three stay plain JSON until a part of them is needed.
    pub materials: Value,
    pub textures: Value,
    pub images: Value,
}

/// The crate's own type refuses a scene without nodes, which is valid.
#[derive(Deserialize)]
pub struct Scene {
    #[serde(default)]
    pub nodes: Vec<Index<Node>>,
}

/// The text is first read as plain JSON, in which the last of a repeated key holds, and is tidied for the crate.
pub fn parse(json: &[u8]) -> serde_json::Result<Root> {
    let mut value = serde_json::from_str(&String::from_utf8_lossy(json))?;
    tidy(&mut value, "");
    // Only an error that comes straight from the text has a line and a column.
    Root::deserialize(value).map_err(|error| {
        let located = serde_json::from_slice::<Root>(json).err();
        located.filter(|located| located.to_string().starts_with(&error.to_string())).unwrap_or(error)
    })
}

/// Turns `3.0` into `3`, as glTF allows either for an integer. It also removes the keys that are not needed or not
/// usable, since exporters write such things as `"material": -1`. `name` is the key that `value` is found under.
fn tidy(value: &mut Value, name: &str) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| tidy(item, name)),
        Value::Object(object) => object.retain(|key, value| {
            tidy(value, key);
            match key.as_str() {
                "material" if name == "primitives" => value.as_u64().is_some_and(|index| index <= u32::MAX.into()),
                "camera" | "extras" | "material" | "name" | "skeleton" | "TANGENT" | "target" => false,
                "byteLength" => name != "buffers",
                "byteOffset" => !value.is_null(),
                "extensions" => value.is_object() || ["bufferViews", "nodes", "primitives"].contains(&name),
                _ => true,
            }
        }),
        Value::Number(number) => {
            let whole = number.as_f64().filter(|it| number.is_f64() && it.fract() == 0.0 && it.abs() < 1e15);
            whole.into_iter().for_each(|whole| *number = (whole as i64).into());
        }
        _ => {}
    }
}

/// `noun` is for the message, as in "an accessor".
pub fn find<'a, T>(list: &'a [T], index: Index<T>, noun: &str) -> Result<&'a T, String> {
    list.get(index.value()).ok_or_else(|| damaged(format!("{noun} is missing")))
}

/// A count, a length or an offset. One that is absent is zero.
pub fn size(number: impl Into<Option<USize64>>) -> usize {
    number.into().map_or(0, |number| number.0.try_into().unwrap_or(usize::MAX))
}

/// One of an object's extensions, which the crate leaves as plain JSON.
pub fn extension<'a, T: Deserialize<'a>>(all: Option<&'a Map<String, Value>>, name: &str) -> Result<Option<T>, String> {
    all.and_then(|all| all.get(name))
        .map_or(Ok(None), Option::deserialize)
        .map_err(|it| damaged(format!("{name}: {it}")))
}
