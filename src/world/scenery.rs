//! An effect's scenery: the solid objects that are drawn among its particles.

use std::sync::Arc;

use glam::{Mat4, Quat, Vec3, Vec4};

use crate::{
    effect::{Effect, Geometry, Spec, Surface, rotation_quat},
    error::Result,
    interface::{ObjectUniforms, SceneryMaterial},
    params::{AssetId, Model, Primitive},
    resource_cache::{CacheBuilder, CacheKey, asset_buffer},
    vulkan::{Buffer, Device},
};

pub struct ModelBuffers {
    pub vertices: Arc<Buffer>,
    pub indices: Arc<Buffer>,
    /// Infinite if the model has so many vertices that lighting its pixels is cheaper.
    longest_edge: f32,
}

#[derive(Clone)]
pub struct SceneryObject {
    pub model: Arc<ModelBuffers>,
    pub to_world: Mat4,
    pub material: SceneryMaterial,
    pub color: Vec4,
    pub grid: f32,
}

/// A model with more vertices than this may well cover fewer pixels.
const MOST_LIT_VERTICES: usize = 50_000;

impl SceneryObject {
    /// Whether its triangles are so small that light which is interpolated across them looks the same. A particle's
    /// light changes over about 10 cm. Glass shows only a faint share of it, so it can have larger triangles.
    pub fn can_light_vertices(&self) -> bool {
        let axes = [self.to_world.x_axis, self.to_world.y_axis, self.to_world.z_axis];
        let scale = axes.map(Vec4::length).into_iter().fold(0.0, f32::max);
        scale * self.model.longest_edge <= if self.material == SceneryMaterial::Glass { 0.32 } else { 0.08 }
    }

    pub fn uniforms(&self, Spec { lighting, .. }: &Spec) -> ObjectUniforms {
        ObjectUniforms {
            to_world: self.to_world,
            normal_to_world: self.to_world.inverse().transpose(),
            color: self.color,
            ambient: lighting.ambient.0,
            sun: lighting.sun.0,
            sun_direction: lighting.sun_direction.normalize_or(Vec3::Y),
            grid: self.grid,
        }
    }
}

pub struct Scenery {
    /// Opaque objects come first, and those that blend last.
    pub objects: Vec<SceneryObject>,
    pub axes: Vec<SceneryObject>,
    /// The ring that marks an emitter. It is at the origin, and is moved to each emitter when it is drawn.
    pub marker: SceneryObject,
}

fn upload(device: &Arc<Device>, name: &str, model: &Model) -> Result<Arc<ModelBuffers>> {
    let (vertices, indices) = (format!("{name}.vertices"), format!("{name}.indices"));
    Ok(Arc::new(ModelBuffers {
        vertices: asset_buffer(device, &vertices, &model.vertices)?,
        indices: asset_buffer(device, &indices, &model.indices)?,
        longest_edge: if model.vertices.len() <= MOST_LIT_VERTICES { model.longest_edge() } else { f32::INFINITY },
    }))
}

fn primitive(cache: &mut CacheBuilder, shape: Primitive) -> Result<Arc<ModelBuffers>> {
    cache.get(CacheKey::Primitive(shape), |device| {
        upload(device, &format!("{shape:?}").to_lowercase(), &Model::of_primitive(shape))
    })
}

impl Scenery {
    pub(super) fn new(cache: &mut CacheBuilder, effect: &Effect, spec: &Spec) -> Result<Self> {
        let colliders = spec.colliders.iter().filter_map(|it| Some((&it.geometry, it.surface.as_ref()?)));
        let mut objects = Vec::new();
        for (geometry, surface) in colliders.chain(spec.solids.iter().map(|it| (&it.geometry, &it.surface))) {
            add(&mut objects, cache, effect, geometry, surface)?;
        }
        objects.sort_by_key(|object| object.material);

        let unlit = |model, to_world, color: Vec3| SceneryObject {
            model,
            to_world,
            material: SceneryMaterial::Unlit,
            color: color.extend(1.0),
            grid: 0.0,
        };
        let cube = primitive(cache, Primitive::Cube)?;
        let axis = |along: Vec3| {
            let to_world = Mat4::from_scale_rotation_translation(0.5 * along + 0.007, Quat::IDENTITY, 0.5 * along);
            unlit(cube.clone(), to_world, 0.9 * along + 0.04)
        };
        let marker =
            unlit(primitive(cache, Primitive::Ring)?, Mat4::from_scale(Vec3::splat(0.2)), Vec3::new(1.0, 0.62, 0.15));
        Ok(Self { objects, axes: Vec3::AXES.map(axis).to_vec(), marker })
    }
}

fn add(
    objects: &mut Vec<SceneryObject>,
    cache: &mut CacheBuilder,
    effect: &Effect,
    geometry: &Geometry,
    surface: &Surface,
) -> Result<()> {
    let object = |model, size, rotation, at, solid| SceneryObject {
        model,
        to_world: Mat4::from_scale_rotation_translation(size, rotation, at),
        material: if surface.glass { SceneryMaterial::Glass } else { solid },
        color: surface.color.0,
        grid: surface.grid,
    };
    let mut unit = |shape, size, degrees, at| {
        Result::Ok(object(primitive(cache, shape)?, size, rotation_quat(degrees), at, SceneryMaterial::Matte))
    };
    match *geometry {
        Geometry::Sphere { center, radius } => {
            objects.push(unit(Primitive::Sphere, Vec3::splat(radius), Vec3::ZERO, center)?)
        }
        Geometry::Ellipsoid { center, radii, rotation } => {
            objects.push(unit(Primitive::Sphere, radii, rotation, center)?)
        }
        Geometry::Box { center, size, rotation } => objects.push(unit(Primitive::Cube, size / 2.0, rotation, center)?),
        Geometry::Dome { center, radii } => {
            // Glass takes its colour from reflections, so as a solid floor that colour must be much darker.
            let shade = if surface.glass { 0.06 } else { 1.0 };
            let floor = unit(Primitive::Disc, radii, Vec3::ZERO, center)?;
            objects.push(SceneryObject { material: SceneryMaterial::Matte, color: floor.color * shade, ..floor });
            objects.push(unit(Primitive::Dome, radii, Vec3::ZERO, center)?);
        }
        Geometry::Plane { point, normal, extent } => {
            let rotation = Quat::from_rotation_arc(Vec3::Y, normal.normalize_or(Vec3::Y));
            objects.push(object(
                primitive(cache, Primitive::Disc)?,
                Vec3::splat(extent),
                rotation,
                point,
                SceneryMaterial::Ground,
            ));
        }
        Geometry::Mesh { ref file, center, rotation, scale, .. } => {
            let mesh = effect.mesh(file);
            let key = CacheKey::Model(AssetId::of(mesh));
            let model = cache.get(key, |device| upload(device, file, &Model::of_mesh(mesh)))?;
            objects.push(object(model, Vec3::splat(scale), rotation_quat(rotation), center, SceneryMaterial::Matte));
        }
        Geometry::Depth { .. } => {}
    }
    Ok(())
}
