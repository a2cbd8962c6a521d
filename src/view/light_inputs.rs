//! The light of one frame: what the lights and shadows passes write, and what the passes that shade then read.

use std::sync::Arc;

use glam::{UVec2, Vec3};

use super::{drawn_shadow_map::DrawnShadowMap, target_cache::TargetCache};
use crate::{
    effect,
    error::Result,
    interface::{
        Binding, Constant, Light, LightingUniforms, MAX_LIGHTS, SHADOW_LAYERS, SHADOW_MAP_DETAIL, SHADOW_SLICES,
    },
    params::to_shadow_space,
    vulkan::{Buffer, Call, Image, ImageShape, Label, barriers::Holds},
    world::World,
};

/// The default is darkness.
#[derive(Default)]
pub struct LightInputs {
    pub uniforms: LightingUniforms,
    /// `None` if there are no point lights, or nothing that they could fall on. The same goes for shadows.
    pub points: Option<PointLights>,
    pub shadows: Option<Shadows>,
}

pub struct PointLights {
    /// The particles that act as lights come first, and then `of_host`.
    pub buffer: Arc<Buffer>,
    pub count: u32,
    pub of_host: Vec<Light>,
}

pub struct Shadows {
    /// The number of grid cells along each side of the region, as the sun sees it.
    pub cells: u32,
    /// The optical depth of each cell.
    pub density: Arc<Buffer>,
    /// The share of the sun that reaches each face of a cell, as it is written and as it is sampled.
    pub texels: Arc<Buffer>,
    pub transmittance: Arc<Image>,
    /// The scenery's depth from the sun, if any scenery is opaque.
    pub map: Option<Arc<Image>>,
    /// Whether it still holds what this frame would draw.
    pub is_map_drawn: bool,
}

impl PointLights {
    /// Each source's lights are padded to a multiple of this, which is 256 bytes, so that they can be bound alone.
    pub const ALIGNMENT: u32 = 8;

    fn new(world: &World, mut of_host: Vec<Light>, cache: &mut TargetCache) -> Result<Option<Self>> {
        of_host.resize(of_host.len().next_multiple_of(Self::ALIGNMENT as usize), Light::default());
        let of_emitters =
            world.effects.iter().flat_map(|effect| &effect.spec().emitters).filter_map(|emitter| emitter.light);
        let sampled: u32 = of_emitters.map(|light| light.samples.next_multiple_of(Self::ALIGNMENT)).sum();
        let sampled = sampled.min(effect::Light::MOST_SAMPLES);
        let (count, bytes) = (sampled + of_host.len() as u32, u64::from(MAX_LIGHTS) * size_of::<Light>() as u64);
        let buffer = (count > 0).then(|| cache.buffer(Label::from("lights").holding(Holds::Values), bytes));
        Ok(buffer.transpose()?.map(|buffer| Self { buffer, count, of_host }))
    }
}

impl Shadows {
    fn new(cells: u32, has_scenery: bool, cache: &mut TargetCache) -> Result<Self> {
        let (columns, layers) = (u64::from(cells * cells), 2 * SHADOW_LAYERS);
        let mut buffer = |name: &str, bytes| cache.buffer(Label::from(name).holding(Holds::Values), bytes);
        let shape = ImageShape { layers: Some(layers), ..ImageShape::flat(TargetCache::HDR, UVec2::splat(cells)) };
        let map_size = UVec2::splat(cells * SHADOW_MAP_DETAIL);
        Ok(Self {
            cells,
            density: buffer("density", 4 * columns * u64::from(SHADOW_SLICES))?,
            texels: buffer("transmittance-texels", 8 * columns * u64::from(layers))?,
            transmittance: cache.shaped("transmittance", shape)?,
            map: has_scenery.then(|| cache.image("shadow-map", TargetCache::DEPTH, map_size)).transpose()?,
            is_map_drawn: false,
        })
    }
}

impl LightInputs {
    /// `drawn` is what the shadow map shows, and becomes what it shows after this frame.
    pub fn new(world: &World, cache: &mut TargetCache, drawn: &mut DrawnShadowMap) -> Result<Self> {
        let (lighting, scenery) = (world.lighting(), &world.objects);
        let (cells, shadow_width) = (world.scenery.shadow_resolution, 2.0 * lighting.shadow_radius);
        let sun_direction = Vec3::from(lighting.sun_direction).normalize();
        let uniforms = LightingUniforms {
            to_shadow_space: to_shadow_space(sun_direction, lighting.shadow_center.into(), shadow_width, cells),
            ambient: Vec3::from(lighting.ambient).extend(1.0),
            sun: Vec3::from(lighting.sun).extend(1.0),
            sun_direction,
            shadow_width,
        };
        let of_host = lighting.lights.iter().map(|light| Light {
            position: Vec3::from(light.position).extend(0.0),
            color: Vec3::from(light.color).extend(0.0),
        });

        let groups = || world.lists.groups.iter().map(|(group, _)| group);
        let has_lit_particles = groups().any(|group| group.is_lit);
        let has_opaque_scenery = scenery.opaque_objects().next().is_some();
        let has_casters = groups().flat_map(|group| &group.members).any(|member| member.shadow.is_some());
        let points = (has_lit_particles || !scenery.objects.is_empty())
            .then(|| PointLights::new(world, of_host.collect(), cache));
        let points = points.transpose()?.flatten();
        let mut shadows = (has_casters && (has_lit_particles || has_opaque_scenery))
            .then(|| Shadows::new(cells, has_opaque_scenery, cache))
            .transpose()?;
        if let Some(Shadows { map: Some(map), is_map_drawn, .. }) = &mut shadows {
            let wanted = DrawnShadowMap::new(map, uniforms.to_shadow_space, scenery.opaque_objects());
            *is_map_drawn = *drawn == wanted;
            *drawn = wanted;
        }
        Ok(Self { uniforms, points, shadows })
    }

    /// Adds what `point_lights.glsl` needs.
    pub fn with_point_lights(&self, call: Call) -> Call {
        let Some(points) = &self.points else { return call };
        call.constant(Constant::LightCount, points.count).reads(Binding::Lights, &points.buffer)
    }

    /// Adds what `sunlight_in_air` needs.
    pub fn with_shadows_in_air(&self, call: Call) -> Call {
        let Some(shadows) = &self.shadows else { return call };
        call.constant(Constant::ShadowCells, shadows.cells).reads(Binding::Transmittance, &shadows.transmittance)
    }

    /// Adds what `sunlight_on_surface` needs.
    pub fn with_shadows_on_surface(&self, call: Call) -> Call {
        let map = self.shadows.as_ref().and_then(|shadows| shadows.map.as_ref());
        self.with_shadows_in_air(call).constant(Constant::HasShadowMap, map.is_some()).reads(Binding::ShadowMap, map)
    }
}
