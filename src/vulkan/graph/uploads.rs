//! The bytes that the host gives a frame. Most are written afresh each time. Those that seldom change are *kept*: they
//! are written only to a buffer that does not hold them already.

use std::{collections::HashMap, ops::Range, sync::Arc};

use super::bound::Bound;
use crate::vulkan::unique::UniqueId;

/// The largest offset alignment that Vulkan lets a device require of a buffer descriptor.
const ALIGNMENT: usize = 256;
/// Changes to kept bytes are tracked in pages of this size.
const PAGE: usize = 4096;

/// Bytes that last from frame to frame. A clone is cheap, and a later change does not reach it.
#[derive(Clone, Default)]
pub struct KeptBytes(Arc<Pages>);

#[derive(Clone, Default)]
struct Pages {
    bytes: Vec<u8>,
    /// A page gets a new one whenever it changes.
    versions: Vec<UniqueId>,
}

impl KeptBytes {
    pub fn new(bytes: Vec<u8>) -> Self {
        Self(Arc::new(Pages { versions: bytes.chunks(PAGE).map(|_| UniqueId::new()).collect(), bytes }))
    }

    pub fn len(&self) -> usize {
        self.0.bytes.len()
    }

    pub fn write(&mut self, offset: usize, bytes: &[u8]) {
        let (pages, end) = (Arc::make_mut(&mut self.0), offset + bytes.len());
        pages.bytes[offset..end].copy_from_slice(bytes);
        pages.versions[offset / PAGE..end.div_ceil(PAGE)].fill_with(UniqueId::new);
    }
}

/// Which version of which page each part of a buffer holds.
#[derive(Default)]
pub struct PageVersions(Vec<Option<UniqueId>>);

#[derive(Default)]
pub struct Uploads {
    pub(in crate::vulkan) fresh: Vec<u8>,
    /// Each starts on the page after the one before it.
    kept: Vec<KeptBytes>,
    /// The place of each of those, by its address.
    kept_ranges: HashMap<usize, Range<u64>>,
    pub(in crate::vulkan) kept_size: u64,
}

impl Uploads {
    pub fn push(&mut self, bytes: &[u8]) -> Bound {
        self.push_padded(bytes, bytes.len())
    }

    /// Zeros follow the bytes, up to `size`.
    pub fn push_padded(&mut self, bytes: &[u8], size: usize) -> Bound {
        let start = self.fresh.len().next_multiple_of(ALIGNMENT);
        self.fresh.resize(start, 0);
        self.fresh.extend_from_slice(bytes);
        self.fresh.resize(start + size.max(bytes.len()), 0);
        Bound::Upload(start as u64..self.fresh.len() as u64)
    }

    pub fn keep(&mut self, bytes: &KeptBytes) -> Bound {
        let place = self.kept_ranges.entry(Arc::as_ptr(&bytes.0).addr()).or_insert_with(|| {
            let start = self.kept_size;
            self.kept_size += bytes.len().next_multiple_of(PAGE) as u64;
            self.kept.push(bytes.clone());
            start..start + bytes.len() as u64
        });
        Bound::KeptUpload(place.clone())
    }

    /// Writes the kept pages that `buffer` does not hold yet. Returns how many bytes that was.
    pub(in crate::vulkan) fn write_kept(&self, buffer: &mut [u8], held: &mut PageVersions) -> usize {
        held.0.resize(buffer.len() / PAGE, None);
        let pages = self.kept.iter().flat_map(|kept| kept.0.bytes.chunks(PAGE).zip(&kept.0.versions));
        let mut written = 0;
        for ((bytes, &version), (place, held)) in pages.zip(buffer.chunks_mut(PAGE).zip(&mut held.0)) {
            if held.replace(version) != Some(version) {
                place[..bytes.len()].copy_from_slice(bytes);
                written += bytes.len();
            }
        }
        written
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_pages_that_a_buffer_lacks_are_written() {
        let (mut table, small) = (KeptBytes::new(vec![1; 3 * PAGE]), KeptBytes::new(vec![2; 10]));
        let (mut buffer, mut held) = (vec![0; 5 * PAGE], PageVersions::default());
        let mut written = |all: &[&KeptBytes]| {
            let mut uploads = Uploads::default();
            let places: Vec<_> = all.iter().map(|kept| uploads.keep(kept).range()).collect();
            let written = uploads.write_kept(&mut buffer, &mut held);
            for (kept, place) in all.iter().zip(places) {
                assert_eq!(buffer[place.start as usize..place.end as usize], kept.0.bytes);
            }
            written
        };
        assert_eq!(written(&[&table, &small, &table]), 3 * PAGE + 10);
        assert_eq!(written(&[&table, &small]), 0);
        table.write(PAGE - 1, &[7, 8]);
        assert_eq!(written(&[&table, &small]), 2 * PAGE);
        assert_eq!(written(&[&small, &table]), 3 * PAGE + 10);
    }
}
