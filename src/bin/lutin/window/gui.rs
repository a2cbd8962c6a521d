//! The bridge from winit to egui, and from egui's shapes to the library's overlay pass.

use std::sync::Arc;

use egui::epaint::{ClippedPrimitive, ImageData, ImageDelta, Primitive, Vertex};
use egui::{Context, Order, TextureId, ViewportId, pos2};
use glam::Vec2;
use lutin::{Overlay, OverlayAtlas, OverlayMesh, OverlayVertex};
use winit::{event::WindowEvent, window::Window};

use super::overlay;

/// Every Vulkan device takes an image of this size.
const LARGEST_ATLAS: usize = 4096;

pub struct Gui {
    ctx: Context,
    state: egui_winit::State,
    /// egui sends patches to its font atlas, and the library takes whole images, so the whole is kept here.
    pixels: Vec<u8>,
    size: [usize; 2],
    atlas: Option<Arc<OverlayAtlas>>,
}

impl Gui {
    pub fn new(window: &Window) -> Self {
        let ctx = Context::default();
        overlay::install_theme(&ctx);
        let scale = Some(window.scale_factor() as f32);
        let state = egui_winit::State::new(ctx.clone(), ViewportId::ROOT, window, scale, None, Some(LARGEST_ATLAS));
        Self { ctx, state, pixels: Vec::new(), size: [0; 2], atlas: None }
    }

    pub fn event(&mut self, window: &Window, event: &WindowEvent) {
        // The answer is about repainting, which happens every frame anyway.
        let _ = self.state.on_window_event(window, event);
    }

    pub fn is_typing(&self) -> bool {
        self.ctx.text_edit_focused()
    }

    /// Whether a panel lies over this pixel. egui's own idea of the pointer is a frame old.
    pub fn covers(&self, pixel: Vec2) -> bool {
        let point = pos2(pixel.x, pixel.y) / self.ctx.pixels_per_point();
        self.ctx.layer_id_at(point).is_some_and(|layer| layer.order != Order::Background)
    }

    pub fn run(&mut self, window: &Window, build: impl FnMut(&Context)) -> Overlay {
        let mut output = self.ctx.run_pass(self.state.take_egui_input(window), build);
        self.state.handle_platform_output(window, output.platform_output);
        // The overlay shows no pictures, so the font atlas is its only texture.
        if let Some(patches) = output.textures_delta.set.remove(&TextureId::default()) {
            patches.iter().for_each(|patch| self.patch(patch));
            self.atlas = Some(Arc::new(OverlayAtlas::new(self.size.map(|side| side as u32), self.pixels.clone())));
        }
        output.textures_delta.clear();

        let scale = output.pixels_per_point;
        let mut overlay = Overlay::default();
        overlay.atlas = self.atlas.clone();
        overlay.meshes =
            self.ctx.tessellate(output.shapes, scale).into_iter().filter_map(|it| mesh(it, scale)).collect();
        overlay
    }

    fn patch(&mut self, patch: &ImageDelta) {
        let ImageData::Color(image) = &patch.image;
        if patch.is_whole() {
            self.size = image.resolution();
            self.pixels = vec![0; self.size[0] * self.size[1] * 4];
        }
        let [x, y] = patch.pos.unwrap_or_default();
        let rows = self.pixels.chunks_exact_mut(self.size[0] * 4).skip(y);
        for (row, texels) in rows.zip(image.pixels().chunks_exact(image.width().max(1))) {
            row[x * 4..].chunks_exact_mut(4).zip(texels).for_each(|(to, from)| to.copy_from_slice(&from.to_array()));
        }
    }
}

fn mesh(ClippedPrimitive { clip_rect, primitive }: ClippedPrimitive, scale: f32) -> Option<OverlayMesh> {
    let Primitive::Mesh(mesh) = primitive else { return None };
    let [left, top, right, bottom] = [clip_rect.min.x, clip_rect.min.y, clip_rect.max.x, clip_rect.max.y]
        .map(|edge| (edge * scale).round().clamp(0.0, u16::MAX.into()) as u32);
    let vertex = |it: &Vertex| OverlayVertex::new((it.pos * scale).into(), it.uv.into(), it.color.to_array());
    let clip = [left, top, right.saturating_sub(left), bottom.saturating_sub(top)];
    Some(OverlayMesh::new(clip, mesh.vertices.iter().map(vertex).collect(), mesh.indices))
}
