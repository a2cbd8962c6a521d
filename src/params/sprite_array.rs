//! The textures of one draw group as one array image. Each flipbook frame is a layer, so no filter or mip level can
//! bleed from one frame into another, and one draw can mix textures.

use std::sync::Arc;

use glam::{UVec2, Vec4};
use rayon::prelude::*;

use super::asset_id::AssetId;
use crate::{
    effect::{Alpha, AlphaMode, Effect, Sheet, Sprite, TexelFormat, Texture, ball_normal_mips},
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
    normal_map: Option<Arc<Texture>>,
    grid: [u32; 2],
    frames: u32,
    alpha: Alpha,
    /// The alpha below which texels lie outside the outline. `None` for no trimming.
    trims_at: Option<f32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct SourceId {
    texture: AssetId,
    normal_map: Option<AssetId>,
    grid: [u32; 2],
    frames: u32,
    alpha: Alpha,
    cutoff_bits: Option<u32>,
}

impl Source {
    /// `None` for a sprite with no texture.
    fn new(effect: &Effect, sprite: &Sprite) -> Option<Self> {
        let texture = effect.texture(sprite.texture.as_ref()?);
        let mode = match sprite.premultiplied {
            Some(true) => AlphaMode::Premultiplied,
            Some(false) => AlphaMode::Straight,
            None => texture.alpha_mode(),
        };
        Some(Self {
            texture: texture.clone(),
            normal_map: sprite.normal_map.as_ref().map(|name| effect.texture(name).clone()),
            grid: sprite.grid,
            frames: frames_of(sprite),
            alpha: Alpha { mode, from_brightness: sprite.alpha_from_brightness },
            trims_at: sprite.trim.then_some(sprite.cutoff),
        })
    }

    fn sheet(&self) -> Sheet<'_> {
        Sheet { texture: &self.texture, grid: self.grid, alpha: self.alpha }
    }

    fn id(&self) -> SourceId {
        let Self { ref texture, ref normal_map, grid, frames, alpha, trims_at } = *self;
        let (texture, normal_map) = (AssetId::of(texture), normal_map.as_ref().map(AssetId::of));
        SourceId { texture, normal_map, grid, frames, alpha, cutoff_bits: trims_at.map(f32::to_bits) }
    }
}

/// The share of a sprite that its texture covers, on average over its frames. `None` if it has no texture.
pub fn texture_coverage(effect: &Effect, sprite: &Sprite) -> Option<f32> {
    Source::new(effect, sprite).map(|source| source.sheet().coverage(source.frames, sprite.cutoff))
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
    /// Each sprite comes with the effect that holds its texture.
    pub fn new<'a>(sprites: impl Iterator<Item = (&'a Effect, &'a Sprite)>, largest_side: u32) -> Self {
        Self::of_sources(sprites.map(|(effect, sprite)| Source::new(effect, sprite)), largest_side)
    }

    /// One layer, with all of `texture`.
    pub fn of_texture(texture: &Arc<Texture>, largest_side: u32) -> Self {
        let (texture, alpha) = (texture.clone(), Alpha { mode: texture.alpha_mode(), from_brightness: false });
        let source = Source { texture, normal_map: None, grid: [1, 1], frames: 1, alpha, trims_at: None };
        Self::of_sources([Some(source)], largest_side)
    }

    fn of_sources(sources: impl IntoIterator<Item = Option<Source>>, largest_side: u32) -> Self {
        let mut array = Self { sources: Vec::new(), first_layers: Vec::new(), layer_size: UVec2::ONE };
        for source in sources {
            let first_layer = source.map_or(0, |source| array.add(source));
            array.first_layers.push(first_layer);
        }
        while array.layer_size.max_element() > largest_side || array.top_level_bytes() > MOST_BYTES {
            array.layer_size = (array.layer_size / 2).max(UVec2::ONE);
        }
        array
    }

    /// Adds a source unless an equal one is there, and returns its first layer.
    fn add(&mut self, source: Source) -> u32 {
        let before = self.sources.iter().take_while(|known| known.id() != source.id());
        let first_layer = before.map(|known| known.frames).sum();
        if first_layer == self.layers() {
            self.layer_size = self.layer_size.max(source.sheet().cell_size().into());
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

    /// An image has one format, so one texture with light above 1 makes every layer half-float.
    pub fn format(&self) -> TexelFormat {
        let needs_floats = self.sources.iter().any(|source| source.texture.is_high_dynamic_range());
        if needs_floats { TexelFormat::Float16 } else { TexelFormat::Srgb8 }
    }

    fn top_level_bytes(&self) -> u64 {
        self.format().bytes_per_texel() * self.layer_size.as_u64vec2().element_product() * u64::from(self.layers())
    }

    pub fn trims(&self) -> bool {
        self.sources.iter().any(|source| source.trims_at.is_some())
    }

    pub fn has_normal_maps(&self) -> bool {
        self.sources.iter().any(|source| source.normal_map.is_some())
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
        let format = self.format();
        self.by_level(&self.map_frames(|source, frame| source.sheet().cell_mips(frame, self.layer_size.into(), format)))
    }

    /// A normal for each of those texels.
    pub fn normals(&self) -> Vec<u8> {
        self.by_level(&self.map_frames(|source, frame| match &source.normal_map {
            Some(texture) => Sheet { texture, ..source.sheet() }.normal_mips(frame, self.layer_size.into()),
            None => ball_normal_mips(self.layer_size.into()),
        }))
    }

    fn by_level(&self, layers: &[Vec<Vec<u8>>]) -> Vec<u8> {
        let levels = (0..self.mips() as usize).flat_map(|level| layers.iter().map(move |mips| mips[level].as_slice()));
        levels.collect::<Vec<_>>().concat()
    }

    pub fn outlines(&self) -> Vec<Outline> {
        self.map_frames(|source, frame| {
            let Some(cutoff) = source.trims_at else {
                return Outline { straight: Vec4::ONE, diagonal: Vec4::splat(2.0) };
            };
            let reach = source.sheet().outline(frame, cutoff);
            // Stretching a frame to the layer's size spreads its colour by half of one of its own texels.
            let cell = UVec2::from(source.sheet().cell_size());
            let spread = if cell == self.layer_size { 0.0 } else { 1.0 / cell.min_element() as f32 };
            Outline {
                straight: Vec4::from_slice(&reach) + spread,
                diagonal: Vec4::from_slice(&reach[4..]) + 2.0 * spread,
            }
        })
    }
}
