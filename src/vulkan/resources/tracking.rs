//! What is remembered about each buffer and image between frames.

use std::{
    hash::{Hash, Hasher},
    sync::{Arc, Mutex, atomic::AtomicBool},
};

use crate::vulkan::{
    account::Account,
    barriers::{History, Holds, ResourceId},
};

/// The name of a resource in the barrier plan, in captures and in errors.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Label {
    pub name: Arc<str>,
    /// `A` or `B`, for one of a ping-pong pair. Both have the same name.
    pub side: Option<char>,
    pub holds: Holds,
    pub account: Option<Account>,
}

impl<T: AsRef<str>> From<T> for Label {
    fn from(name: T) -> Self {
        Self { name: name.as_ref().into(), side: None, holds: Holds::Offsets, account: None }
    }
}

impl Label {
    /// `owner.part`, for a resource on the owner's account.
    pub fn of(owner: &str, part: &str) -> Self {
        Self { account: Some(owner.into()), ..format!("{owner}.{part}").into() }
    }

    /// For a companion of this resource, on the same account.
    pub fn followed_by(&self, suffix: &str) -> Self {
        Self { account: self.account.clone(), ..format!("{}{suffix}", self.name).into() }
    }

    pub fn on_side(self, side: char) -> Self {
        Self { side: Some(side), ..self }
    }

    pub fn holding(self, holds: Holds) -> Self {
        Self { holds, ..self }
    }

    /// The name with its side.
    pub fn full(&self) -> String {
        self.side.map_or_else(|| self.name.to_string(), |side| format!("{} {side}", self.name))
    }
}

/// The initial contents of a resource. The first frame that uses the resource uploads them.
pub enum Contents {
    /// Device memory is not cleared, so the resource must be written before it is read.
    Undefined,
    Zeros,
    /// For an image: each mip level in turn, with all its layers.
    Bytes(Vec<u8>),
}

impl Contents {
    pub fn of<T: bytemuck::Pod>(items: &[T]) -> Self {
        Self::Bytes(bytemuck::cast_slice(items).to_vec())
    }
}

pub struct Tracking {
    pub id: ResourceId,
    pub label: Label,
    /// Shared with the plans that start or end with it.
    pub history: Mutex<Arc<History>>,
    /// `Undefined` once the initial contents have been uploaded.
    pub to_upload: Mutex<Contents>,
    /// Whether the compute queue has ever used it. The graphics queue then hands it back at the end of each frame.
    pub is_used_on_compute: AtomicBool,
}

impl Hash for Tracking {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl Tracking {
    pub fn new(label: Label, history: History, contents: Contents) -> Self {
        Self {
            id: ResourceId::unique(),
            label,
            history: Arc::new(history).into(),
            to_upload: contents.into(),
            is_used_on_compute: false.into(),
        }
    }
}
