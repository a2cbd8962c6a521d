//! Dispatches, draws and transfers as data.

use std::{
    hash::{Hash, Hasher},
    sync::Arc,
};

use ash::vk;
use glam::{UVec2, UVec3, UVec4};

use super::bound::{Bound, BufferSlice, MaybeBound};
use crate::vulkan::{
    account::Account,
    barriers::Use,
    resources::{Buffer, Image, ImageShape},
    shaders::{BindingName, BindingNumber, ConstantId, Constants, Linker, ShaderAccess, ShaderId},
};

/// The workgroups along one axis of a dispatch that every device allows.
pub const MAX_WORKGROUPS: u32 = 65_535;

/// The size of a dispatch with at least `workgroups`. More than one axis allows are spread over rows, along Y.
pub fn workgroup_grid(workgroups: u32) -> UVec3 {
    let rows = workgroups.div_ceil(MAX_WORKGROUPS).max(1);
    UVec3::new(workgroups.div_ceil(rows), rows, 1)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum DepthMode {
    Ignore,
    Test,
    TestAndWrite,
}

/// The fixed-function state of a draw.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct RasterState {
    pub topology: vk::PrimitiveTopology,
    /// Premultiplied: source + (1 - source alpha) * target.
    pub blends: bool,
    pub depth: DepthMode,
    pub wireframe: bool,
}

impl RasterState {
    /// Triangles that replace what is under them.
    pub const PLAIN: Self = Self {
        topology: vk::PrimitiveTopology::TRIANGLE_LIST,
        blends: false,
        depth: DepthMode::Ignore,
        wireframe: false,
    };
    pub const BLENDED: Self = Self { blends: true, ..Self::PLAIN };
}

/// What a call says about one of its bindings.
#[derive(Clone)]
pub struct Declaration {
    pub number: BindingNumber,
    pub name: &'static str,
    pub bound: Bound,
    pub access: ShaderAccess,
}

impl Hash for Declaration {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // The name follows from the number.
        let Self { number, name: _, bound, access } = self;
        (number, bound, access).hash(state);
    }
}

/// A dispatch or draw that is being described: its shaders, their constants, and what they read and write.
///
/// It must declare exactly the accesses that the shaders make with these constants. Under validation that is checked.
#[derive(Clone, Hash)]
pub struct Call(pub(in crate::vulkan) Box<CallParts>);

/// They are boxed, since each method of [`Call`] moves them.
#[derive(Clone, Hash)]
pub struct CallParts {
    /// One for each stage.
    pub shaders: [Option<ShaderId>; 3],
    pub linker: Option<Arc<dyn Linker>>,
    pub constants: Constants,
    pub bindings: Vec<Declaration>,
    pub push_constants: [u8; 16],
    pub scissor: Option<UVec4>,
    pub counts_samples: bool,
    pub rounds: u32,
    pub account: Option<Account>,
}

impl CallParts {
    pub fn declaration(&self, number: BindingNumber) -> Option<&Declaration> {
        self.bindings.iter().find(|declaration| declaration.number == number)
    }
}

impl Call {
    pub fn new<S: Into<ShaderId>>(shaders: impl IntoIterator<Item = S>) -> Self {
        let mut shaders = shaders.into_iter().map(Into::into).fuse();
        let stages = std::array::from_fn(|_| shaders.next());
        assert!(shaders.next().is_none(), "a pipeline has at most three stages here");
        Self(Box::new(CallParts {
            shaders: stages,
            linker: None,
            constants: Constants::default(),
            bindings: Vec::with_capacity(12),
            push_constants: [0; 16],
            scissor: None,
            counts_samples: false,
            rounds: 1,
            account: None,
        }))
    }

    /// Replaces the shader of its last stage.
    pub fn ending_with(mut self, shader: impl Into<ShaderId>) -> Self {
        if let Some(last) = self.0.shaders.iter_mut().flatten().last() {
            *last = shader.into();
        }
        self
    }

    pub fn linked_by(mut self, linker: Option<Arc<dyn Linker>>) -> Self {
        self.0.linker = linker;
        self
    }

    /// Sets specialization constants. Any that the shaders do not have are ignored.
    pub fn constants(mut self, constants: &Constants) -> Self {
        self.0.constants.set_all(constants);
        self
    }

    pub fn constant(mut self, constant: impl Into<ConstantId>, value: impl Into<u32>) -> Self {
        self.0.constants.set(constant, value);
        self
    }

    pub fn reads(self, binding: impl Into<BindingName>, resource: impl MaybeBound) -> Self {
        self.declare(binding.into(), resource.maybe_bound(), ShaderAccess::READ)
    }

    pub fn writes(self, binding: impl Into<BindingName>, resource: impl MaybeBound) -> Self {
        self.declare(binding.into(), resource.maybe_bound(), ShaderAccess::WRITE)
    }

    /// An atomic operation counts as both.
    pub fn reads_and_writes(self, binding: impl Into<BindingName>, resource: impl MaybeBound) -> Self {
        self.declare(binding.into(), resource.maybe_bound(), ShaderAccess::READ_WRITE)
    }

    /// Declaring a binding again adds to its access.
    fn declare(
        mut self,
        BindingName { number, name }: BindingName,
        bound: Option<Bound>,
        access: ShaderAccess,
    ) -> Self {
        let Some(bound) = bound else { return self };
        match self.0.bindings.iter_mut().find(|declared| declared.number == number) {
            Some(declared) => declared.access |= access,
            None => self.0.bindings.push(Declaration { number, name, bound, access }),
        }
        self
    }

    /// `values` must be 16 bytes. They are recorded in the command buffer, so a frame with other values than an earlier
    /// one cannot reuse that. What changes from frame to frame belongs in an upload.
    pub fn push_constants(mut self, values: impl bytemuck::Pod) -> Self {
        self.0.push_constants = bytemuck::cast(values);
        self
    }

    /// As x, y, width and height, within the attachments.
    #[cfg(feature = "window")]
    pub fn scissor(mut self, rectangle: UVec4) -> Self {
        self.0.scissor = Some(rectangle);
        self
    }

    /// Adds the samples that pass this draw's depth test to the frame's occlusion count.
    pub fn count_samples(mut self) -> Self {
        self.0.counts_samples = true;
        self
    }

    /// For a shader whose arithmetic is nearly all in one loop, with a length that its code does not show. Only the
    /// estimate of its work uses this.
    pub fn looping(mut self, rounds: u32) -> Self {
        self.0.rounds = rounds;
        self
    }

    /// For a call that works for another account than its buffers would tell.
    pub fn charged_to(mut self, account: Account) -> Self {
        self.0.account = Some(account);
        self
    }

    /// Enough workgroups for one invocation for each item.
    pub fn dispatch_items(self, items: u32) -> Command {
        Command::Run(self, Launch::Dispatch { items })
    }

    /// `arguments` starts with a `VkDispatchIndirectCommand`.
    pub fn dispatch_indirect(self, arguments: impl Into<Bound>) -> Command {
        Command::Run(self, Launch::DispatchIndirect(arguments.into()))
    }

    /// Three vertices, for one triangle that covers the attachments.
    pub fn draw_fullscreen(self, raster: RasterState) -> Command {
        self.draw(raster, 3)
    }

    pub fn draw(self, raster: RasterState, vertices: u32) -> Command {
        Command::Run(self, Launch::Draw(raster, Vertices::Counted(vertices)))
    }

    /// `indices` have 32 bits each.
    pub fn draw_indexed(self, raster: RasterState, indices: impl Into<Bound>) -> Command {
        Command::Run(self, Launch::Draw(raster, Vertices::Indexed(indices.into())))
    }

    /// `arguments` is a `VkDrawIndirectCommand`.
    pub fn draw_indirect(self, raster: RasterState, arguments: impl Into<Bound>) -> Command {
        Command::Run(self, Launch::Draw(raster, Vertices::Indirect(arguments.into())))
    }

    /// `indices` have 32 bits each, and `arguments` is a `VkDrawIndexedIndirectCommand`.
    pub fn draw_indexed_indirect(self, raster: RasterState, indices: Bound, arguments: Bound) -> Command {
        Command::Run(self, Launch::Draw(raster, Vertices::IndexedIndirect { indices, arguments }))
    }

    /// `arguments` is a `VkDrawMeshTasksIndirectCommandEXT`. The device must have mesh shaders.
    pub fn draw_mesh_tasks_indirect(self, raster: RasterState, arguments: Bound) -> Command {
        Command::Run(self, Launch::Draw(raster, Vertices::MeshTasksIndirect(arguments)))
    }
}

#[derive(Hash)]
pub enum Vertices {
    Counted(u32),
    Indexed(Bound),
    Indirect(Bound),
    IndexedIndirect { indices: Bound, arguments: Bound },
    MeshTasksIndirect(Bound),
}

#[derive(Hash)]
pub enum Launch {
    Dispatch { items: u32 },
    DispatchIndirect(Bound),
    Draw(RasterState, Vertices),
}

#[derive(Hash)]
pub enum Transfer {
    Zero(Arc<Buffer>),
    /// From a buffer or an upload to the start of a slice.
    Copy {
        from: Bound,
        to: BufferSlice,
    },
    /// From a buffer or an upload to every level and layer of an image.
    CopyToImage {
        from: Bound,
        to: Arc<Image>,
    },
    /// Between two render targets of the same shape.
    CopyImage {
        from: Arc<Image>,
        to: Arc<Image>,
    },
    /// From a buffer, or an image with four bytes a texel, to `offset` in the frame's readback buffer.
    ReadBack {
        from: Bound,
        offset: u64,
    },
}

#[derive(Hash)]
pub enum Command {
    Run(Call, Launch),
    Transfer(Transfer),
}

impl Command {
    /// Shows `visit` each use that it makes other than through a descriptor.
    pub(super) fn direct_uses(&self, mut visit: impl FnMut(&Bound, Use)) {
        match self {
            Self::Run(_, Launch::Dispatch { .. } | Launch::Draw(_, Vertices::Counted(_))) => {}
            Self::Run(
                _,
                Launch::DispatchIndirect(arguments)
                | Launch::Draw(_, Vertices::Indirect(arguments) | Vertices::MeshTasksIndirect(arguments)),
            ) => visit(arguments, Use::Indirect),
            Self::Run(_, Launch::Draw(_, Vertices::Indexed(indices))) => visit(indices, Use::Index),
            Self::Run(_, Launch::Draw(_, Vertices::IndexedIndirect { indices, arguments })) => {
                visit(arguments, Use::Indirect);
                visit(indices, Use::Index);
            }
            Self::Transfer(Transfer::Zero(buffer)) => visit(&buffer.into(), Use::Fill),
            Self::Transfer(Transfer::Copy { from, to }) => {
                visit(from, Use::CopyFrom);
                visit(&to.clone().into(), Use::CopyTo);
            }
            Self::Transfer(Transfer::CopyToImage { from, to }) => {
                visit(from, Use::CopyFrom);
                visit(&to.into(), Use::CopyTo);
            }
            Self::Transfer(Transfer::CopyImage { from, to }) => {
                visit(&from.into(), Use::CopyFrom);
                visit(&to.into(), Use::CopyTo);
            }
            Self::Transfer(Transfer::ReadBack { from, .. }) => visit(from, Use::CopyFrom),
        }
    }

    /// Whom its time is charged to.
    pub(in crate::vulkan) fn account(&self) -> Option<Account> {
        let owner = |bound: &Bound| bound.tracking()?.label.account.clone();
        let mut account = match self {
            Self::Run(Call(call), _) => {
                call.account.clone().or_else(|| call.bindings.iter().find_map(|it| owner(&it.bound)))
            }
            // The host reads counters of every account, in one copy.
            Self::Transfer(Transfer::ReadBack { .. }) => return None,
            Self::Transfer(_) => None,
        };
        self.direct_uses(|bound, _| account = account.take().or_else(|| owner(bound)));
        account
    }

    pub fn zero(buffer: &Arc<Buffer>) -> Self {
        Self::Transfer(Transfer::Zero(buffer.clone()))
    }

    /// `from` has each mip level of `to` in turn, with all its layers.
    pub fn copy_to_image(from: &Arc<Buffer>, to: &Arc<Image>) -> Self {
        let ImageShape { size, layers, mips, .. } = to.shape;
        let texels: u64 = (0..mips).map(|mip| (size >> mip).max(UVec2::ONE).as_u64vec2().element_product()).sum();
        let bytes = texels * u64::from(layers.unwrap_or(1)) * to.shape.bytes_per_texel();
        assert!(bytes <= from.size, "a copy must lie within its source");
        Self::Transfer(Transfer::CopyToImage { from: from.into(), to: to.clone() })
    }

    /// From a buffer or an upload to the start of `to`.
    pub fn copy(from: Bound, to: BufferSlice) -> Self {
        assert!(from.size() <= to.range.end - to.range.start, "a copy must fit its target");
        Self::Transfer(Transfer::Copy { from, to })
    }
}
