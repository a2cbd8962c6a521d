//! The images that sprites and trails are drawn with. Every Vulkan device can sample and filter all of their formats.

use std::sync::Arc;

use ash::vk::Format;

use super::blueprint::Blueprint;
use crate::{
    effect::TexelFormat,
    error::Result,
    params::SpriteArray,
    resource_cache::{CacheBuilder, CacheKey, asset_buffer},
    vulkan::{Buffer, Contents, Image, ImageShape},
};

fn shape_of(array: &SpriteArray, format: Format) -> ImageShape {
    ImageShape { layers: Some(array.layers()), mips: array.mips(), ..ImageShape::flat(format, array.layer_size) }
}

pub fn array_image(cache: &mut CacheBuilder, name: &str, array: &SpriteArray) -> Result<Arc<Image>> {
    let format = match array.format() {
        TexelFormat::Srgb8 => Format::R8G8B8A8_SRGB,
        TexelFormat::Float16 => Format::R16G16B16A16_SFLOAT,
    };
    cache.get(CacheKey::SpriteArray(array.id()), |device| {
        Image::new(device, format!("{name}.sprite-array"), shape_of(array, format), Contents::Bytes(array.texels()))
    })
}

pub fn normal_image(cache: &mut CacheBuilder, name: &str, array: &SpriteArray) -> Result<Arc<Image>> {
    let shape = shape_of(array, Format::R8G8B8A8_UNORM);
    cache.get(CacheKey::NormalArray(array.id()), |device| {
        Image::new(device, format!("{name}.normal-array"), shape, Contents::Bytes(array.normals()))
    })
}

pub fn outline_buffer(cache: &mut CacheBuilder, name: &str, array: &SpriteArray) -> Result<Arc<Buffer>> {
    cache.get(CacheKey::Outlines(array.id()), |device| {
        asset_buffer(device, &format!("{name}.outlines"), &array.outlines())
    })
}

/// `None` unless the emitter has a trail with a texture.
pub fn trail_image(cache: &mut CacheBuilder, effect: &Blueprint, emitter: usize) -> Result<Option<Arc<Image>>> {
    let Some(name) = effect.spec.emitters[emitter].trail.as_ref().and_then(|trail| trail.texture.as_ref()) else {
        return Ok(None);
    };
    let array = SpriteArray::of_texture(effect.effect.texture(name), cache.device.limits().texture_side);
    array_image(cache, &format!("{}.trail", effect.label(emitter)), &array).map(Some)
}
