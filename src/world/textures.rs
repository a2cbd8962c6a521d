//! The images that sprites and trails are drawn with. Every Vulkan device can sample and filter all of their formats.

use std::sync::Arc;

use ash::vk::Format;
use glam::UVec2;

use super::blueprint::Blueprint;
use crate::{
    effect::TexelFormat,
    error::{Error, Result},
    interface::{Constant, MAX_SPRITE_ARRAYS, Material, NORMAL_ARRAYS, SPRITE_ARRAYS},
    params::{PackedSprites, Source, SpriteArray},
    resource_cache::{CacheBuilder, CacheKey, asset_buffer},
    vulkan::{Buffer, Call, Contents, Device, Image, ImageShape},
};

/// The textures of a draw group.
pub struct GroupTextures {
    pub sprite_arrays: Vec<Arc<Image>>,
    /// For each of those, a normal for each texel, if any of its sprites is lit and has a normal map.
    pub normal_arrays: Vec<Option<Arc<Image>>>,
    /// An `Outline` for each layer of each sprite array in turn, if any sprite is trimmed.
    pub outlines: Option<Arc<Buffer>>,
    packed: PackedSprites,
}

impl GroupTextures {
    pub(super) fn new(cache: &mut CacheBuilder, name: &str, sources: Vec<&Source>) -> Result<Self> {
        let (largest_side, most) = (cache.device.limits().texture_side, cache.device.limits().image_layers);
        let packed = PackedSprites::new(sources, largest_side, most).ok_or_else(|| {
            Error::input(format!(
                "the sorted emitters have more frames of texture than fit in {MAX_SPRITE_ARRAYS} images of {most} \
                 layers, which this device allows; use fewer"
            ))
        })?;
        let (mut sprite_arrays, mut normal_arrays) = (Vec::new(), Vec::new());
        for (index, array) in packed.arrays.iter().enumerate() {
            let name = if index == 0 { name.into() } else { format!("{name}.{index}") };
            sprite_arrays.push(cached_image(cache, &name, array)?);
            normal_arrays.push(array.has_normal_maps().then(|| normal_image(cache, &name, array)).transpose()?);
        }
        let trims = packed.arrays.iter().any(SpriteArray::trims);
        let outlines = trims.then(|| outline_buffer(cache, name, &packed.arrays)).transpose()?;
        Ok(Self { sprite_arrays, normal_arrays, outlines, packed })
    }

    /// `material`, with the fields that say where `source` is.
    pub(super) fn locate(&self, source: &Source, material: Material) -> Material {
        self.packed.locate(source, material)
    }

    /// Adds what `sprite_textures.glsl` needs.
    pub fn sampled_by(&self, mut call: Call) -> Call {
        let mut with_normals = 0u32;
        for (index, (colors, normals)) in self.sprite_arrays.iter().zip(&self.normal_arrays).enumerate() {
            call = call.reads(SPRITE_ARRAYS[index], colors).reads(NORMAL_ARRAYS[index], normals.as_ref());
            with_normals |= u32::from(normals.is_some()) << index;
        }
        call.constant(Constant::SpriteArrays, (1u32 << self.sprite_arrays.len()) - 1)
            .constant(Constant::NormalArrays, with_normals)
    }
}

/// What to tell the user if `source`, which `key` names, is not `drawn` at its own size.
pub(super) fn resampling(key: &str, source: &Source, drawn: UVec2, largest_side: u32) -> Option<String> {
    let own = source.size();
    let cause = if own.max_element() > largest_side {
        format!("this device allows {largest_side} texels a side; use a smaller one")
    } else {
        format!("sorted emitters can keep only {MAX_SPRITE_ARRAYS} sizes of texture; give some the same size")
    };
    (drawn != own).then(|| format!("{key} is drawn at {}x{}, not {}x{}, since {cause}", drawn.x, drawn.y, own.x, own.y))
}

fn shape_of(array: &SpriteArray, format: Format) -> ImageShape {
    ImageShape { layers: Some(array.layers()), mips: array.mips(), ..ImageShape::flat(format, array.layer_size) }
}

pub(super) fn array_image(device: &Arc<Device>, name: &str, array: &SpriteArray) -> Result<Arc<Image>> {
    let format = match array.format() {
        TexelFormat::Srgb8 => Format::R8G8B8A8_SRGB,
        TexelFormat::Float16 => Format::R16G16B16A16_SFLOAT,
    };
    Image::new(device, format!("{name}.sprite-array"), shape_of(array, format), Contents::Bytes(array.texels()))
}

fn cached_image(cache: &mut CacheBuilder, name: &str, array: &SpriteArray) -> Result<Arc<Image>> {
    cache.get(CacheKey::SpriteArray(array.id()), |device| array_image(device, name, array))
}

fn normal_image(cache: &mut CacheBuilder, name: &str, array: &SpriteArray) -> Result<Arc<Image>> {
    let shape = shape_of(array, Format::R8G8B8A8_UNORM);
    cache.get(CacheKey::NormalArray(array.id()), |device| {
        Image::new(device, format!("{name}.normal-array"), shape, Contents::Bytes(array.normals()))
    })
}

fn outline_buffer(cache: &mut CacheBuilder, name: &str, arrays: &[SpriteArray]) -> Result<Arc<Buffer>> {
    cache.get(CacheKey::Outlines(arrays.iter().map(SpriteArray::id).collect()), |device| {
        let outlines: Vec<_> = arrays.iter().flat_map(SpriteArray::outlines).collect();
        asset_buffer(device, &format!("{name}.outlines"), &outlines)
    })
}

/// `None` unless the emitter has a trail with a texture.
pub(super) fn trail_image(
    cache: &mut CacheBuilder,
    effect: &Blueprint,
    emitter: usize,
    warnings: &mut Vec<String>,
) -> Result<Option<Arc<Image>>> {
    let Some(name) = effect.spec.emitters[emitter].trail.as_ref().and_then(|trail| trail.texture.as_ref()) else {
        return Ok(None);
    };
    let (source, largest_side) = (Source::of_texture(effect.effect.texture(name)), cache.device.limits().texture_side);
    let (array, label) = (SpriteArray::new(source.clone(), largest_side), effect.label(emitter));
    warnings.extend(resampling(&format!("`trail.texture` of `{label}`"), &source, array.layer_size, largest_side));
    cached_image(cache, &format!("{label}.trail"), &array).map(Some)
}
