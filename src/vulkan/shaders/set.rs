//! The shaders that commands choose from, and the combined interface of the ones that a command runs.

use std::{
    collections::BTreeMap,
    hash::{Hash, Hasher},
    sync::Arc,
};

use ash::vk;

use super::{
    code::ShaderCode,
    interface::{BindingNumber, DescriptorKind},
    specialization::{ConstantId, Constants},
};
use crate::vulkan::unique::UniqueId;

/// A shader, as an index into a [`ShaderSet`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct ShaderId(pub usize);

#[derive(Clone, Hash)]
pub struct ShaderSet {
    pub shaders: Arc<[Arc<ShaderCode>]>,
    /// Specialization constants that every pipeline gets.
    pub constants: Constants,
    /// Whether a user has edited the shaders. An edited shader may use less than its commands declare.
    pub is_edited: bool,
}

/// Adds code of its own to the shaders of a call.
pub trait Linker: Send + Sync {
    /// It must give the same `Arc` each time for the same shader, or each frame would make a new pipeline.
    fn link(&self, shader: &Arc<ShaderCode>) -> Arc<ShaderCode>;

    /// Tells it from every other linker.
    fn id(&self) -> UniqueId;
}

impl Hash for dyn Linker {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}

impl ShaderSet {
    pub(in crate::vulkan) fn program(
        &self,
        ids: impl Iterator<Item = ShaderId>,
        linker: Option<&dyn Linker>,
    ) -> Program {
        let linked = |shader: &Arc<ShaderCode>| linker.map_or_else(|| shader.clone(), |linker| linker.link(shader));
        Program { shaders: ids.map(|id| linked(&self.shaders[id.0])).collect() }
    }
}

/// The shaders of one pipeline: a compute shader, or the stages of a draw.
#[derive(Clone)]
pub struct Program {
    pub shaders: Vec<Arc<ShaderCode>>,
}

/// One binding of a descriptor set layout.
#[derive(Debug, Clone, Copy)]
pub struct BindingLayout {
    pub kind: DescriptorKind,
    /// The shaders that have the binding.
    pub stages: vk::ShaderStageFlags,
}

impl BindingLayout {
    pub fn descriptor_count(self, constants: &Constants) -> u32 {
        match self.kind {
            DescriptorKind::PagedStorageBuffer { pages } => constants.get(pages).unwrap_or(1),
            _ => 1,
        }
    }

    /// The pipeline stages in which those shaders run.
    pub fn pipeline_stages(self) -> vk::PipelineStageFlags2 {
        use vk::{PipelineStageFlags2 as Pipeline, ShaderStageFlags as Shader};
        let all = [
            (Shader::COMPUTE, Pipeline::COMPUTE_SHADER),
            (Shader::VERTEX, Pipeline::VERTEX_SHADER),
            (Shader::GEOMETRY, Pipeline::GEOMETRY_SHADER),
            (Shader::MESH_EXT, Pipeline::MESH_SHADER_EXT),
            (Shader::FRAGMENT, Pipeline::FRAGMENT_SHADER),
        ];
        let used = all.into_iter().filter(|&(shader, _)| self.stages.contains(shader));
        used.fold(Pipeline::NONE, |stages, (_, stage)| stages | stage)
    }
}

impl Program {
    pub fn name(&self) -> String {
        self.shaders.iter().map(|shader| shader.name).collect::<Vec<_>>().join(" + ")
    }

    pub fn stages(&self) -> vk::ShaderStageFlags {
        self.shaders.iter().fold(vk::ShaderStageFlags::empty(), |stages, shader| stages | shader.interface.stage)
    }

    /// Every binding of any of the shaders.
    pub fn bindings(&self) -> BTreeMap<BindingNumber, BindingLayout> {
        let mut bindings = BTreeMap::new();
        for shader in &self.shaders {
            for (&number, &kind) in &shader.interface.bindings {
                let unused = BindingLayout { kind, stages: vk::ShaderStageFlags::empty() };
                bindings.entry(number).or_insert(unused).stages |= shader.interface.stage;
            }
        }
        bindings
    }

    pub fn has_constant(&self, constant: ConstantId) -> bool {
        self.shaders.iter().any(|shader| shader.interface.constants.contains(&constant))
    }
}
