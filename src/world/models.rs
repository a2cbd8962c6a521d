//! The vertex and index buffers of scenery and of mesh particles.

use std::sync::Arc;

use super::textures::array_image;
use crate::{
    effect::Effect,
    error::Result,
    interface::{Binding, Constant, MeshColors},
    params::{AssetId, Model, Primitive, mesh_colors},
    resource_cache::{CacheBuilder, CacheKey, asset_buffer},
    vulkan::{Buffer, Call, Device, Image},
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
    /// Whether it is a mesh particle that has no opening.
    pub is_closed: bool,
    /// Infinite if the model has so many vertices that lighting its pixels is cheaper.
    pub(super) longest_edge: f32,
}

impl ModelBuffers {
    pub(super) fn of_primitive(cache: &mut CacheBuilder, shape: Primitive) -> Result<Arc<Self>> {
        let name = match shape {
            Primitive::Ball { level } => format!("ball-{level}"),
            _ => format!("{shape:?}").to_lowercase(),
        };
        cache.get(CacheKey::Primitive(shape), |device| {
            Self::upload(device, &name, &Model::of_primitive(shape)).map(Arc::new)
        })
    }

    pub(super) fn of_mesh(cache: &mut CacheBuilder, effect: &Effect, file: &str) -> Result<Arc<Self>> {
        let mesh = effect.mesh(file);
        cache.get(CacheKey::Model(AssetId::of(mesh)), |device| {
            Self::upload(device, file, &Model::of_mesh(mesh)).map(Arc::new)
        })
    }

    pub(super) fn of_particle_mesh(cache: &mut CacheBuilder, effect: &Effect, file: &str) -> Result<Arc<Self>> {
        let mesh = effect.mesh(file);
        cache.get(CacheKey::ParticleModel(AssetId::of(mesh)), |device| {
            let model = Model::of_particle_mesh(mesh);
            let buffers = Self::upload(device, &format!("{file}.particle"), &model)?;
            Ok(Arc::new(Self { layers: model.layers(), is_closed: model.is_closed(), ..buffers }))
        })
    }

    fn upload(device: &Arc<Device>, name: &str, model: &Model) -> Result<Self> {
        Ok(Self {
            vertices: asset_buffer(device, &format!("{name}.vertices"), &model.vertices)?,
            indices: asset_buffer(device, &format!("{name}.indices"), &model.indices)?,
            vertex_count: model.vertices.len() as u32,
            index_count: model.indices.len() as u32,
            layers: 1.0,
            is_closed: false,
            longest_edge: if model.vertices.len() <= MOST_LIT_VERTICES { model.longest_edge() } else { f32::INFINITY },
        })
    }
}

/// A mesh's own vertex colours and textures.
pub struct ModelColors {
    /// A `VertexColor` for each vertex.
    vertices: Arc<Buffer>,
    textures: Option<Arc<Image>>,
}

impl ModelColors {
    /// `None` if the mesh has none.
    pub(super) fn of(cache: &mut CacheBuilder, effect: &Effect, file: &str) -> Result<Option<Arc<Self>>> {
        let mesh = effect.mesh(file);
        let make = |device: &Arc<Device>| {
            let (colors, array) = mesh_colors(mesh, device.limits().texture_side);
            let textures = array.map(|array| array_image(device, file, &array)).transpose()?;
            Ok(Arc::new(Self { vertices: asset_buffer(device, &format!("{file}.colors"), &colors)?, textures }))
        };
        mesh.has_colors().then(|| cache.get(CacheKey::ModelColors(AssetId::of(mesh)), make)).transpose()
    }

    /// Adds what `mesh_colors.glsl` needs.
    pub fn shown_by(&self, call: Call) -> Call {
        let kind = if self.textures.is_some() { MeshColors::Textures } else { MeshColors::Vertices };
        call.constant(Constant::MeshColors, kind)
            .reads(Binding::VertexColors, &self.vertices)
            .reads(Binding::SpriteArray, self.textures.as_ref())
    }
}
