//! The table of shaders that `build.rs` wrote.

use std::sync::{Arc, LazyLock};

use crate::{
    interface::{self, Binding, Constant, Particle, Sprite, WORKGROUP_SIZE},
    vulkan::{
        self, BindingName, BindingNumber, ConstantId, Constants, Device, Requirements, ShaderCode, ShaderId, ShaderSet,
    },
};

macro_rules! shaders {
    ($($variant:ident = $path:literal from $fingerprint:literal in [$($file:literal),*],)*) => {
        /// A file in `shaders/`: `BirthComp` is `simulate/birth.comp`.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[cfg_attr(not(feature = "window"), allow(dead_code, reason = "only a window has an overlay"))]
        pub enum Shader { $($variant),* }

        /// The path and the SPIR-V of each, in the same order. One that uses subgroup operations has a second version,
        /// without them.
        const FILES: &[(&str, &[&[u8]])] =
            &[$(($path, &[$(include_bytes!(concat!(env!("OUT_DIR"), "/", $file))),*])),*];

        /// The fingerprint of what each was compiled from.
        #[cfg(feature = "shader-reload")]
        const FINGERPRINTS: &[u64] = &[$($fingerprint),*];
    };
}
include!(concat!(env!("OUT_DIR"), "/shaders.rs"));

/// What the shaders need of a device, with one page for each paged buffer. The kernels that simulate have more storage
/// buffers than this, but only an emitter with nearly every feature reaches that many.
pub const REQUIREMENTS: Requirements = Requirements { storage_buffers: 14, workgroup_size: WORKGROUP_SIZE };
/// The most paged buffers that one shader binds.
const PAGED_BUFFERS: u32 = 2;
/// The size of an item in a paged buffer.
const ITEM_BYTES: u64 = Particle::STATE_BYTES;

const _: () = assert!(size_of::<Sprite>() as u64 == ITEM_BYTES && interface::MAX_WORKGROUPS == vulkan::MAX_WORKGROUPS);
const _: () = assert!(interface::TEXEL_VIEWS == vulkan::TEXEL_VIEWS);

type Shaders = Arc<[Arc<ShaderCode>]>;

static WITH_SUBGROUPS: LazyLock<Shaders> = LazyLock::new(|| load(|versions| versions[0]));
static WITHOUT_SUBGROUPS: LazyLock<Shaders> = LazyLock::new(|| load(|versions| versions[versions.len() - 1]));

fn load(choose: fn(&[&'static [u8]]) -> &'static [u8]) -> Shaders {
    let load = |&(path, versions): &(&'static str, &[&'static [u8]])| {
        let words = choose(versions).as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect();
        Arc::new(ShaderCode::new(path, words).expect("the built-in shaders are supported"))
    };
    FILES.iter().map(load).collect()
}

/// Every version of every shader.
#[cfg(test)]
pub(super) fn all_versions() -> impl Iterator<Item = &'static Arc<ShaderCode>> {
    let differing = WITHOUT_SUBGROUPS.iter().zip(FILES).filter(|(_, (_, versions))| versions.len() > 1);
    WITH_SUBGROUPS.iter().chain(differing.map(|(shader, _)| shader))
}

/// The shaders as `build.rs` compiled them.
pub fn embedded(device: &Device) -> ShaderSet {
    let page_bits = (device.limits().page_bytes / ITEM_BYTES).ilog2();
    let constants =
        Constants::default().with(Constant::PageBits, page_bits).with(Constant::TexelLoads, device.has_texel_views());
    let shaders = if device.uses_subgroups() { &WITH_SUBGROUPS } else { &WITHOUT_SUBGROUPS };
    ShaderSet { shaders: Arc::clone(shaders), constants, is_edited: false }
}

/// Compiles a user's copy of the `shaders/` folder. A shader whose text is the built-in one's keeps its SPIR-V.
#[cfg(feature = "shader-reload")]
pub fn compile_folder(device: &Device, folder: &std::path::Path) -> crate::error::Result<ShaderSet> {
    use rayon::prelude::*;

    use super::{compile::Subgroups, fingerprint::fingerprint};
    use crate::error::{Error, Result};

    let (interface, built_in) = (interface::glsl(), embedded(device));
    let subgroups = if device.uses_subgroups() { Subgroups::Used } else { Subgroups::Avoided };
    let compile = |(original, &built_from): (&Arc<ShaderCode>, &u64)| {
        if fingerprint(folder, original.name, &interface) == built_from {
            return Ok(original.clone());
        }
        let spirv = super::compile::compile(folder, original.name, &interface, subgroups).map_err(Error::input)?;
        let edited = ShaderCode::new(original.name, spirv)?;
        edited.check_fits_in_place_of(original)?;
        Ok(Arc::new(edited))
    };
    // Collected in order, so that the error is always the first file's.
    let compiled: Vec<Result<_>> = built_in.shaders.par_iter().zip(FINGERPRINTS).map(compile).collect();
    Ok(ShaderSet { shaders: compiled.into_iter().collect::<Result<_>>()?, is_edited: true, ..built_in })
}

/// The largest paged buffer that the shaders can bind on `device`.
pub fn max_paged_bytes(device: &Device) -> u64 {
    let spare_descriptors = device.limits().storage_buffers - REQUIREMENTS.storage_buffers;
    let pages = 1 + spare_descriptors / PAGED_BUFFERS;
    (u64::from(pages) * device.limits().page_bytes).min(device.limits().buffer_bytes)
}

impl From<Shader> for ShaderId {
    fn from(shader: Shader) -> Self {
        Self(shader as usize)
    }
}

impl From<Binding> for BindingName {
    fn from(binding: Binding) -> Self {
        Self { number: BindingNumber(binding as u32), name: binding.name() }
    }
}

impl From<Constant> for ConstantId {
    fn from(constant: Constant) -> Self {
        Self(constant as u32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vulkan::{DescriptorKind, Quirks};

    #[test]
    fn no_shader_binds_more_than_the_manual_says() {
        for shader in all_versions() {
            let count = |wanted: fn(DescriptorKind) -> bool| shader.descriptor_kinds().filter(|&it| wanted(it)).count();
            let paged = count(|kind| matches!(kind, DescriptorKind::PagedStorageBuffer { .. }));
            let storage = paged + count(|kind| kind == DescriptorKind::StorageBuffer);
            let most = if shader.name.starts_with("simulate/") { 18 } else { REQUIREMENTS.storage_buffers };
            assert!(paged as u32 <= PAGED_BUFFERS && storage as u32 <= most, "{}", shader.name);
            // They count as storage images, of which every device allows four.
            assert!(count(|kind| matches!(kind, DescriptorKind::TexelView(_))) <= 4, "{}", shader.name);
        }
    }

    #[test]
    fn the_mesh_shader_outputs_no_built_in_that_it_does_not_use() {
        let shader = all_versions().find(|shader| shader.name.ends_with(".mesh")).unwrap();
        let decorations = format!("{:?}", shader.parse().annotations);
        assert!(decorations.contains("BuiltIn(Position)"));
        assert!(["PointSize", "ClipDistance", "CullDistance"].iter().all(|unused| !decorations.contains(unused)));
    }

    #[test]
    fn the_fallback_needs_no_subgroup_operation() {
        let capabilities = |shader: &ShaderCode| format!("{:?}", shader.parse().capabilities);
        let needing = |shaders: &Shaders| shaders.iter().filter(|it| capabilities(it).contains("NonUniform")).count();
        assert!(needing(&WITH_SUBGROUPS) > 0);
        assert_eq!(needing(&WITHOUT_SUBGROUPS), 0);
    }

    #[test]
    fn freezing_leaves_nothing_to_specialize() {
        for shader in all_versions() {
            let frozen = shader.for_driver(&Constants::default(), &Quirks::swiftshader());
            let frozen = rspirv::dr::load_words(frozen).unwrap();
            let left = frozen.types_global_values.iter().find(|it| it.class.opname.starts_with("SpecConstant"));
            assert_eq!(left, None, "{}", shader.name);
        }
    }
}
