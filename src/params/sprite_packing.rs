//! Shares a draw group's textures out among a few sprite arrays, so that each keeps its own size and format.

use std::cmp::Reverse;

use super::sprite_array::{Source, SpriteArray};
use crate::interface::{MAX_SPRITE_ARRAYS, Material};

/// A texture joins an array of larger ones only if its empty mip levels take no more than about this.
const MOST_EMPTY_BYTES: u64 = 16 << 20;
/// An array that must take textures of any size is halved until it fits in this.
const MOST_MIXED_BYTES: u64 = 256 << 20;

pub struct PackedSprites {
    pub arrays: Vec<SpriteArray>,
}

impl PackedSprites {
    /// `None` if there are more frames than the arrays can have layers.
    pub fn new(mut sources: Vec<&Source>, largest_side: u32, most_layers: u32) -> Option<Self> {
        sources.sort_by_key(|source| Reverse(source.size().as_u64vec2().element_product()));
        let mut packed = Self { arrays: Vec::new() };
        for source in sources {
            if packed.find(source).is_none() {
                packed.add(source.clone(), largest_side, most_layers)?;
            }
        }
        Some(packed)
    }

    fn add(&mut self, source: Source, largest_side: u32, most_layers: u32) -> Option<()> {
        let has_room = |array: &SpriteArray| array.layers() + source.frames <= most_layers;
        let suits = |array: &SpriteArray| {
            let mip = array.finest_mip(&source);
            let empty_bytes = if mip == 0 { 0 } else { array.layer_bytes() * u64::from(source.frames) };
            array.format() == source.format() && array.size_at(mip) == source.size() && empty_bytes <= MOST_EMPTY_BYTES
        };
        if let Some(array) = self.arrays.iter_mut().rfind(|array| has_room(array) && suits(array)) {
            array.sources.push(source);
        } else if self.arrays.len() < MAX_SPRITE_ARRAYS as usize {
            self.arrays.push(SpriteArray::new(source, largest_side));
        } else {
            let array = self.arrays.iter_mut().rfind(|array| has_room(array))?;
            array.sources.push(source);
            while array.layer_bytes() * u64::from(array.layers()) > MOST_MIXED_BYTES {
                array.layer_size = array.size_at(1);
            }
        }
        Some(())
    }

    /// The index of the array that holds `source`, and its first layer there.
    fn find(&self, source: &Source) -> Option<(usize, u32)> {
        self.arrays.iter().enumerate().find_map(|(index, array)| {
            let place = array.sources.iter().position(|known| known.id() == source.id())?;
            Some((index, array.sources[..place].iter().map(|before| before.frames).sum()))
        })
    }

    /// `material`, with the fields that say where `source` is.
    pub fn locate(&self, source: &Source, material: Material) -> Material {
        let Some((index, first_layer)) = self.find(source) else { return material };
        let finest_mip = self.arrays[index].finest_mip(source);
        Material {
            sprite_array: index as u32,
            first_layer,
            first_outline: first_layer + self.arrays[..index].iter().map(SpriteArray::layers).sum::<u32>(),
            finest_mip: finest_mip as f32,
            frame_size: self.arrays[index].size_at(finest_mip).as_vec2(),
            has_normal_map: source.has_normal_map().into(),
            ..material
        }
    }
}
