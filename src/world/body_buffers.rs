//! The working memory of the gravity pass, for one effect. Every step writes all that it reads.

use std::sync::Arc;

use super::{blueprint::Blueprint, emitter::EmitterState};
use crate::{
    error::Result,
    params::BodyList,
    resource_cache::CacheBuilder,
    vulkan::{Buffer, Contents, Label},
};

pub struct BodyBuffers {
    pub list: BodyList,
    pub bodies: Arc<Buffer>,
    /// The instance of each body. `None` for an effect that runs once.
    pub owners: Option<Arc<Buffer>>,
}

impl BodyBuffers {
    /// `None` if no emitter has `mutual_gravity`.
    pub fn new(cache: &mut CacheBuilder, blueprint: &Blueprint, emitters: &[EmitterState]) -> Result<Option<Self>> {
        let list = BodyList::new(&blueprint.spec.emitters, |index| emitters[index].most_slots());
        let Some(name) = list.ranges.first().map(|range| blueprint.label(range.emitter)) else { return Ok(None) };
        let length = list.length();
        let mut buffer = |part, bytes: u64| cache.scratch(Label::of(&name, part), bytes * length, Contents::Undefined);
        let owners = blueprint.instancing.as_ref().map(|_| buffer("body-owners", 4)).transpose()?;
        Ok(Some(Self { bodies: buffer("bodies", 16)?, owners, list }))
    }
}
