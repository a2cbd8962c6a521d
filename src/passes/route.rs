//! Which draw path a batch takes. `docs/performance.md` has the measurements behind the choices.

use crate::{
    DeviceKind, DrawPath, Settings, Shading,
    effect::{Facing, PreferredPath, Size},
    gpu::Device,
    layout::RasterPath,
    params::Lens,
    scene::{Batch, Layer, Scene, Targets},
};

/// With fewer sprites than one for this many pixels, clearing and resolving the splats costs more than they save.
const PIXELS_PER_SPLAT: u32 = 32;

#[derive(Debug, Clone, Copy)]
pub struct Route {
    /// For the sprites that are not splatted.
    pub path: RasterPath,
    pub splats: bool,
    /// 8 when trimmed, else 4.
    pub corners: u32,
}

/// The widest sprite, in pixels, that is splatted. A splat costs three atomics a pixel, so a rasterizer wins from some
/// width on, and a GPU's does so sooner.
pub fn splat_limit(device: &Device, settings: &Settings) -> f32 {
    match (settings.draw, device.info().kind) {
        (DrawPath::Compute, _) => 8.0,
        (_, DeviceKind::Cpu) => 6.0,
        _ => 3.0,
    }
}

impl Route {
    pub fn new(device: &Device, scene: &Scene, batch: &Batch, settings: &Settings, lens: &Lens) -> Self {
        let info = device.info();
        let wanted = match (settings.draw, scene.effect.spec().draw) {
            (DrawPath::Auto, PreferredPath::Geometry) if info.geometry_shaders => DrawPath::Geometry,
            (DrawPath::Auto, PreferredPath::Instanced) => DrawPath::Instanced,
            (DrawPath::Auto, PreferredPath::Pulled) => DrawPath::Pulled,
            (DrawPath::Auto, PreferredPath::Compute) => DrawPath::Compute,
            (asked, _) => asked,
        };
        let path = match wanted {
            DrawPath::Geometry => RasterPath::Geometry,
            DrawPath::Instanced => RasterPath::Instanced,
            DrawPath::Pulled => RasterPath::Pulled,
            // A software driver pays by the vertex, and a geometry shader fetches each sprite once. GPUs run
            // geometry shaders slowly, and leave most of a wave idle on an instance of four vertices.
            _ if info.kind == DeviceKind::Cpu && info.geometry_shaders => RasterPath::Geometry,
            _ => RasterPath::Pulled,
        };

        let first = batch.members[0].emitter;
        let (lead, position) = (scene.spec_of(first), scene.emitters[first].pose.position);
        let can_splat = batch.layer == Layer::Additive
            && lead.facing != Facing::Axis
            && lead.trail.is_none()
            && settings.blending
            && settings.shading != Shading::Wireframe
            && Targets::splat_bytes(lens.size) <= info.max_binding_bytes;
        let (Size::Uniform(width) | Size::Separate { width, .. }) = lead.size;
        let scale = if lead.facing == Facing::Pixels { 1.0 } else { lead.scale * lens.scale_at(position) };
        let pays = width.mean() * scale <= splat_limit(device, settings)
            && batch.room >= lens.size.element_product() / PIXELS_PER_SPLAT;
        Self {
            path,
            splats: can_splat && (wanted == DrawPath::Compute || wanted == DrawPath::Auto && pays),
            corners: if settings.trim && batch.outlines.is_some() { 8 } else { 4 },
        }
    }

    /// The vertices that one sprite takes.
    pub fn vertices(self) -> u32 {
        match self.path {
            RasterPath::Geometry => 1,
            RasterPath::Instanced => self.corners,
            RasterPath::Pulled => 3 * (self.corners - 2),
        }
    }

    pub fn draw_path(self) -> DrawPath {
        match self.path {
            RasterPath::Geometry => DrawPath::Geometry,
            RasterPath::Instanced => DrawPath::Instanced,
            RasterPath::Pulled => DrawPath::Pulled,
        }
    }
}
