//! Resources that a scene takes over from the one before, so that an edit remakes only what it changes.

use std::{any::Any, collections::HashMap, fmt::Debug, sync::Arc};

use super::Table;
use crate::{
    Error, Result,
    gpu::{Buffer, Contents, Device, Label},
};

type Items = HashMap<String, Arc<dyn Any + Send + Sync>>;

pub struct Stock {
    pub device: Arc<Device>,
    earlier: Items,
    taken: Items,
}

impl Stock {
    pub fn new(device: &Arc<Device>, earlier: Option<&Self>) -> Self {
        Self {
            device: device.clone(),
            earlier: earlier.map(|it| it.taken.clone()).unwrap_or_default(),
            taken: Items::new(),
        }
    }

    /// Lets go of what was not taken over.
    pub fn close(self) -> Self {
        Self { earlier: Items::new(), ..self }
    }

    /// `key` must tell apart all that `make` could make. An asset's address will do, since the earlier scene keeps
    /// its assets alive until this one is complete.
    pub fn get<T: Any + Send + Sync>(
        &mut self,
        key: impl Debug,
        make: impl FnOnce(&Arc<Device>) -> Result<Arc<T>>,
    ) -> Result<Arc<T>> {
        let key = format!("{key:?}");
        let known = self.taken.get(&key).or(self.earlier.get(&key)).and_then(|item| item.clone().downcast().ok());
        let item = known.map_or_else(|| make(&self.device), Ok)?;
        self.taken.insert(key, item.clone());
        Ok(item)
    }

    /// Working memory. Between frames it holds nothing of worth, or else `contents` again.
    pub fn buffer(&mut self, label: impl Into<Label>, size: u64, contents: Contents) -> Result<Arc<Buffer>> {
        let label = label.into();
        self.get((label.clone(), size), |device| Buffer::new(device, label, size, contents))
    }

    pub fn table<T: bytemuck::Pod + Send + Sync>(
        &mut self,
        name: &str,
        identity: impl Debug,
        items: impl FnOnce() -> Vec<T>,
    ) -> Result<Arc<Table<T>>> {
        self.get((name, identity), |device| {
            let items = items();
            Ok(Arc::new(Table { buffer: filled(device, name, &items)?, items }))
        })
    }
}

/// A buffer of `items`, small enough to bind whole.
pub fn filled<T: bytemuck::Pod>(device: &Arc<Device>, name: &str, items: &[T]) -> Result<Arc<Buffer>> {
    let (contents, most) = (Contents::of(items), device.info().max_binding_bytes);
    if contents.size() > most {
        let [needed, most] = [contents.size(), most].map(|bytes| bytes >> 20);
        return Err(Error::input(format!(
            "{name} needs {needed} MiB and this device binds at most {most}; use a coarser mesh or resolution"
        )));
    }
    Buffer::new(device, name, contents.size(), contents)
}
