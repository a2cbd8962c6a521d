//! A `VkPipelineCache` that is kept in a file, so that a later run need not compile the same pipelines again.
//!
//! Some drivers crash on data that is damaged or not their own. So the file starts with a header, and the driver is
//! given the rest only if that header is right.

use std::{
    fs::{self, File},
    io::{self, Read, Write},
    path::{Path, PathBuf},
    sync::Arc,
};

use ash::vk;

use crate::vulkan::device::{Device, Owned};

/// A cache only ever grows. One that has reached this size is ignored, and so starts again from nothing.
const MOST_BYTES: u64 = 64 << 20;

pub struct DiskCache {
    pub handle: Owned<vk::PipelineCache>,
    path: PathBuf,
    /// The header of the file as it was loaded, if it was valid.
    loaded_header: Option<Vec<u8>>,
}

impl DiskCache {
    /// `None` if the driver cannot make a cache. Pipelines are then compiled without one.
    pub fn open(device: &Arc<Device>, folder: &Path) -> Option<Self> {
        let properties = &device.physical.properties;
        let path = folder.join(format!("pipelines-{:04x}-{:04x}.bin", properties.vendor_id, properties.device_id));
        let file = read_file(&path).unwrap_or_default();
        let data = valid_data(properties, &file);

        let info = vk::PipelineCacheCreateInfo::default().initial_data(data.unwrap_or_default());
        // SAFETY: the data is empty, or its header shows that it is what this driver wrote.
        let created = unsafe { device.raw.create_pipeline_cache(&info, None) };
        let handle = Owned::new(device, "pipeline cache", created).ok()?;
        Some(Self { handle, path, loaded_header: data.map(|data| header(properties, data)) })
    }

    /// Writes a new file and renames it, so that another process never reads half of one.
    fn save(&self) -> io::Result<()> {
        let device = &self.handle.device;
        // SAFETY: the cache is this device's.
        let data = unsafe { device.raw.get_pipeline_cache_data(self.handle.raw) }.map_err(io::Error::other)?;
        let header = header(&device.physical.properties, &data);
        if self.loaded_header.as_ref() == Some(&header) {
            return Ok(());
        }
        let folder = self.path.parent().unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let mut draft = tempfile::NamedTempFile::new_in(folder)?;
        draft.write_all(&header)?;
        draft.write_all(&data)?;
        draft.persist(&self.path)?;
        Ok(())
    }
}

impl Drop for DiskCache {
    fn drop(&mut self) {
        // Without the file, the next run only starts more slowly.
        let _ = self.save();
    }
}

/// A file that is too large comes back cut short, and then fails its checksum.
fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MOST_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Names the device and driver that wrote `data`, and has its length and checksum.
fn header(device: &vk::PhysicalDeviceProperties, data: &[u8]) -> Vec<u8> {
    let (length, checksum) = (data.len() as u32, crc32fast::hash(data));
    let words = [device.vendor_id, device.device_id, device.driver_version, usize::BITS, length, checksum];
    [b"Lutin pipelines\n", &device.pipeline_cache_uuid, bytemuck::bytes_of(&words)].concat()
}

fn valid_data<'a>(device: &vk::PhysicalDeviceProperties, file: &'a [u8]) -> Option<&'a [u8]> {
    let (found, data) = file.split_at_checked(header(device, &[]).len())?;
    (found == header(device, data)).then_some(data)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vulkan::testing::validated_device;

    #[test]
    fn any_damage_and_any_other_driver_is_noticed() {
        let device = vk::PhysicalDeviceProperties::default().vendor_id(1).device_id(2).driver_version(3);
        let data = b"what the driver wrote".as_slice();
        let file = [&header(&device, data), data].concat();
        assert_eq!(valid_data(&device, &file), Some(data));

        for index in 0..file.len() {
            let mut changed = file.clone();
            changed[index] ^= 0x10;
            assert_eq!([valid_data(&device, &changed), valid_data(&device, &file[..index])], [None; 2], "{index}");
        }
        let others =
            [device.vendor_id(9), device.device_id(9), device.driver_version(9), device.pipeline_cache_uuid([9; 16])];
        assert!(others.iter().all(|other| valid_data(other, &file).is_none()));
    }

    #[test]
    fn a_good_file_is_loaded_and_a_bad_one_is_replaced() {
        let (device, folder) = (validated_device(), tempfile::tempdir().unwrap());
        let loads = || DiskCache::open(&device, &folder.path().join("new")).unwrap().loaded_header.is_some();
        assert_eq!([loads(), loads()], [false, true]);

        let file = fs::read_dir(folder.path().join("new")).unwrap().next().unwrap().unwrap().path();
        fs::write(&file, [0xab; 500]).unwrap();
        assert_eq!([loads(), loads()], [false, true]);
        // A folder that cannot be made is no error.
        assert!(DiskCache::open(&device, &file.join("folder")).is_some());
        device.validation_log().check().unwrap();
    }
}
