//! Remembers what a view's shadow map shows, so that it is not drawn again while the sun and the scenery stand still.

use std::sync::{Arc, Weak};

use glam::Mat4;

use crate::{
    vulkan::{Buffer, Image},
    world::SceneryObject,
};

/// The default is a map that has not been drawn.
#[derive(Clone, Default)]
pub struct DrawnShadowMap {
    image: Weak<Image>,
    to_shadow_space: Mat4,
    /// The vertices of each object, and where it stands.
    objects: Vec<(Weak<Buffer>, Mat4)>,
}

impl DrawnShadowMap {
    pub fn new<'a>(
        image: &Arc<Image>,
        to_shadow_space: Mat4,
        objects: impl Iterator<Item = &'a SceneryObject>,
    ) -> Self {
        let objects = objects.map(|object| (Arc::downgrade(&object.model.vertices), object.to_world)).collect();
        Self { image: Arc::downgrade(image), to_shadow_space, objects }
    }
}

impl PartialEq for DrawnShadowMap {
    fn eq(&self, other: &Self) -> bool {
        let objects = |map: &Self| Vec::from_iter(map.objects.iter().map(|(vertices, at)| (vertices.as_ptr(), *at)));
        self.image.ptr_eq(&other.image)
            && self.to_shadow_space == other.to_shadow_space
            && objects(self) == objects(other)
    }
}
