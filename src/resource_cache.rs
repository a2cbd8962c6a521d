//! Lets a world's effects share what is made from their assets, and keeps an effect's buffers across an edit of it.

use std::{any::Any, collections::HashMap, sync::Arc};

use crate::{
    effect::Formulas,
    error::{Error, Result},
    gpu::Gpu,
    params::{AssetId, Primitive, SpriteArrayId},
    vulkan::{Buffer, Contents, Device, Label, Shelves},
};

/// Everything that a cached resource is made from.
///
/// An [`AssetId`] is enough to identify an asset, because each cache is held together with the effects that it was
/// made for.
#[derive(PartialEq, Eq, Hash, Clone)]
pub enum CacheKey {
    /// A label and a size.
    Scratch(Label, u64),
    /// The corners of a sprite.
    SpriteIndices(u32),
    Primitive(Primitive),
    Model(AssetId),
    ParticleModel(AssetId),
    ModelColors(AssetId),
    /// The mesh that is an emitter's shape.
    Triangles {
        mesh: AssetId,
        with_details: bool,
    },
    DistanceFields(Vec<AssetId>),
    VectorFields(Vec<AssetId>),
    Formulas(Arc<Formulas>),
    SpriteArray(SpriteArrayId),
    NormalArray(SpriteArrayId),
    Outlines(Vec<SpriteArrayId>),
}

impl CacheKey {
    /// Whether nothing ever writes the resource, so that any number of effects can use it.
    fn is_shared(&self) -> bool {
        !matches!(self, Self::Scratch(..))
    }
}

/// The resources of one version of an effect, of the draw lists, or of the scenery.
#[derive(Default, Clone)]
pub struct ResourceCache(HashMap<CacheKey, Arc<dyn Any + Send + Sync>>);

impl ResourceCache {
    /// What `caches` have that can be shared.
    pub fn shared_by<'a>(caches: impl Iterator<Item = &'a Self>) -> Self {
        let shared = caches.flat_map(|cache| &cache.0).filter(|(key, _)| key.is_shared());
        Self(shared.map(|(key, resource)| (key.clone(), resource.clone())).collect())
    }
}

/// Builds a new cache. The old one is not changed, so a failure loses nothing.
pub struct CacheBuilder<'a> {
    pub device: &'a Arc<Device>,
    pub shelves: &'a Shelves,
    /// All that the world can share. What is made here is added to it.
    shared: &'a mut ResourceCache,
    old: Option<&'a ResourceCache>,
    new: ResourceCache,
}

impl<'a> CacheBuilder<'a> {
    pub fn new(gpu: &'a Gpu, shared: &'a mut ResourceCache, old: Option<&'a ResourceCache>) -> Self {
        Self { device: &gpu.device, shelves: &gpu.shelves, shared, old, new: ResourceCache::default() }
    }

    /// The cache with only the resources that were asked for.
    pub fn finish(self) -> ResourceCache {
        self.new
    }

    /// The resource for `key`, from any of the caches or else from `make`.
    pub fn get<T: Any + Send + Sync>(
        &mut self,
        key: CacheKey,
        make: impl FnOnce(&Arc<Device>) -> Result<Arc<T>>,
    ) -> Result<Arc<T>> {
        let cached = [Some(&self.new), self.old, Some(self.shared)].into_iter().flatten().find_map(|it| it.0.get(&key));
        let resource = match cached.and_then(|resource| resource.clone().downcast().ok()) {
            Some(resource) => resource,
            None => make(self.device)?,
        };
        if key.is_shared() {
            self.shared.0.insert(key.clone(), resource.clone());
        }
        self.new.0.insert(key, resource.clone());
        Ok(resource)
    }

    /// A buffer for intermediate results. It may be an old one, so every frame must either write it before reading it,
    /// or leave it holding `contents` again.
    pub fn scratch(&mut self, label: impl Into<Label>, size: u64, contents: Contents) -> Result<Arc<Buffer>> {
        let label = label.into();
        self.get(CacheKey::Scratch(label.clone(), size), |device| Buffer::new(device, label, size, contents))
    }

    /// The same for counters that every frame reads back.
    pub fn scratch_on_shelf(&mut self, label: Label, size: u64) -> Result<Arc<Buffer>> {
        let shelves = self.shelves;
        self.get(CacheKey::Scratch(label.clone(), size), |device| shelves.buffer(device, label, size, Contents::Zeros))
    }

    pub fn mirrored<T: bytemuck::Pod + Send + Sync>(
        &mut self,
        key: CacheKey,
        name: &str,
        items: impl FnOnce() -> Vec<T>,
    ) -> Result<Arc<MirroredBuffer<T>>> {
        self.get(key, |device| {
            let items = items();
            Ok(Arc::new(MirroredBuffer { buffer: asset_buffer(device, name, &items)?, items }))
        })
    }
}

/// A read-only buffer whose items are also kept on the host, for the CPU twins.
pub struct MirroredBuffer<T> {
    pub items: Vec<T>,
    pub buffer: Arc<Buffer>,
}

/// A buffer that holds `items`. It is refused if it is too large for one descriptor.
pub fn asset_buffer<T: bytemuck::Pod>(device: &Arc<Device>, name: &str, items: &[T]) -> Result<Arc<Buffer>> {
    let (needed, most) = (size_of_val(items) as u64, device.info().max_binding_bytes);
    if needed > most {
        let [needed, most] = [needed, most].map(|bytes| bytes >> 20);
        return Err(Error::input(format!(
            "{name} needs {needed} MiB and this device binds at most {most}; use a coarser mesh or resolution"
        )));
    }
    Buffer::holding(device, name, items)
}
