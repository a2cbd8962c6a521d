//! The textures of one draw group as one array image. Each flipbook frame is a layer, so no filter or mip level can
//! bleed from one frame into another, and one draw can mix textures.

use std::sync::Arc;

use glam::{UVec2, Vec4};
use rayon::prelude::*;

use super::asset_id::AssetId;
use crate::{
    effect::{Effect, Sprite, Texture},
    interface::Outline,
};

/// Layers are halved until they fit in this many bytes.
const MOST_BYTES: u64 = 256 << 20;

pub fn frames_of(sprite: &Sprite) -> u32 {
    sprite.frames.unwrap_or(sprite.grid[0] * sprite.grid[1])
}

#[derive(Clone)]
struct Source {
    texture: Arc<Texture>,
    grid: [u32; 2],
    frames: u32,
    /// The alpha below which texels lie outside the outline. `None` for no trimming.
    trims_at: Option<f32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct SourceId {
    texture: AssetId,
    grid: [u32; 2],
    frames: u32,
    cutoff_bits: Option<u32>,
}

impl Source {
    fn id(&self) -> SourceId {
        let cutoff_bits = self.trims_at.map(f32::to_bits);
        SourceId { texture: AssetId::of(&self.texture), grid: self.grid, frames: self.frames, cutoff_bits }
    }
}

/// Equal for two sprite arrays with the same contents, while both their effects are alive.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct SpriteArrayId(Vec<SourceId>);

pub struct SpriteArray {
    sources: Vec<Source>,
    /// The layer of the first frame, for each sprite given to `new`.
    pub first_layers: Vec<u32>,
    /// The size of the largest frame. Smaller ones are stretched.
    pub layer_size: UVec2,
}

impl SpriteArray {
    pub fn new<'a>(effect: &Effect, sprites: impl Iterator<Item = &'a Sprite>, largest_side: u32) -> Self {
        let mut array = Self { sources: Vec::new(), first_layers: Vec::new(), layer_size: UVec2::ONE };
        for sprite in sprites {
            let first_layer = sprite.texture.as_ref().map_or(0, |name| {
                let (texture, trims_at) = (effect.texture(name).clone(), sprite.trim.then_some(sprite.cutoff));
                array.add(Source { texture, grid: sprite.grid, frames: frames_of(sprite), trims_at })
            });
            array.first_layers.push(first_layer);
        }
        while array.layer_size.max_element() > largest_side
            || 4 * array.layer_size.as_u64vec2().element_product() * u64::from(array.layers()) > MOST_BYTES
        {
            array.layer_size = (array.layer_size / 2).max(UVec2::ONE);
        }
        array
    }

    /// Adds a source unless an equal one is there, and returns its first layer.
    fn add(&mut self, source: Source) -> u32 {
        let before = self.sources.iter().take_while(|known| known.id() != source.id());
        let first_layer = before.map(|known| known.frames).sum();
        if first_layer == self.layers() {
            self.layer_size = self.layer_size.max(source.texture.cell_size(source.grid).into());
            self.sources.push(source);
        }
        first_layer
    }

    pub fn layers(&self) -> u32 {
        self.sources.iter().map(|source| source.frames).sum()
    }

    pub fn mips(&self) -> u32 {
        self.layer_size.max_element().ilog2() + 1
    }

    pub fn trims(&self) -> bool {
        self.sources.iter().any(|source| source.trims_at.is_some())
    }

    pub fn id(&self) -> SpriteArrayId {
        SpriteArrayId(self.sources.iter().map(Source::id).collect())
    }

    fn map_frames<T: Send>(&self, map: impl Fn(&Source, u32) -> T + Sync) -> Vec<T> {
        let frames: Vec<_> =
            self.sources.iter().flat_map(|source| (0..source.frames).map(move |frame| (source, frame))).collect();
        frames.into_par_iter().map(|(source, frame)| map(source, frame)).collect()
    }

    /// Each mip level in turn, with all its layers.
    pub fn texels(&self) -> Vec<u8> {
        let layers =
            self.map_frames(|source, frame| source.texture.cell_mips(source.grid, frame, self.layer_size.into()));
        let levels = (0..self.mips() as usize).flat_map(|level| layers.iter().map(move |mips| mips[level].as_slice()));
        levels.collect::<Vec<_>>().concat()
    }

    pub fn outlines(&self) -> Vec<Outline> {
        self.map_frames(|source, frame| {
            let Some(cutoff) = source.trims_at else {
                return Outline { straight: Vec4::ONE, diagonal: Vec4::splat(2.0) };
            };
            let reach = source.texture.outline(source.grid, frame, cutoff);
            // Stretching a frame to the layer's size spreads its colour by half of one of its own texels.
            let cell = UVec2::from(source.texture.cell_size(source.grid));
            let spread = if cell == self.layer_size { 0.0 } else { 1.0 / cell.min_element() as f32 };
            Outline {
                straight: Vec4::from_slice(&reach) + spread,
                diagonal: Vec4::from_slice(&reach[4..]) + 2.0 * spread,
            }
        })
    }
}
