//! The vertex and index buffers of scenery and of mesh particles.

use std::sync::Arc;

use crate::{
    effect::Effect,
    error::Result,
    params::{AssetId, Model, Primitive},
    resource_cache::{CacheBuilder, CacheKey, asset_buffer},
    vulkan::{Buffer, Device},
};

/// A model with more vertices than this may well cover fewer pixels.
const MOST_LIT_VERTICES: usize = 50_000;

pub struct ModelBuffers {
    pub vertices: Arc<Buffer>,
    pub indices: Arc<Buffer>,
    pub vertex_count: u32,
    pub index_count: u32,
    /// For a mesh particle, its [`Model::layers`]. A faint sphere draws only its near half, so it has 1.
    pub layers: f32,
    /// Infinite if the model has so many vertices that lighting its pixels is cheaper.
    pub(super) longest_edge: f32,
}

impl ModelBuffers {
    pub(super) fn of_primitive(cache: &mut CacheBuilder, shape: Primitive) -> Result<Arc<Self>> {
        let name = match shape {
            Primitive::Ball { level } => format!("ball-{level}"),
            _ => format!("{shape:?}").to_lowercase(),
        };
        cache.get(CacheKey::Primitive(shape), |device| Self::upload(device, &name, &Model::of_primitive(shape), 1.0))
    }

    pub(super) fn of_mesh(cache: &mut CacheBuilder, effect: &Effect, file: &str) -> Result<Arc<Self>> {
        let mesh = effect.mesh(file);
        cache.get(CacheKey::Model(AssetId::of(mesh)), |device| Self::upload(device, file, &Model::of_mesh(mesh), 1.0))
    }

    pub(super) fn of_particle_mesh(cache: &mut CacheBuilder, effect: &Effect, file: &str) -> Result<Arc<Self>> {
        let mesh = effect.mesh(file);
        cache.get(CacheKey::ParticleModel(AssetId::of(mesh)), |device| {
            let model = Model::of_particle_mesh(mesh);
            Self::upload(device, &format!("{file}.particle"), &model, model.layers())
        })
    }

    fn upload(device: &Arc<Device>, name: &str, model: &Model, layers: f32) -> Result<Arc<Self>> {
        Ok(Arc::new(Self {
            vertices: asset_buffer(device, &format!("{name}.vertices"), &model.vertices)?,
            indices: asset_buffer(device, &format!("{name}.indices"), &model.indices)?,
            vertex_count: model.vertices.len() as u32,
            index_count: model.indices.len() as u32,
            layers,
            longest_edge: if model.vertices.len() <= MOST_LIT_VERTICES { model.longest_edge() } else { f32::INFINITY },
        }))
    }
}
