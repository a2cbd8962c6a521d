//! Gives Lutin a function table that notes its barriers, timestamps and copies.

use std::{
    cell::{Cell, RefCell},
    ffi::{CStr, c_void},
};

use lutin::{
    Gpu,
    ash::{self, vk},
};

use crate::host::Host;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Call {
    Timestamp,
    /// It has stages on both sides, and names no resource and no access.
    ExecutionBarrier,
    OtherBarrier,
}

type RealFunctions = (vk::PFN_vkCmdPipelineBarrier2, vk::PFN_vkCmdWriteTimestamp2, vk::PFN_vkCmdCopyBuffer);

thread_local! {
    pub static CALLS: RefCell<Vec<Call>> = const { RefCell::new(Vec::new()) };
    /// The number of regions in each copy between buffers.
    pub static COPIES: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) };
    static REAL: Cell<Option<RealFunctions>> = const { Cell::new(None) };
}

unsafe extern "system" fn note_barrier(commands: vk::CommandBuffer, info: *const vk::DependencyInfo<'_>) {
    // SAFETY: the caller keeps to the rules of `vkCmdPipelineBarrier2`, so `info` and the barriers it counts are valid.
    unsafe {
        let global = ((*info).memory_barrier_count > 0).then(|| &*(*info).p_memory_barriers);
        let only_orders = global.is_some_and(|it| {
            let has_stages = !it.src_stage_mask.is_empty() && !it.dst_stage_mask.is_empty();
            has_stages && (it.src_access_mask | it.dst_access_mask).is_empty()
        });
        CALLS
            .with_borrow_mut(|calls| calls.push(if only_orders { Call::ExecutionBarrier } else { Call::OtherBarrier }));
        REAL.get().unwrap().0(commands, info);
    }
}

unsafe extern "system" fn note_timestamp(
    commands: vk::CommandBuffer,
    stage: vk::PipelineStageFlags2,
    pool: vk::QueryPool,
    query: u32,
) {
    CALLS.with_borrow_mut(|calls| calls.push(Call::Timestamp));
    // SAFETY: the caller keeps to the rules of `vkCmdWriteTimestamp2`.
    unsafe { REAL.get().unwrap().1(commands, stage, pool, query) };
}

unsafe extern "system" fn note_copy(
    commands: vk::CommandBuffer,
    from: vk::Buffer,
    to: vk::Buffer,
    count: u32,
    regions: *const vk::BufferCopy,
) {
    COPIES.with_borrow_mut(|copies| copies.push(count));
    // SAFETY: the caller keeps to the rules of `vkCmdCopyBuffer`.
    unsafe { REAL.get().unwrap().2(commands, from, to, count, regions) };
}

/// Like [`Host::gpu`], for use on this thread alone.
pub fn watched_gpu(host: &Host) -> Gpu {
    let mut watched = host.device().clone();
    let (handle, real) = (watched.device.handle(), watched.device.fp_v1_3());
    REAL.set(Some((real.cmd_pipeline_barrier2, real.cmd_write_timestamp2, watched.device.fp_v1_0().cmd_copy_buffer)));
    let function = |name: &CStr| match name.to_bytes() {
        b"vkCmdPipelineBarrier2" => note_barrier as vk::PFN_vkCmdPipelineBarrier2 as *const c_void,
        b"vkCmdWriteTimestamp2" => note_timestamp as vk::PFN_vkCmdWriteTimestamp2 as *const c_void,
        b"vkCmdCopyBuffer" => note_copy as vk::PFN_vkCmdCopyBuffer as *const c_void,
        // SAFETY: the device is this instance's.
        _ => unsafe { watched.instance.get_device_proc_addr(handle, name.as_ptr()) }
            .map_or(std::ptr::null(), |function| function as *const c_void),
    };
    // SAFETY: each function is the device's own, or passes its arguments on to that. The rest is as for `Host::gpu`.
    unsafe {
        watched.device = ash::Device::load_with(function, handle);
        Gpu::from_host(&watched).unwrap()
    }
}
