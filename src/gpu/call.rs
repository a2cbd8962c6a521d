//! Dispatches, draws and copies as data. A call names each resource once, and that gives both its descriptor and
//! the use that barriers are derived from.

use std::{collections::BTreeMap, ops::Range, sync::Arc};

use ash::vk;
use glam::{UVec3, UVec4};

use super::{Buffer, Image};
use crate::{
    layout::{Constant, GROUP_SIZE, Slot, fold_groups},
    shaders::Shader,
};

/// Part of a buffer.
#[derive(Clone)]
pub struct Slice {
    pub buffer: Arc<Buffer>,
    pub range: Range<u64>,
}

impl Slice {
    pub fn new(buffer: &Arc<Buffer>, offset: u64, size: u64) -> Self {
        assert!(offset + size <= buffer.size, "a slice must lie within its buffer");
        Self { buffer: buffer.clone(), range: offset..offset + size }
    }

    pub fn whole(buffer: &Arc<Buffer>) -> Self {
        Self::new(buffer, 0, buffer.size)
    }
}

#[derive(Clone)]
pub enum Binding {
    /// For a feature that is off. The shader still declares the binding, so it gets a placeholder.
    Nothing,
    Buffer(Slice),
    /// Bytes that the host writes before it submits the frame, and that therefore need no barrier.
    Upload(Range<u64>),
    Image(Arc<Image>),
}

impl Binding {
    pub(super) fn range(&self) -> Range<u64> {
        match self {
            Self::Buffer(Slice { range, .. }) | Self::Upload(range) => range.clone(),
            Self::Nothing | Self::Image(_) => 0..0,
        }
    }
}

impl From<Slice> for Binding {
    fn from(slice: Slice) -> Self {
        Self::Buffer(slice)
    }
}

impl From<&Arc<Buffer>> for Binding {
    fn from(buffer: &Arc<Buffer>) -> Self {
        Self::Buffer(Slice::whole(buffer))
    }
}

impl From<&Arc<Image>> for Binding {
    fn from(image: &Arc<Image>) -> Self {
        Self::Image(image.clone())
    }
}

impl From<&Binding> for Binding {
    fn from(binding: &Binding) -> Self {
        binding.clone()
    }
}

impl<T: Into<Binding>> From<Option<T>> for Binding {
    fn from(option: Option<T>) -> Self {
        option.map_or(Self::Nothing, Into::into)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
    Update,
}

/// Values of specialization constants.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Constants(pub(super) BTreeMap<Constant, u32>);

impl Constants {
    pub fn with(mut self, constant: Constant, value: impl Into<u32>) -> Self {
        self.0.insert(constant, value.into());
        self
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum DepthMode {
    Ignore,
    Test,
    TestAndWrite,
}

/// The fixed-function state of a draw.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Raster {
    pub topology: vk::PrimitiveTopology,
    /// Premultiplied: source + (1 - source alpha) * target.
    pub blends: bool,
    pub depth: DepthMode,
    pub wireframe: bool,
}

impl Raster {
    /// Triangles that replace what is under them.
    pub const PLAIN: Self = Self {
        topology: vk::PrimitiveTopology::TRIANGLE_LIST,
        blends: false,
        depth: DepthMode::Ignore,
        wireframe: false,
    };
    pub const BLENDED: Self = Self { blends: true, ..Self::PLAIN };
}

/// Shaders with their constants and resources. It may name more than they use, and the rest is ignored.
#[derive(Clone, Default)]
pub struct Call {
    pub(super) shaders: Vec<Shader>,
    pub(super) constants: Constants,
    pub(super) bindings: BTreeMap<Slot, (Binding, Access)>,
    pub(super) push: [u8; 16],
    pub(super) scissor: Option<UVec4>,
}

impl Call {
    pub fn new(shaders: &[Shader]) -> Self {
        Self::default().running(shaders)
    }

    /// The same constants and resources for other shaders.
    pub fn running(&self, shaders: &[Shader]) -> Self {
        Self { shaders: shaders.to_vec(), ..self.clone() }
    }

    /// With the constants and resources of `other` as well.
    pub fn including(mut self, other: &Self) -> Self {
        self.bindings.extend(other.bindings.clone());
        self.constants(&other.constants)
    }

    /// For bindings that the shaders declare, but that their constants leave unused.
    pub fn without(mut self, slots: &[Slot]) -> Self {
        self.bindings.retain(|slot, _| !slots.contains(slot));
        self
    }

    pub fn constants(mut self, constants: &Constants) -> Self {
        self.constants.0.extend(&constants.0);
        self
    }

    pub fn constant(mut self, constant: Constant, value: impl Into<u32>) -> Self {
        self.constants = self.constants.with(constant, value);
        self
    }

    pub fn reads(self, slot: Slot, binding: impl Into<Binding>) -> Self {
        self.binds(slot, binding.into(), Access::Read)
    }

    pub fn writes(self, slot: Slot, binding: impl Into<Binding>) -> Self {
        self.binds(slot, binding.into(), Access::Write)
    }

    /// Reads and writes.
    pub fn updates(self, slot: Slot, binding: impl Into<Binding>) -> Self {
        self.binds(slot, binding.into(), Access::Update)
    }

    fn binds(mut self, slot: Slot, binding: Binding, access: Access) -> Self {
        self.bindings.insert(slot, (binding, access));
        self
    }

    pub fn push(self, values: impl bytemuck::Pod) -> Self {
        Self { push: bytemuck::cast(values), ..self }
    }

    /// As x, y, width and height, within the target.
    #[cfg(feature = "window")]
    pub fn scissor(self, rectangle: UVec4) -> Self {
        Self { scissor: Some(rectangle), ..self }
    }

    /// One invocation for each item, and some to spare.
    pub fn dispatch(self, items: u32) -> Command {
        Command::Run(self, Launch::Dispatch(fold_groups(items.div_ceil(GROUP_SIZE))))
    }

    /// `arguments` starts with the group counts.
    pub fn dispatch_indirect(self, arguments: impl Into<Binding>) -> Command {
        Command::Run(self, Launch::DispatchIndirect(arguments.into()))
    }

    pub fn draw_fullscreen(self, raster: Raster) -> Command {
        Command::Run(self, Launch::Draw(raster, Vertices::Fullscreen))
    }

    /// `indices` are of 32 bits.
    pub fn draw_indexed(self, raster: Raster, indices: impl Into<Binding>) -> Command {
        Command::Run(self, Launch::Draw(raster, Vertices::Indexed(indices.into())))
    }

    /// Draws of this kind are particles, and their fragments are counted.
    pub fn draw_indirect(self, raster: Raster, arguments: Slice) -> Command {
        Command::Run(self, Launch::Draw(raster, Vertices::Indirect(arguments.into())))
    }
}

pub enum Vertices {
    Fullscreen,
    Indexed(Binding),
    Indirect(Binding),
}

pub enum Launch {
    Dispatch(UVec3),
    DispatchIndirect(Binding),
    Draw(Raster, Vertices),
}

pub enum Command {
    Run(Call, Launch),
    Zero(Arc<Buffer>),
    /// From a buffer or an upload to the start of a slice.
    Copy(Binding, Slice),
    /// Uploaded bytes to every level and layer of an image with four bytes a texel.
    CopyToImage(Range<u64>, Arc<Image>),
    /// A buffer, or an image with four bytes a texel, to this offset in the frame's readback.
    ReadBack(Binding, u64),
}
