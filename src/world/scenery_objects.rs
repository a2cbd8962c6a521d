//! The solid objects of a world's scenery, ready to be drawn among its particles.

use std::sync::Arc;

use glam::{Mat4, Quat, Vec3, Vec4};

use super::models::{ModelBuffers, ModelColors};
use crate::{
    effect::{Effect, Geometry, Surface, rotation_quat},
    error::Result,
    interface::{ObjectUniforms, SceneryMaterial, SceneryOutline},
    params::Primitive,
    resource_cache::{CacheBuilder, ResourceCache},
};

#[derive(Clone)]
pub struct SceneryObject {
    pub model: Arc<ModelBuffers>,
    /// `None` unless the mesh shows colours of its own.
    pub mesh_colors: Option<Arc<ModelColors>>,
    pub to_world: Mat4,
    pub material: SceneryMaterial,
    /// A smoothed outline blends with what is behind it, so most opaque objects have none.
    pub outline: SceneryOutline,
    pub color: Vec4,
    pub grid: f32,
}

impl SceneryObject {
    /// Whether its triangles are so small that light which is interpolated across them looks the same. A particle's
    /// light changes over about 10 cm. Glass shows only a faint share of it, so it can have larger triangles.
    pub fn can_light_vertices(&self) -> bool {
        let axes = [self.to_world.x_axis, self.to_world.y_axis, self.to_world.z_axis];
        let scale = axes.map(Vec4::length).into_iter().fold(0.0, f32::max);
        scale * self.model.longest_edge <= if self.material == SceneryMaterial::Glass { 0.32 } else { 0.08 }
    }

    pub fn uniforms(&self) -> ObjectUniforms {
        ObjectUniforms {
            to_world: self.to_world,
            normal_to_world: self.to_world.inverse().transpose(),
            color: self.color,
            grid: self.grid,
            ..ObjectUniforms::default()
        }
    }
}

pub struct SceneryObjects {
    /// Opaque objects come first, and those that blend last.
    pub objects: Vec<SceneryObject>,
    pub axes: Vec<SceneryObject>,
    /// The ring that marks an emitter. It is at the origin, and is moved to each emitter when it is drawn.
    pub marker: SceneryObject,
    pub(super) cache: ResourceCache,
}

impl SceneryObjects {
    /// The objects that hide what is behind them.
    pub fn opaque_objects(&self) -> impl Iterator<Item = &SceneryObject> {
        self.objects.iter().filter(|object| object.material != SceneryMaterial::Glass)
    }

    /// With the solids and the visible colliders of `effect`.
    pub(super) fn new(mut builder: CacheBuilder, effect: Option<&Effect>) -> Result<Self> {
        let (cache, mut objects) = (&mut builder, Vec::new());
        if let Some(effect) = effect {
            let colliders = effect.spec().colliders.iter().filter_map(|it| Some((&it.geometry, it.surface.as_ref()?)));
            let solids = effect.spec().solids.iter().map(|it| (&it.geometry, &it.surface));
            for (geometry, surface) in colliders.chain(solids) {
                add(&mut objects, cache, effect, geometry, surface)?;
            }
        }
        objects.sort_by_key(|object| (object.material, object.outline));

        let unlit = |model, to_world, color: Vec3| SceneryObject {
            model,
            mesh_colors: None,
            to_world,
            material: SceneryMaterial::Unlit,
            outline: SceneryOutline::Any,
            color: color.extend(1.0),
            grid: 0.0,
        };
        let cube = ModelBuffers::of_primitive(cache, Primitive::Cube)?;
        let axis = |along: Vec3| {
            let to_world = Mat4::from_scale_rotation_translation(0.5 * along + 0.007, Quat::IDENTITY, 0.5 * along);
            unlit(cube.clone(), to_world, 0.9 * along + 0.04)
        };
        let marker = unlit(
            ModelBuffers::of_primitive(cache, Primitive::Ring)?,
            Mat4::from_scale(Vec3::splat(0.2)),
            Vec3::new(1.0, 0.62, 0.15),
        );
        let marker = SceneryObject { outline: SceneryOutline::Ring, ..marker };
        Ok(Self { objects, axes: Vec3::AXES.map(axis).to_vec(), marker, cache: builder.finish() })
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
        mesh_colors: None,
        to_world: Mat4::from_scale_rotation_translation(size, rotation, at),
        material: if surface.glass { SceneryMaterial::Glass } else { solid },
        outline: SceneryOutline::Any,
        color: surface.color.0,
        grid: surface.grid,
    };
    let mut unit = |shape, size, degrees, at| {
        let model = ModelBuffers::of_primitive(cache, shape)?;
        let outline = match shape {
            Primitive::Sphere if surface.glass => SceneryOutline::Ball,
            Primitive::Dome if surface.glass => SceneryOutline::Dome,
            Primitive::Disc if surface.glass => SceneryOutline::Disc,
            _ => SceneryOutline::Any,
        };
        Result::Ok(SceneryObject { outline, ..object(model, size, rotation_quat(degrees), at, SceneryMaterial::Matte) })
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
                ModelBuffers::of_primitive(cache, Primitive::Disc)?,
                Vec3::splat(extent),
                rotation,
                point,
                SceneryMaterial::Ground,
            ));
        }
        Geometry::Mesh { ref file, center, rotation, scale, .. } => {
            let model = ModelBuffers::of_mesh(cache, effect, file)?;
            let mesh_colors = if surface.mesh_colors { ModelColors::of(cache, effect, file)? } else { None };
            let plain = object(model, Vec3::splat(scale), rotation_quat(rotation), center, SceneryMaterial::Matte);
            objects.push(SceneryObject { mesh_colors, ..plain });
        }
        Geometry::Depth { .. } => {}
    }
    Ok(())
}
