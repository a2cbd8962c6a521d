//! The compiled shaders, and which bindings and constants each one uses.

#[cfg(feature = "shader-reload")]
mod compile;
mod freeze;
#[cfg(test)]
mod tests;

use std::sync::{Arc, LazyLock};

use ash::vk;
pub use freeze::freeze;

use crate::layout::Slot;

const HEADER_WORDS: usize = 5;
const OP_DECORATE: u32 = 71;
const SPEC_ID: u32 = 1;
const BINDING: u32 = 33;

macro_rules! shaders {
    ($($variant:ident = $file:literal,)*) => {
        /// A file in `shaders/`.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[cfg_attr(not(feature = "window"), allow(dead_code, reason = "only a window has an overlay"))]
        pub enum Shader { $($variant),* }

        const FILES: &[(&str, &[u8])] = &[$(($file, include_bytes!(concat!(env!("OUT_DIR"), "/", $file, ".spv")))),*];
    };
}
include!(concat!(env!("OUT_DIR"), "/shaders.rs"));

impl Shader {
    pub fn file_name(self) -> &'static str {
        FILES[self as usize].0
    }

    pub fn stage(self) -> (vk::ShaderStageFlags, vk::PipelineStageFlags2) {
        match self.file_name().rsplit('.').next() {
            Some("vert") => (vk::ShaderStageFlags::VERTEX, vk::PipelineStageFlags2::VERTEX_SHADER),
            Some("geom") => (vk::ShaderStageFlags::GEOMETRY, vk::PipelineStageFlags2::GEOMETRY_SHADER),
            Some("frag") => (vk::ShaderStageFlags::FRAGMENT, vk::PipelineStageFlags2::FRAGMENT_SHADER),
            _ => (vk::ShaderStageFlags::COMPUTE, vk::PipelineStageFlags2::COMPUTE_SHADER),
        }
    }
}

/// One shader's SPIR-V and interface.
pub struct Module {
    pub words: Vec<u32>,
    pub slots: Vec<Slot>,
    pub constant_ids: Vec<u32>,
}

impl Module {
    fn new(words: Vec<u32>) -> Self {
        let (mut slots, mut constant_ids) = (Vec::new(), Vec::new());
        for instruction in instructions(&words) {
            match instruction {
                (OP_DECORATE, &[_, BINDING, binding]) => slots.extend(Slot::ALL.get(binding as usize)),
                (OP_DECORATE, &[_, SPEC_ID, id]) => constant_ids.push(id),
                _ => {}
            }
        }
        Self { words, slots, constant_ids }
    }
}

/// The opcode and operands of each SPIR-V instruction.
fn instructions(words: &[u32]) -> impl Iterator<Item = (u32, &[u32])> {
    let mut rest = &words[HEADER_WORDS..];
    std::iter::from_fn(move || {
        let instruction = rest.split_off(..(rest.first()? >> 16) as usize)?;
        Some((instruction[0] & 0xffff, &instruction[1..]))
    })
}

/// Every shader.
#[derive(Clone)]
pub struct Library(Arc<[Module]>);

impl Library {
    /// As `build.rs` compiled them.
    pub fn embedded() -> Self {
        static EMBEDDED: LazyLock<Library> = LazyLock::new(|| {
            let words = |bytes: &[u8]| bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect();
            Library(FILES.iter().map(|(_, bytes)| Module::new(words(bytes))).collect())
        });
        EMBEDDED.clone()
    }

    #[cfg(feature = "shader-reload")]
    pub fn compile(folder: &std::path::Path) -> crate::Result<Self> {
        use rayon::prelude::*;
        let host = crate::layout::glsl();
        let compiled: Vec<_> = FILES.par_iter().map(|(name, _)| compile::compile(folder, name, &host)).collect();
        let modules = compiled.into_iter().map(|words| words.map(Module::new).map_err(crate::Error::input));
        modules.collect::<crate::Result<_>>().map(Self)
    }

    pub fn module(&self, shader: Shader) -> &Module {
        &self.0[shader as usize]
    }
}
