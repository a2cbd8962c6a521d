//! Paints a user interface over the picture, as an ordinary pass with its own timing and barriers.

use std::sync::Arc;

use ash::vk::Format;
use glam::{UVec2, UVec4, Vec4Swizzles};

use crate::{
    error::{Error, Result},
    interface::{Binding, Constant, OverlayPush},
    limits::check_size,
    passes::PassKind,
    shaders::Shader,
    vulkan::{Attachments, Call, ColorLoad, Contents, Device, FrameGraph, Image, ImageShape, Pass, RasterState},
};

const PASS: Pass = PassKind::Overlay.pass();

/// Textured triangles to paint over a frame, in the form that egui and Dear ImGui give them.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Overlay {
    /// The one texture. It is uploaded again whenever this is another `Arc`.
    pub atlas: Option<Arc<OverlayAtlas>>,
    /// Painted in order.
    pub meshes: Vec<OverlayMesh>,
}

/// The texture of an [`Overlay`].
#[derive(Debug)]
pub struct OverlayAtlas {
    size: UVec2,
    rgba: Vec<u8>,
}

impl OverlayAtlas {
    /// From rows of premultiplied sRGB texels.
    pub fn new(size: [u32; 2], rgba: Vec<u8>) -> Self {
        Self { size: size.into(), rgba }
    }
}

/// Triangles with one clip rectangle.
#[derive(Debug, Clone)]
pub struct OverlayMesh {
    clip: UVec4,
    vertices: Vec<OverlayVertex>,
    indices: Vec<u32>,
}

impl OverlayMesh {
    /// `clip` is x, y, width and height in physical pixels, and may reach past the window.
    pub fn new(clip: [u32; 4], vertices: Vec<OverlayVertex>, indices: Vec<u32>) -> Self {
        Self { clip: clip.into(), vertices, indices }
    }
}

/// A corner of an [`OverlayMesh`].
#[derive(Debug, Clone, Copy)]
pub struct OverlayVertex([u32; 5]);

impl OverlayVertex {
    /// `position` is in physical pixels, and `color` is premultiplied sRGB.
    pub fn new([x, y]: [f32; 2], [u, v]: [f32; 2], color: [u8; 4]) -> Self {
        Self([x.to_bits(), y.to_bits(), u.to_bits(), v.to_bits(), u32::from_le_bytes(color)])
    }
}

impl Overlay {
    /// One triangle with no area, which gives a frame the nodes that any overlay does.
    pub(crate) fn least() -> Self {
        let corner = OverlayVertex::new([0.0; 2], [0.0; 2], [0; 4]);
        let meshes = vec![OverlayMesh::new([0, 0, 1, 1], vec![corner], vec![0; 3])];
        Self { atlas: Some(Arc::new(OverlayAtlas::new([1, 1], vec![0; 4]))), meshes }
    }

    /// Refuses what would make the GPU read out of bounds.
    pub(crate) fn check(&self, device: &Device) -> Result<()> {
        if let Some(atlas) = &self.atlas {
            check_size(device, atlas.size)?;
            if atlas.rgba.len() as u64 != 4 * atlas.size.as_u64vec2().element_product() {
                return Err(Error::input("the overlay's atlas must have four bytes for each texel"));
            }
        }
        let is_valid = |mesh: &OverlayMesh| {
            let fits = size_of_val(mesh.vertices.as_slice()) as u64 <= device.info().max_binding_bytes;
            fits && mesh.indices.iter().all(|&index| (index as usize) < mesh.vertices.len())
        };
        if self.meshes.iter().all(is_valid) {
            Ok(())
        } else {
            Err(Error::input("an overlay mesh names a vertex that it lacks, or is too large"))
        }
    }
}

/// The pass. It keeps the latest atlas and its image, so that it uploads an atlas only once.
#[derive(Default)]
pub struct OverlayPass(Option<(Arc<OverlayAtlas>, Arc<Image>)>);

impl OverlayPass {
    /// The overlay must have been [checked](Overlay::check).
    pub fn add_nodes(
        &mut self,
        graph: &mut FrameGraph,
        device: &Arc<Device>,
        overlay: &Overlay,
        output: &Arc<Image>,
    ) -> Result<()> {
        let Some(atlas) = overlay.atlas.as_ref().filter(|_| !overlay.meshes.is_empty()) else { return Ok(()) };
        let image = match self.0.take().filter(|(known, _)| Arc::ptr_eq(known, atlas)) {
            Some((_, image)) => image,
            None => {
                let shape = ImageShape::flat(Format::R8G8B8A8_UNORM, atlas.size);
                Image::new(device, "atlas", shape, Contents::Bytes(atlas.rgba.clone()))?
            }
        };
        let size = output.shape.size;
        let mut draws = Vec::new();
        for mesh in overlay.meshes.iter().filter(|mesh| mesh.indices.len() >= 3) {
            let corner = mesh.clip.xy().min(size);
            let vertices: Vec<_> = mesh.vertices.iter().map(|vertex| vertex.0).collect();
            // The triangles that round the list up have no area.
            let draw = Call::new([Shader::OverlayVert, Shader::OverlayFrag])
                .constant(Constant::SrgbTarget, output.shape.encodes_srgb())
                .reads(Binding::Vertices, graph.upload_rounded_up(&vertices))
                .reads(Binding::Source, &image)
                .push_constants(OverlayPush { texel: size.as_vec2().recip(), ..OverlayPush::default() })
                .scissor((corner, mesh.clip.zw().min(size - corner)).into())
                .draw_indexed(RasterState::BLENDED, graph.upload_rounded_up(mesh.indices.as_chunks::<3>().0));
            draws.push(draw);
        }
        graph.add_draws(PASS, "overlay", Attachments::color(output, ColorLoad::Keep), draws);
        self.0 = Some((atlas.clone(), image));
        Ok(())
    }
}
