//! Puts small buffers side by side in memory, so that one copy can read them all.
//!
//! Each is a buffer of its own, with its own name, history and barriers. One larger buffer, the *shelf*, is bound to
//! the same memory, and only copies use that. Vulkan allows such aliasing. A barrier on a small buffer covers all that
//! it shares with the shelf, and so orders the copy too.

use std::sync::{Arc, Mutex, Weak};

use ash::vk;

use super::{
    buffer::Buffer,
    tracking::{Contents, Label},
};
use crate::{error::Result, mutex::lock, vulkan::device::Device};

const SHELF_BYTES: u64 = 1 << 16;

/// The shelf that is being filled, and how far. No place on it is used twice, and it is freed with its last buffer.
#[derive(Default)]
pub struct Shelves(Mutex<(Weak<Buffer>, u64)>);

impl Shelves {
    /// A small buffer in device-local memory, next to the one that was made before it if there is room.
    pub fn buffer(
        &self,
        device: &Arc<Device>,
        label: impl Into<Label>,
        size: u64,
        contents: Contents,
    ) -> Result<Arc<Buffer>> {
        let place = |needs: vk::MemoryRequirements| {
            let (current, filled) = &mut *lock(&self.0);
            let bytes = needs.size.next_multiple_of(needs.alignment);
            let shelf = match current.upgrade().filter(|shelf| *filled + bytes <= shelf.size) {
                Some(shelf) => shelf,
                None => {
                    let shelf = Buffer::new(device, "shelf", SHELF_BYTES.max(bytes), Contents::Undefined)?;
                    (*current, *filled) = (Arc::downgrade(&shelf), 0);
                    shelf
                }
            };
            *filled += bytes;
            Ok((shelf, *filled - bytes..*filled))
        };
        Buffer::in_part_of(device, label.into(), size, contents, place).map(Arc::new)
    }
}
