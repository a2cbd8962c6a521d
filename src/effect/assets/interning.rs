//! Gives equal assets one copy in memory, whichever effects load them and under whatever names. A world can then tell
//! by their addresses that they may share their buffers and images too.

use std::sync::{Arc, Mutex, Weak};

use crate::mutex::lock;

/// The assets of one type that are alive in the process.
pub struct Interner<T>(Mutex<Vec<Weak<T>>>);

impl<T: PartialEq> Interner<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub fn intern(&self, asset: T) -> Arc<T> {
        let mut known = lock(&self.0);
        known.retain(|known| known.strong_count() > 0);
        known.iter().filter_map(Weak::upgrade).find(|known| **known == asset).unwrap_or_else(|| {
            let asset = Arc::new(asset);
            known.push(Arc::downgrade(&asset));
            asset
        })
    }
}
