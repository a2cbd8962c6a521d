//! Query pools, for timestamps, occlusion counts and pipeline statistics.

use std::sync::Arc;

use ash::vk;

use crate::{
    error::Result,
    vulkan::device::{Context, Device, Owned},
};

pub struct Queries {
    pub pool: Owned<vk::QueryPool>,
    pub count: u32,
}

impl Queries {
    /// More than a frame has passes, even if several of them alternate for dozens of rounds.
    pub const TIMESTAMPS: u32 = 256;
    pub const OCCLUSION: u32 = 64;

    pub fn new(device: &Arc<Device>, name: &str, kind: vk::QueryType, count: u32) -> Result<Self> {
        let info = vk::QueryPoolCreateInfo::default().query_type(kind).query_count(count);
        // SAFETY: a valid description that needs no feature.
        let pool = Owned::new(device, name, unsafe { device.raw.create_query_pool(&info, None) })?;
        Ok(Self { pool, count })
    }

    /// The device must have pipeline statistics.
    pub fn of_statistic(device: &Arc<Device>, statistic: vk::QueryPipelineStatisticFlags, count: u32) -> Result<Self> {
        assert!(device.info().pipeline_statistics && statistic.as_raw().is_power_of_two(), "a result is one number");
        let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::PIPELINE_STATISTICS).query_count(count);
        // SAFETY: a valid description, and its feature is enabled.
        let created = unsafe { device.raw.create_query_pool(&info.pipeline_statistics(statistic), None) };
        Ok(Self { pool: Owned::new(device, "pipeline statistics", created)?, count })
    }

    /// The first `count` results of a frame that has finished, or `None` if it did not run.
    pub fn read(&self, count: u32) -> Result<Option<Vec<u64>>> {
        let mut results = vec![0u64; count as usize];
        if count == 0 {
            return Ok(Some(results));
        }
        let (device, mut flags) = (&self.pool.device, vk::QueryResultFlags::TYPE_64);
        // A host may never have submitted the frame, and waiting would then hang.
        if device.physical.quirks.has_late_queries && !device.is_hosted() {
            flags |= vk::QueryResultFlags::WAIT;
        }
        // SAFETY: the frame reset and wrote these queries, and `results` has 64 bits for each.
        match unsafe { device.raw.get_query_pool_results(self.pool.raw, 0, &mut results, flags) } {
            Err(vk::Result::NOT_READY) => Ok(None),
            read => read.context("reading queries").map(|()| Some(results)),
        }
    }
}
