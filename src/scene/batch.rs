//! Emitters that are drawn with one call, and the buffers that carry their sprites from the cull to the draw.

use std::sync::Arc;

use ash::vk;

use super::{ScanBuffers, Stock, emitter::room_for, stock::filled};
use crate::{
    Effect, Error, Result,
    effect::{Blend, Emitter, Facing, SpriteShape},
    gpu::{Buffer, Contents, Image, ImageShape, Label, Slice},
    layout::{GATHER_ROUNDS, GROUP_SIZE, Material, SORT_TILE, SPHERE_LEVELS, Tally},
    params::{self, Sheet},
};

/// Each emitter's share of a batch starts at a multiple of this, so that its share of the mask can be bound alone.
pub(super) const ALIGNMENT: u32 = 256 * 8;
const _: () = assert!(ALIGNMENT.is_multiple_of(GATHER_ROUNDS * GROUP_SIZE));

/// When a batch is drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Layer {
    Opaque,
    Alpha,
    Additive,
    OnTop,
}

pub struct Member {
    pub emitter: usize,
    /// Its share of the batch's slots.
    pub first: u32,
    pub room: u32,
    pub material: Material,
}

impl Member {
    /// Its share of the batch's sprites.
    pub fn sprites(&self, batch: &Batch) -> Slice {
        Slice::new(&batch.sprites, 32 * u64::from(self.first), 32 * u64::from(self.room))
    }
}

pub struct SortBuffers {
    pub other_list: Arc<Buffer>,
    pub digits: ScanBuffers,
}

pub struct Batch {
    pub name: String,
    pub layer: Layer,
    pub blend: Blend,
    /// Above 1 for spheres.
    pub levels: u32,
    pub members: Vec<Member>,
    pub room: u32,
    pub sprites: Arc<Buffer>,
    pub visible: ScanBuffers,
    /// The key and slot of each sprite to draw.
    pub list: Arc<Buffer>,
    pub sort: Option<SortBuffers>,
    pub tally: Arc<Buffer>,
    pub sheet: Option<Arc<Image>>,
    pub outlines: Option<Arc<Buffer>>,
}

fn layer_of(emitter: &Emitter) -> Layer {
    match emitter.blend {
        _ if emitter.sprite.shape == SpriteShape::Sphere => Layer::Opaque,
        _ if emitter.facing == Facing::Overlay => Layer::OnTop,
        Blend::Opaque => Layer::Opaque,
        Blend::Alpha => Layer::Alpha,
        Blend::Additive => Layer::Additive,
    }
}

/// The emitters of each batch, in the order of drawing. Those that are sorted share one, so that they sort as one list.
pub fn groups(emitters: &[Emitter]) -> Vec<Vec<usize>> {
    let mut indices: Vec<_> = (0..emitters.len()).collect();
    let key = |&index: &usize| (layer_of(&emitters[index]), !emitters[index].is_sorted());
    indices.sort_by_key(key);
    indices.chunk_by(|a, b| key(a) == key(b) && emitters[*a].is_sorted()).map(<[_]>::to_vec).collect()
}

pub(super) fn batches(stock: &mut Stock, effect: &Effect) -> Result<Vec<Batch>> {
    groups(&effect.spec().emitters).iter().map(|group| Batch::new(stock, effect, group)).collect()
}

impl Batch {
    fn new(stock: &mut Stock, effect: &Effect, group: &[usize]) -> Result<Self> {
        let emitters = &effect.spec().emitters;
        let lead = &emitters[group[0]];
        let mut name = if group.len() > 1 { format!("{}+{}", lead.name, group.len() - 1) } else { lead.name.clone() };
        // Buffers are found again by name, so no two batches may share one.
        while group.len() > 1 && emitters.iter().any(|emitter| emitter.name == name) {
            name.push('+');
        }
        let limits = *stock.device.limits();
        let sheet =
            Sheet::new(effect, group.iter().map(|&index| &emitters[index].sprite), limits.max_image_dimension2_d);
        if sheet.layers() > limits.max_image_array_layers {
            let (frames, most) = (sheet.layers(), limits.max_image_array_layers);
            return Err(Error::input(format!(
                "the sorted emitters have {frames} frames of texture, and this device allows {most}; use fewer"
            )));
        }

        let mut room = 0;
        let mut members = Vec::new();
        for (&emitter, &first_layer) in group.iter().zip(&sheet.first_layers) {
            let material = Material {
                first_layer,
                layer_size: sheet.layer_size.as_vec2(),
                ..params::material(&emitters[emitter])
            };
            let share = room_for(&emitters[emitter]).next_multiple_of(ALIGNMENT);
            members.push(Member { emitter, first: room, room: share, material });
            room += share;
        }

        let is_spheres = lead.sprite.shape == SpriteShape::Sphere;
        let levels = if is_spheres { SPHERE_LEVELS } else { 1 };
        let list = |stock: &mut Stock, side| {
            let label = Label { side, ..format!("{name}.list").into() };
            stock.buffer(label, 8 * u64::from(room), Contents::Undefined)
        };
        let scan = |stock: &mut Stock, part, words| {
            ScanBuffers::new(&format!("{name}.{part}"), words, |name, size, contents| {
                stock.buffer(name, size, contents)
            })
        };
        let sort = lead.is_sorted().then(|| {
            Result::Ok(SortBuffers {
                other_list: list(stock, Some('B'))?,
                digits: scan(stock, "digits", 256 * room.div_ceil(SORT_TILE))?,
            })
        });
        let sort = sort.transpose()?;

        let shape = ImageShape {
            format: vk::Format::R8G8B8A8_SRGB,
            size: sheet.layer_size,
            layers: Some(sheet.layers()),
            mips: sheet.mips(),
        };
        let image = (sheet.layers() > 0).then(|| {
            stock.get(("sheet", sheet.identity()), |device| {
                Image::new(device, format!("{name}.sheet"), shape, Contents::Bytes(sheet.texels()))
            })
        });
        let outlines = sheet.trims().then(|| {
            stock.get(("outlines", sheet.identity()), |device| {
                filled(device, &format!("{name}.outlines"), &sheet.outlines())
            })
        });

        Ok(Self {
            layer: layer_of(lead),
            blend: if is_spheres { Blend::Opaque } else { lead.blend },
            levels,
            members,
            room,
            sprites: stock.buffer(format!("{name}.sprites"), 32 * u64::from(room), Contents::Undefined)?,
            visible: scan(stock, "visible", levels * room / 32)?,
            list: list(stock, sort.is_some().then_some('A'))?,
            sort,
            tally: stock.buffer(format!("{name}.tally"), size_of::<Tally>() as u64, Contents::Zeros)?,
            sheet: image.transpose()?,
            outlines: outlines.transpose()?,
            name,
        })
    }
}
