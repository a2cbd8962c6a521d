//! Reflection of what a shader declares: its stage, bindings, constants and workgroup size.

use std::collections::{BTreeMap, HashMap};

use ash::vk;
use rspirv::{
    dr::{Instruction, Module, Operand},
    spirv::{Decoration, Dim, ExecutionMode, ExecutionModel, ImageFormat, Op, StorageClass, Word},
};

use super::specialization::{ConstantId, decorated};

/// The `binding` of a descriptor. Every shader uses set 0 alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BindingNumber(pub u32);

/// Binding N + `TEXEL_VIEWS` is a read-only storage texel buffer that shows the same bytes as storage buffer N. Both
/// are read with the same stage and access, so a call declares only N.
pub const TEXEL_VIEWS: u32 = 128;

impl BindingNumber {
    /// The binding that a call declares for this one.
    pub fn declared_as(self) -> Self {
        Self(self.0 % TEXEL_VIEWS)
    }
}

/// A binding, with what to call it in an error.
#[derive(Debug, Clone, Copy)]
pub struct BindingName {
    pub number: BindingNumber,
    pub name: &'static str,
}

/// What a shader expects at a binding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DescriptorKind {
    UniformBuffer,
    StorageBuffer,
    /// An array of storage buffers that holds the pages of one large buffer. Its length is the constant `pages`.
    PagedStorageBuffer {
        pages: ConstantId,
    },
    TexelView(vk::Format),
    Texture,
    TextureArray,
}

impl DescriptorKind {
    pub fn descriptor_type(self) -> vk::DescriptorType {
        match self {
            Self::UniformBuffer => vk::DescriptorType::UNIFORM_BUFFER,
            Self::StorageBuffer | Self::PagedStorageBuffer { .. } => vk::DescriptorType::STORAGE_BUFFER,
            Self::TexelView(_) => vk::DescriptorType::STORAGE_TEXEL_BUFFER,
            Self::Texture | Self::TextureArray => vk::DescriptorType::COMBINED_IMAGE_SAMPLER,
        }
    }
}

#[derive(Clone)]
pub struct Interface {
    pub stage: vk::ShaderStageFlags,
    /// Every binding that appears in the code, whether or not a given specialization reaches it.
    pub bindings: BTreeMap<BindingNumber, DescriptorKind>,
    pub constants: Vec<ConstantId>,
    /// The invocations in a workgroup, for a compute shader.
    pub workgroup_size: Option<u32>,
}

impl Interface {
    /// An error says what the module has that this layer does not support.
    pub fn reflect(module: &Module) -> Result<Self, String> {
        let stage = match module.entry_points.first().and_then(|entry| entry.operands.first()) {
            Some(Operand::ExecutionModel(ExecutionModel::GLCompute)) => vk::ShaderStageFlags::COMPUTE,
            Some(Operand::ExecutionModel(ExecutionModel::Vertex)) => vk::ShaderStageFlags::VERTEX,
            Some(Operand::ExecutionModel(ExecutionModel::Geometry)) => vk::ShaderStageFlags::GEOMETRY,
            Some(Operand::ExecutionModel(ExecutionModel::MeshEXT)) => vk::ShaderStageFlags::MESH_EXT,
            Some(Operand::ExecutionModel(ExecutionModel::Fragment)) => vk::ShaderStageFlags::FRAGMENT,
            _ => return Err("it is not a compute, vertex, geometry, mesh or fragment shader".into()),
        };
        let globals = Globals {
            by_id: module.types_global_values.iter().filter_map(|it| Some((it.result_id?, it))).collect(),
            constant_ids: decorated(module, Decoration::SpecId),
        };
        let mut bindings = BTreeMap::new();
        for (variable, number) in decorated(module, Decoration::Binding) {
            let kind = globals.descriptor_kind(variable);
            let kind = kind.ok_or_else(|| format!("binding {number} has a type that is not supported"))?;
            bindings.insert(BindingNumber(number), kind);
        }
        Ok(Self {
            stage,
            bindings,
            constants: globals.constant_ids.into_values().map(ConstantId).collect(),
            workgroup_size: module.execution_modes.iter().find_map(workgroup_size),
        })
    }
}

fn workgroup_size(mode: &Instruction) -> Option<u32> {
    let [_, Operand::ExecutionMode(ExecutionMode::LocalSize), sides @ ..] = &mode.operands[..] else { return None };
    Some(sides.iter().map(Operand::unwrap_literal_bit32).product())
}

/// A module's types, constants and global variables.
struct Globals<'a> {
    by_id: HashMap<Word, &'a Instruction>,
    constant_ids: HashMap<Word, u32>,
}

impl Globals<'_> {
    fn descriptor_kind(&self, variable: Word) -> Option<DescriptorKind> {
        let pointer = self.by_id.get(&self.by_id.get(&variable)?.result_type?)?;
        let [Operand::StorageClass(class), Operand::IdRef(pointee)] = pointer.operands[..] else { return None };
        let pointee = self.by_id.get(&pointee)?;
        match (class, pointee.class.opcode, &pointee.operands[..]) {
            (StorageClass::Uniform, Op::TypeStruct, _) => Some(DescriptorKind::UniformBuffer),
            (StorageClass::StorageBuffer, Op::TypeStruct, _) => Some(DescriptorKind::StorageBuffer),
            (StorageClass::StorageBuffer, Op::TypeArray, [_, Operand::IdRef(length)]) => {
                Some(DescriptorKind::PagedStorageBuffer { pages: ConstantId(*self.constant_ids.get(length)?) })
            }
            // Every device can make storage texel buffers of these formats.
            (StorageClass::UniformConstant, Op::TypeImage, [_, Operand::Dim(Dim::DimBuffer), .., format]) => {
                Some(DescriptorKind::TexelView(match format {
                    Operand::ImageFormat(ImageFormat::R32ui) => vk::Format::R32_UINT,
                    Operand::ImageFormat(ImageFormat::Rg32ui) => vk::Format::R32G32_UINT,
                    Operand::ImageFormat(ImageFormat::Rgba32ui) => vk::Format::R32G32B32A32_UINT,
                    _ => return None,
                }))
            }
            (StorageClass::UniformConstant, Op::TypeSampledImage, [Operand::IdRef(image)]) => {
                let [_texel, _dimensions, _depth, arrayed, ..] = &self.by_id.get(image)?.operands[..] else {
                    return None;
                };
                let is_array = *arrayed == Operand::LiteralBit32(1);
                Some(if is_array { DescriptorKind::TextureArray } else { DescriptorKind::Texture })
            }
            _ => None,
        }
    }
}
