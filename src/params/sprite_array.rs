//! Textures as one array image. Each flipbook frame is a layer, so no filter or mip level can bleed from one frame into
//! another, and one draw can mix textures.
//!
//! All layers have one size. A smaller texture starts at the mip level that has its own size, and leaves the finer
//! levels empty.

use std::sync::Arc;

use glam::{UVec2, Vec4};
use rayon::prelude::*;

use super::asset_id::AssetId;
use crate::{
    effect::{Alpha, AlphaMode, Effect, Emitter, NormalMap, Sheet, TexelFormat, Texture},
    interface::Outline,
};

/// A texture, as one sprite or trail reads it.
#[derive(Clone)]
pub struct Source {
    texture: Arc<Texture>,
    normal_map: Option<Arc<Texture>>,
    grid: [u32; 2],
    pub(super) frames: u32,
    alpha: Alpha,
    /// The alpha below which texels lie outside the outline. `None` for no trimming.
    trims_at: Option<f32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SourceId {
    texture: AssetId,
    normal_map: Option<AssetId>,
    grid: [u32; 2],
    frames: u32,
    alpha: Alpha,
    cutoff_bits: Option<u32>,
}

impl Source {
    /// `None` for a sprite with no texture.
    pub fn of_sprite(effect: &Effect, emitter: &Emitter) -> Option<Self> {
        let sprite = &emitter.sprite;
        let texture = effect.texture(sprite.texture.as_ref()?);
        let mode = match sprite.premultiplied {
            Some(true) => AlphaMode::Premultiplied,
            Some(false) => AlphaMode::Straight,
            None => texture.alpha_mode(),
        };
        Some(Self {
            texture: texture.clone(),
            normal_map: sprite
                .normal_map
                .as_ref()
                .filter(|_| emitter.is_lit() || emitter.distorts())
                .map(|name| effect.texture(name).clone()),
            grid: sprite.grid,
            frames: sprite.frame_count(),
            alpha: Alpha { mode, from_brightness: sprite.alpha_from_brightness },
            trims_at: sprite.trim.then_some(sprite.cutoff),
        })
    }

    /// One frame, with all of `texture`.
    pub fn of_texture(texture: &Arc<Texture>) -> Self {
        let alpha = Alpha { mode: texture.alpha_mode(), from_brightness: false };
        Self { texture: texture.clone(), normal_map: None, grid: [1, 1], frames: 1, alpha, trims_at: None }
    }

    pub fn has_normal_map(&self) -> bool {
        self.normal_map.is_some()
    }

    /// The size of a frame. A normal map that is finer than its texture keeps its detail.
    pub fn size(&self) -> UVec2 {
        let size_in = |texture| UVec2::from(Sheet { texture, ..self.sheet() }.cell_size());
        size_in(&self.texture).max(self.normal_map.as_deref().map_or(UVec2::ONE, size_in))
    }

    pub(super) fn format(&self) -> TexelFormat {
        if self.texture.is_high_dynamic_range() { TexelFormat::Float16 } else { TexelFormat::Srgb8 }
    }

    fn sheet(&self) -> Sheet<'_> {
        Sheet { texture: &self.texture, grid: self.grid, alpha: self.alpha }
    }

    pub(super) fn id(&self) -> SourceId {
        let Self { ref texture, ref normal_map, grid, frames, alpha, trims_at } = *self;
        let (texture, normal_map) = (AssetId::of(texture), normal_map.as_ref().map(AssetId::of));
        SourceId { texture, normal_map, grid, frames, alpha, cutoff_bits: trims_at.map(f32::to_bits) }
    }
}

/// The share of a sprite that its texture covers, on average over its frames. `None` if it has no texture.
pub fn texture_coverage(effect: &Effect, emitter: &Emitter) -> Option<f32> {
    Source::of_sprite(effect, emitter).map(|source| source.sheet().coverage(source.frames, emitter.sprite.cutoff))
}

/// Equal for two sprite arrays with the same contents, while both their effects are alive.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct SpriteArrayId(Vec<SourceId>, UVec2);

pub struct SpriteArray {
    pub(super) sources: Vec<Source>,
    pub layer_size: UVec2,
}

impl SpriteArray {
    /// Its layers have the size of the source's frames, halved until no side is longer than `largest_side`.
    pub fn new(source: Source, largest_side: u32) -> Self {
        let mut array = Self { layer_size: source.size(), sources: vec![source] };
        while array.layer_size.max_element() > largest_side {
            array.layer_size = array.size_at(1);
        }
        array
    }

    pub fn layers(&self) -> u32 {
        self.sources.iter().map(|source| source.frames).sum()
    }

    pub fn mips(&self) -> u32 {
        self.layer_size.max_element().ilog2() + 1
    }

    pub fn size_at(&self, mip: u32) -> UVec2 {
        (self.layer_size >> mip).max(UVec2::ONE)
    }

    /// The smallest mip level that is large enough for a frame of `source`, or else level 0.
    pub fn finest_mip(&self, source: &Source) -> u32 {
        (0..self.mips()).take_while(|&mip| self.size_at(mip).cmpge(source.size()).all()).last().unwrap_or(0)
    }

    /// An image has one format, so one texture with light above 1 makes every layer half-float.
    pub fn format(&self) -> TexelFormat {
        let needs_floats = self.sources.iter().any(|source| source.format() == TexelFormat::Float16);
        if needs_floats { TexelFormat::Float16 } else { TexelFormat::Srgb8 }
    }

    /// At level 0.
    pub(super) fn layer_bytes(&self) -> u64 {
        self.format().bytes_per_texel() * self.layer_size.as_u64vec2().element_product()
    }

    pub fn trims(&self) -> bool {
        self.sources.iter().any(|source| source.trims_at.is_some())
    }

    pub fn has_normal_maps(&self) -> bool {
        self.sources.iter().any(Source::has_normal_map)
    }

    pub fn id(&self) -> SpriteArrayId {
        SpriteArrayId(self.sources.iter().map(Source::id).collect(), self.layer_size)
    }

    /// Each mip level in turn, with all its layers.
    pub fn texels(&self) -> Vec<u8> {
        let format = self.format();
        self.by_level(format.bytes_per_texel(), |source, size| {
            each_frame(source, |frame| source.sheet().cell_mips(frame, size.into(), format))
        })
    }

    /// A normal for each of those texels that has a normal map.
    pub fn normals(&self) -> Vec<u8> {
        self.by_level(4, |source, size| match source.normal_map.as_deref().map(NormalMap::new) {
            Some(map) => each_frame(source, |frame| source.sheet().normal_mips(map, frame, size.into())),
            None => each_frame(source, |_| MipChain::new()),
        })
    }

    /// `chains` gives a source's frames from a size on down. The levels that a chain does not have are zeros.
    fn by_level(&self, texel_bytes: u64, chains: impl Fn(&Source, UVec2) -> Vec<MipChain> + Sync) -> Vec<u8> {
        let of_source = |source| chains(source, self.size_at(self.finest_mip(source)));
        let layers: Vec<MipChain> = self.sources.par_iter().flat_map_iter(of_source).collect();
        let mut bytes = Vec::new();
        for (mip, chain) in (0..self.mips()).flat_map(|mip| layers.iter().map(move |chain| (mip, chain))) {
            let end = bytes.len() + (texel_bytes * self.size_at(mip).as_u64vec2().element_product()) as usize;
            if let Some(level) = (chain.len() + mip as usize).checked_sub(self.mips() as usize) {
                bytes.extend_from_slice(&chain[level]);
            }
            bytes.resize(end, 0);
        }
        bytes
    }

    /// One for each layer.
    pub fn outlines(&self) -> Vec<Outline> {
        let outline = |source: &Source, frame| {
            let Some(cutoff) = source.trims_at else {
                return Outline { straight: Vec4::ONE, diagonal: Vec4::splat(2.0) };
            };
            let reach = source.sheet().outline(frame, cutoff);
            // Stretching a frame to another size spreads its colour by half of one of its own texels.
            let cell = UVec2::from(source.sheet().cell_size());
            let is_stretched = cell != self.size_at(self.finest_mip(source));
            let spread = if is_stretched { 1.0 / cell.min_element() as f32 } else { 0.0 };
            Outline {
                straight: Vec4::from_slice(&reach) + spread,
                diagonal: Vec4::from_slice(&reach[4..]) + 2.0 * spread,
            }
        };
        self.sources.iter().flat_map(|source| each_frame(source, |frame| outline(source, frame))).collect()
    }
}

/// The bytes of each mip level of one frame, down to one texel.
type MipChain = Vec<Vec<u8>>;

fn each_frame<T: Send>(source: &Source, map: impl Fn(u32) -> T + Sync + Send) -> Vec<T> {
    (0..source.frames).into_par_iter().map(map).collect()
}
