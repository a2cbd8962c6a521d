//! Tells loaded assets apart without comparing their contents.

use std::sync::Arc;

/// The address of a texture, mesh or distance field. It is unique for as long as the effect that holds the asset lives.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct AssetId(usize);

impl AssetId {
    pub fn of<T>(asset: &Arc<T>) -> Self {
        Self(Arc::as_ptr(asset).addr())
    }
}
