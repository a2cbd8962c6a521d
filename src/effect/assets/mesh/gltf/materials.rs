//! The base colour of each material. Its JSON is parsed only here, so that a fault in it cannot stop the mesh.

use std::collections::HashMap;

use glam::{Affine2, Vec2, Vec4};
use gltf_json::Index;
use gltf_json::buffer::View;
use serde::Deserialize;
use serde_json::Value;

use super::buffers::{Buffers, Uri};
use super::json::Root;
use crate::effect::assets::mesh::palette::{Opacity, Palette};
use crate::effect::assets::mesh::triangles::damaged;

#[derive(Clone, Copy)]
pub struct Material {
    /// Linear RGBA.
    pub factor: Option<Vec4>,
    pub map: Option<Map>,
    pub opacity: Opacity,
}

impl Material {
    /// The specification's default.
    pub const PLAIN: Self = Self { factor: None, map: None, opacity: Opacity::Opaque };
}

/// How a material uses a texture.
#[derive(Clone, Copy)]
pub struct Map {
    /// An index in the file's textures.
    pub texture: usize,
    /// The `n` of the attribute `TEXCOORD_n`.
    pub uv_set: u32,
    pub transform: Affine2,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct TextureInfo {
    index: usize,
    #[serde(default)]
    tex_coord: u32,
}

/// `KHR_texture_transform`.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Transform {
    offset: [f32; 2],
    rotation: f32,
    scale: Option<[f32; 2]>,
    tex_coord: Option<u32>,
}

pub struct Materials<'a> {
    root: &'a Root,
    buffers: &'a Buffers<'a>,
    materials: HashMap<usize, Material>,
    /// Each image that has been tried, with its index in the mesh's textures.
    images: HashMap<(usize, Opacity), Option<u8>>,
}

impl<'a> Materials<'a> {
    pub fn new(root: &'a Root, buffers: &'a Buffers<'a>) -> Self {
        Self { root, buffers, materials: HashMap::new(), images: HashMap::new() }
    }

    /// As much of the material with this `index` as can be read.
    pub fn material(&mut self, index: usize, palette: &mut Palette) -> Material {
        *self.materials.entry(index).or_insert_with(|| {
            let json = &self.root.materials[index];
            let mut leave_out = |noun, cause| palette.leave_out(noun, &index.to_string(), &damaged(cause));
            if !json.is_object() {
                leave_out("material", "it is missing");
            }
            let (factor, texture) = match &json["extensions"]["KHR_materials_pbrSpecularGlossiness"] {
                older @ Value::Object(_) => (&older["diffuseFactor"], &older["diffuseTexture"]),
                _ => (
                    &json["pbrMetallicRoughness"]["baseColorFactor"],
                    &json["pbrMetallicRoughness"]["baseColorTexture"],
                ),
            };
            let factor = Option::<[f32; 4]>::deserialize(factor)
                .map_err(|_| leave_out("colour in material", "it is not four numbers"));
            let map = map(texture).map_err(|_| leave_out("texture in material", "a value has the wrong type"));
            let has_alpha = matches!(json["alphaMode"].as_str(), Some("BLEND" | "MASK"));
            Material {
                factor: factor.unwrap_or(None).map(Vec4::from),
                map: map.unwrap_or(None),
                opacity: if has_alpha { Opacity::FromAlpha } else { Opacity::Opaque },
            }
        })
    }

    /// The index in the mesh of the file's `texture`.
    pub fn texture(&mut self, texture: usize, opacity: Opacity, palette: &mut Palette) -> Option<u8> {
        let json = &self.root.textures[texture];
        // These extensions name an image in another format. `source` is then a fallback, and may be absent.
        let others = ["EXT_texture_webp", "MSFT_texture_dds", "KHR_texture_basisu"].map(|it| &json["extensions"][it]);
        let Some(image) = [json].into_iter().chain(others).find_map(|it| usize::deserialize(it.get("source")?).ok())
        else {
            palette.leave_out("texture", &texture.to_string(), &damaged("it has no image"));
            return None;
        };
        *self.images.entry((image, opacity)).or_insert_with(|| {
            let json = &self.root.images[image];
            let file = json["uri"].as_str().filter(|uri| !Uri::holds_data(uri));
            let name = file.map_or_else(|| image.to_string(), str::to_owned);
            let texture = read_image(json, self.buffers, opacity, palette);
            texture.map_err(|problem| palette.leave_out("image", &name, &problem)).ok()
        })
    }
}

fn map(json: &Value) -> serde_json::Result<Option<Map>> {
    let Some(TextureInfo { index, tex_coord }) = Option::deserialize(json)? else { return Ok(None) };
    let Transform { offset, rotation, scale, tex_coord: replacement } =
        Option::deserialize(&json["extensions"]["KHR_texture_transform"])?.unwrap_or_default();
    // The rotation is counter-clockwise as the image is seen, and there V points down.
    let transform =
        Affine2::from_scale_angle_translation(scale.map_or(Vec2::ONE, Vec2::from), -rotation, offset.into());
    Ok(Some(Map { texture: index, uv_set: replacement.unwrap_or(tex_coord), transform }))
}

fn read_image(json: &Value, buffers: &Buffers, opacity: Opacity, palette: &mut Palette) -> Result<u8, String> {
    if let Ok(view) = Index::<View>::deserialize(&json["bufferView"]) {
        return palette.texture_in_bytes(buffers.view(view)?, opacity);
    }
    match Uri::parse(json["uri"].as_str().ok_or_else(|| damaged("an image has no data"))?)? {
        Uri::Data(bytes) => palette.texture_in_bytes(&bytes, opacity),
        Uri::File(name) => palette.texture_in_file(palette.folder, &name, opacity),
    }
}
