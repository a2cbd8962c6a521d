//! Chooses each group's draw path. `docs/performance.md` has the measurements behind the choices.

use super::{
    compute::{Compute, splat_bytes},
    geometry::Geometry,
    instanced::Instanced,
    pulled::Pulled,
    spheres::Spheres,
};
use crate::{
    effect::{Facing, PreferredPath, Size},
    settings::{DrawPath, Shading},
    view::{DrawContext, GroupContext, GroupDraw, SpritePath},
    vulkan::{DeviceInfo, DeviceKind},
    world::DrawOrder,
};

/// With fewer sprites than one for this many pixels, clearing and compositing the splats costs more than they save.
const PIXELS_PER_SPLAT: u32 = 32;

/// Every group of `context`, in drawing order, with its path.
pub fn choose_paths<'a>(context: &'a DrawContext) -> Vec<GroupDraw<'a>> {
    context.groups.iter().map(|group| choose(context, group)).collect()
}

fn choose<'a>(context: &DrawContext, group: &'a GroupContext) -> GroupDraw<'a> {
    let device = context.device.info();
    let wanted = match (context.settings.draw, group.effect.spec().draw) {
        (DrawPath::Auto, PreferredPath::Geometry) if device.geometry_shaders => DrawPath::Geometry,
        (DrawPath::Auto, PreferredPath::Instanced) => DrawPath::Instanced,
        (DrawPath::Auto, PreferredPath::Pulled) => DrawPath::Pulled,
        (DrawPath::Auto, PreferredPath::Compute) => DrawPath::Compute,
        (asked, _) => asked,
    };
    let raster = raster_path(wanted, device);
    let raster_path = raster.name();

    let wants_splats = wanted == DrawPath::Compute || wanted == DrawPath::Auto && splatting_pays(context, group);
    let path = if group.group.is_spheres {
        Box::new(Spheres)
    } else if wants_splats && can_splat(context, group) {
        Box::new(Compute { limit: splat_limit(context), large: raster, size: context.camera.size })
    } else {
        raster
    };
    GroupDraw { group, path, raster_path }
}

fn raster_path(wanted: DrawPath, device: &DeviceInfo) -> Box<dyn SpritePath> {
    match wanted {
        DrawPath::Geometry => Box::new(Geometry),
        DrawPath::Instanced => Box::new(Instanced),
        DrawPath::Pulled => Box::new(Pulled),
        // A software driver pays for each vertex, and a geometry shader fetches each sprite only once. GPUs run
        // geometry shaders slowly, and leave most of a subgroup idle on an instance of four vertices.
        _ if device.kind == DeviceKind::Cpu && device.geometry_shaders => Box::new(Geometry),
        _ => Box::new(Pulled),
    }
}

/// The widest sprite, in pixels, that is splatted. A splat costs three atomics a pixel, so rasterizing is faster
/// above some width. That width is smaller on a GPU than on a software driver.
fn splat_limit(context: &DrawContext) -> u32 {
    match (context.settings.draw, context.device.info().kind) {
        (DrawPath::Compute, _) => 8,
        (_, DeviceKind::Cpu) => 6,
        _ => 3,
    }
}

fn can_splat(context: &DrawContext, group: &GroupContext) -> bool {
    // An additive group has only one emitter.
    let spec = group.members[0].1.inputs.spec();
    group.group.order == DrawOrder::Additive
        && spec.facing != Facing::Axis
        && spec.trail.is_none()
        && context.settings.blending
        && context.settings.shading != Shading::Wireframe
        && splat_bytes(context.camera.size) <= context.device.info().max_binding_bytes
}

/// Whether the sprites are small enough, at the emitter's distance, and many enough.
fn splatting_pays(context: &DrawContext, group: &GroupContext) -> bool {
    let emitter = &group.members[0].1.inputs;
    let spec = emitter.spec();
    let (Size::Uniform(width) | Size::Separate { width, .. }) = spec.size;
    let pixels_per_unit = match spec.facing {
        Facing::Pixels => 1.0,
        _ => spec.scale * context.camera.scale_at(emitter.state().pose.position),
    };
    width.mean() * pixels_per_unit <= splat_limit(context) as f32
        && group.group.slots >= context.camera.size.element_product() / PIXELS_PER_SPLAT
}
