//! Tells loaded assets apart without comparing their contents.

use std::sync::Arc;

/// The address of a texture, mesh or distance field. It is unique for as long as an effect holds the asset, and
/// equal assets have the same one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct AssetId(usize);

impl AssetId {
    pub fn of<T>(asset: &Arc<T>) -> Self {
        Self(Arc::as_ptr(asset).addr())
    }
}
