//! Chooses each group's draw path. `docs/drawing.md` describes the rules.

use super::{
    compute::{Compute, splat_bytes},
    geometry::Geometry,
    instanced::Instanced,
    mesh::Mesh,
    mesh_particles::MeshParticles,
    pulled::Pulled,
    tiled::{Tiled, layer_bytes, pair_room},
};
use crate::{
    effect::{Blend, Facing, PreferredPath},
    interface::MESH_SPRITES,
    settings::{DrawPath, Shading},
    view::{DrawContext, EmitterContext, GroupContext, GroupDraw, SpritePath},
    vulkan::{Device, KernelShape},
    world::DrawOrder,
};

/// With fewer sprites than one for this many pixels, clearing and compositing the splats costs more than they save.
const PIXELS_PER_SPLAT: u32 = 32;
/// On a software driver, tiling pays once the sprites would cost a rasterizer as much as blending the picture this many
/// times. It takes far more with textures, which a compute shader there samples more slowly, and does not trim.
const TILING_OVERDRAW: f32 = 3.0;
const TEXTURED_TILING_OVERDRAW: f32 = 48.0;
/// Tiling has a cost of its own at any size of picture, of about this many pixels more.
const TILING_PIXELS: f32 = 300_000.0;
/// Wider sprites than this, in pixels, are faster to tile or to rasterize than to splat.
const TYPICAL_SPLAT: f32 = 3.0;
/// What a rasterizer spends on setting up a sprite, in the cost of blending pixels.
const SETUP_PIXELS: f32 = 100.0;
/// Tiling takes 72 more bytes for each sprite. Past this many, `auto` spares the memory.
const MOST_TILED_SPRITES: u32 = 1 << 21;
/// In a group of up to this many sprites, the path that its effect names holds even if another has been timed as
/// faster.
const MOST_SPRITES_AS_NAMED: u32 = 8192;
/// Every device with mesh shaders allows 2^22 workgroups in one draw. Spreading them over rows rounds their number up
/// by less than a hundredth. A larger group takes the usual raster path.
const MOST_MESH_SPRITES: u32 = (1 << 22) / 101 * 100 * MESH_SPRITES;

/// Every group of `context`, in drawing order, with its path. `measured` is the path that has been timed as the
/// fastest, or `Auto` if none has.
pub fn choose_paths<'a>(context: &'a DrawContext, measured: DrawPath) -> Vec<GroupDraw<'a>> {
    let choose = |group: &'a GroupContext<'a>| {
        let asked = if group.group.has_strips() { DrawPath::Pulled } else { asked_for(context, group, measured) };
        let wanted = if asked == DrawPath::Auto { named_by_effect(context, group) } else { asked };
        (group, asked, wanted, compute_path(context, group, wanted))
    };
    let chosen: Vec<_> = context.groups.iter().map(choose).collect();
    let tiled = chosen.iter().filter(|&&(.., path)| path == Some(DrawPath::Tiled));
    let most_sprites = tiled.map(|(group, ..)| group.group.capacity).max().unwrap_or(0);
    let (device, size) = (context.device, context.camera.size);

    let with_path = |(group, asked, wanted, path): (&'a GroupContext<'a>, _, _, _)| {
        let raster = raster_path(wanted, device, group.group.slots);
        let raster_path = raster.name();
        let path: Box<dyn SpritePath> = match path {
            _ if !group.group.models.is_empty() => Box::new(MeshParticles),
            Some(DrawPath::Compute) => Box::new(Compute { limit: splat_limit(asked, device), large: raster, size }),
            Some(DrawPath::Tiled) => {
                let (shape, most_pairs) = (device.kernel_shape(), pair_room(device.info(), most_sprites));
                Box::new(Tiled { overflow: raster, shape, most_sprites, most_pairs, size })
            }
            _ => raster,
        };
        GroupDraw { group, path, raster_path }
    };
    chosen.into_iter().map(with_path).collect()
}

/// The path that the settings ask for or, if they leave it open, the `measured` one wherever that may be taken.
fn asked_for(context: &DrawContext, group: &GroupContext, measured: DrawPath) -> DrawPath {
    let is_named = named_by_effect(context, group) != DrawPath::Auto && group.group.capacity <= MOST_SPRITES_AS_NAMED;
    let spoils_edges = context.has_multisampled_depth && matches!(measured, DrawPath::Compute | DrawPath::Tiled);
    match context.settings.draw {
        DrawPath::Auto if !is_named && !spoils_edges => measured,
        asked => asked,
    }
}

/// `Auto` if it names none that the device has.
fn named_by_effect(context: &DrawContext, group: &GroupContext) -> DrawPath {
    let device = context.device.info();
    match group.members[0].1.inputs.effect.spec().draw {
        PreferredPath::Geometry if device.geometry_shaders => DrawPath::Geometry,
        PreferredPath::Mesh if device.mesh_shaders => DrawPath::Mesh,
        PreferredPath::Instanced => DrawPath::Instanced,
        PreferredPath::Pulled => DrawPath::Pulled,
        PreferredPath::Compute => DrawPath::Compute,
        PreferredPath::Tiled => DrawPath::Tiled,
        PreferredPath::Auto | PreferredPath::Geometry | PreferredPath::Mesh => DrawPath::Auto,
    }
}

/// The rules go with the shape of the kernels, so a test that takes a GPU's kernels takes its rules too.
fn is_software(device: &Device) -> bool {
    device.kernel_shape() == KernelShape::Serial
}

/// `Compute` or `Tiled` if the group is to take that path, and `None` if it is rasterized.
fn compute_path(context: &DrawContext, group: &GroupContext, wanted: DrawPath) -> Option<DrawPath> {
    let takes = |path, pays: fn(&DrawContext, &GroupContext) -> bool| {
        // These paths test depth once for a pixel, which would undo the smooth edges that multisampling is there for.
        wanted == path || wanted == DrawPath::Auto && !context.has_multisampled_depth && pays(context, group)
    };
    if group.group.has_strips() || !group.group.models.is_empty() {
        None
    } else if can_splat(context, group) && takes(DrawPath::Compute, splatting_pays) {
        Some(DrawPath::Compute)
    } else if can_tile(context, group) && takes(DrawPath::Tiled, tiling_pays) {
        Some(DrawPath::Tiled)
    } else {
        None
    }
}

fn raster_path(wanted: DrawPath, device: &Device, sprites: u32) -> Box<dyn SpritePath> {
    match wanted {
        DrawPath::Geometry => Box::new(Geometry),
        DrawPath::Instanced => Box::new(Instanced),
        DrawPath::Pulled => Box::new(Pulled),
        DrawPath::Mesh if sprites <= MOST_MESH_SPRITES => Box::new(Mesh),
        // A software driver pays for each vertex, and a geometry shader fetches each sprite only once. GPUs run
        // geometry shaders slowly, and leave most of a subgroup idle on an instance of four vertices.
        _ if is_software(device) && device.info().geometry_shaders => Box::new(Geometry),
        _ => Box::new(Pulled),
    }
}

/// The widest sprite, in pixels, that is splatted. A splat costs three atomics a pixel, so rasterizing is faster
/// above some width. That width is smaller on a GPU than on a software driver.
/// Only a path that is `asked` for raises the limit. An effect that names this path keeps the faster one.
fn splat_limit(asked: DrawPath, device: &Device) -> u32 {
    match asked {
        DrawPath::Compute => 8,
        _ if is_software(device) => 6,
        _ => 3,
    }
}

fn can_splat(context: &DrawContext, group: &GroupContext) -> bool {
    // An additive group has only one emitter.
    let spec = group.members[0].1.inputs.spec();
    group.group.order == DrawOrder::Additive
        && spec.facing != Facing::Axis
        && !spec.facing.is_flat()
        && spec.trail.is_none()
        && !spec.is_lit()
        && !group.is_half
        && context.settings.blending
        && context.settings.shading != Shading::Wireframe
        && splat_bytes(context.camera.size) <= context.device.info().max_binding_bytes
}

/// The width and height of a typical sprite, in pixels, at its emitter's distance.
fn typical_size(context: &DrawContext, emitter: &EmitterContext) -> [f32; 2] {
    let spec = emitter.inputs.spec();
    let pixels_per_unit = if spec.is_sized_in_pixels() {
        1.0
    } else {
        spec.scale * context.camera.scale_at(emitter.inputs.state().pose.position)
    };
    spec.size.mean().map(|side| side * pixels_per_unit)
}

/// Whether the sprites are small enough, and many enough.
fn splatting_pays(context: &DrawContext, group: &GroupContext) -> bool {
    let [width, _] = typical_size(context, &group.members[0].1);
    width <= TYPICAL_SPLAT && group.group.slots >= context.camera.size.element_product() / PIXELS_PER_SPLAT
}

/// The wireframe and the heat map show what a rasterizer does, so they are left to one.
fn can_tile(context: &DrawContext, group: &GroupContext) -> bool {
    !matches!(group.group.order, DrawOrder::Opaque | DrawOrder::Liquid | DrawOrder::Distortion)
        && group.group.blend != Blend::Opaque
        && context.settings.blending
        && context.settings.shading == Shading::Normal
        && layer_bytes(context.camera.size) <= context.device.info().max_binding_bytes
}

/// GPUs differ too much in how fast they rasterize for any rule to tell. On those, only timing the paths leads here.
fn tiling_pays(context: &DrawContext, group: &GroupContext) -> bool {
    let pixels = context.camera.size.as_vec2().element_product();
    let raster_cost = group.members.iter().map(|(_, emitter)| {
        let [width, height] = typical_size(context, emitter);
        emitter.inputs.state().buffers.slots as f32 * (SETUP_PIXELS + (width * height).min(pixels))
    });
    let has_textures = !group.group.textures.sprite_arrays.is_empty();
    let overdraw = if has_textures { TEXTURED_TILING_OVERDRAW } else { TILING_OVERDRAW };
    is_software(context.device)
        && group.group.capacity <= MOST_TILED_SPRITES
        && raster_cost.sum::<f32>() >= overdraw * (pixels + TILING_PIXELS)
}
