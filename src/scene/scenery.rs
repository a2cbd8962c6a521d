//! The solid things that are drawn among the particles.

use std::sync::Arc;

use glam::{Mat4, Quat, Vec3, Vec4};

use super::{Stock, stock::filled};
use crate::{
    Effect, Result,
    effect::{Geometry, Surface, rotation_quat},
    gpu::{Buffer, Device},
    layout::Finish,
    params::{Model, Primitive},
};

pub struct ModelBuffers {
    pub vertices: Arc<Buffer>,
    pub indices: Arc<Buffer>,
}

#[derive(Clone)]
pub struct Piece {
    pub model: Arc<ModelBuffers>,
    pub to_world: Mat4,
    pub finish: Finish,
    pub color: Vec4,
    pub grid: f32,
}

pub struct Scenery {
    /// Those that blend come last.
    pub pieces: Vec<Piece>,
    pub axes: Vec<Piece>,
    /// At the origin, to be moved to each marked emitter.
    pub marker: Piece,
}

fn upload(device: &Arc<Device>, name: &str, model: &Model) -> Result<Arc<ModelBuffers>> {
    let (vertices, indices) = (format!("{name}.vertices"), format!("{name}.indices"));
    Ok(Arc::new(ModelBuffers {
        vertices: filled(device, &vertices, &model.vertices)?,
        indices: filled(device, &indices, &model.indices)?,
    }))
}

fn primitive(stock: &mut Stock, shape: Primitive) -> Result<Arc<ModelBuffers>> {
    stock.get(shape, |device| upload(device, &format!("{shape:?}").to_lowercase(), &Model::of_primitive(shape)))
}

impl Scenery {
    pub(super) fn new(stock: &mut Stock, effect: &Effect) -> Result<Self> {
        let spec = effect.spec();
        let colliders = spec.colliders.iter().filter_map(|it| Some((&it.geometry, it.surface.as_ref()?)));
        let mut pieces = Vec::new();
        for (geometry, surface) in colliders.chain(spec.solids.iter().map(|it| (&it.geometry, &it.surface))) {
            add(&mut pieces, stock, effect, geometry, surface)?;
        }
        pieces.sort_by_key(|piece| piece.finish);

        let unlit = |model, to_world, color: Vec3| Piece {
            model,
            to_world,
            finish: Finish::Unlit,
            color: color.extend(1.0),
            grid: 0.0,
        };
        let cube = primitive(stock, Primitive::Cube)?;
        let axis = |along: Vec3| {
            let to_world = Mat4::from_scale_rotation_translation(0.5 * along + 0.007, Quat::IDENTITY, 0.5 * along);
            unlit(cube.clone(), to_world, 0.9 * along + 0.04)
        };
        let marker =
            unlit(primitive(stock, Primitive::Ring)?, Mat4::from_scale(Vec3::splat(0.2)), Vec3::new(1.0, 0.62, 0.15));
        Ok(Self { pieces, axes: Vec3::AXES.map(axis).to_vec(), marker })
    }
}

fn add(
    pieces: &mut Vec<Piece>,
    stock: &mut Stock,
    effect: &Effect,
    geometry: &Geometry,
    surface: &Surface,
) -> Result<()> {
    let piece = |model, size, turn, at, solid| Piece {
        model,
        to_world: Mat4::from_scale_rotation_translation(size, turn, at),
        finish: if surface.glass { Finish::Glass } else { solid },
        color: surface.color.0,
        grid: surface.grid,
    };
    let mut unit = |shape, size, degrees, at| {
        Result::Ok(piece(primitive(stock, shape)?, size, rotation_quat(degrees), at, Finish::Matte))
    };
    match *geometry {
        Geometry::Sphere { center, radius } => {
            pieces.push(unit(Primitive::Sphere, Vec3::splat(radius), Vec3::ZERO, center)?)
        }
        Geometry::Ellipsoid { center, radii, rotation } => {
            pieces.push(unit(Primitive::Sphere, radii, rotation, center)?)
        }
        Geometry::Box { center, size, rotation } => pieces.push(unit(Primitive::Cube, size / 2.0, rotation, center)?),
        Geometry::Dome { center, radii } => {
            // Glass takes its colour from reflections, so as a solid floor that colour must be much darker.
            let shade = if surface.glass { 0.06 } else { 1.0 };
            let floor = unit(Primitive::Disc, radii, Vec3::ZERO, center)?;
            pieces.push(Piece { finish: Finish::Matte, color: floor.color * shade, ..floor });
            pieces.push(unit(Primitive::Dome, radii, Vec3::ZERO, center)?);
        }
        Geometry::Plane { point, normal, extent } => {
            let turn = Quat::from_rotation_arc(Vec3::Y, normal.normalize_or(Vec3::Y));
            pieces.push(piece(primitive(stock, Primitive::Disc)?, Vec3::splat(extent), turn, point, Finish::Ground));
        }
        Geometry::Mesh { ref file, center, rotation, scale, .. } => {
            let mesh = effect.mesh(file);
            let model = stock.get(Arc::as_ptr(mesh), |device| upload(device, file, &Model::of_mesh(mesh)))?;
            pieces.push(piece(model, Vec3::splat(scale), rotation_quat(rotation), center, Finish::Matte));
        }
        Geometry::Depth { .. } => {}
    }
    Ok(())
}
