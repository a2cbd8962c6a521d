//! Isolated passes, seen from outside: Lutin gets a function table that notes its barriers and timestamps.

use std::{
    cell::{Cell, RefCell},
    ffi::{CStr, c_void},
};

use lutin::{
    Effect, Gpu, Renderer,
    ash::{self, vk},
};

use super::{draw, view_of};
use crate::{
    host::{FRAMES_IN_FLIGHT, Host},
    rig::*,
};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Call {
    Timestamp,
    /// It has stages on both sides, and names no resource and no access.
    ExecutionBarrier,
    OtherBarrier,
}

type RealFunctions = (vk::PFN_vkCmdPipelineBarrier2, vk::PFN_vkCmdWriteTimestamp2);

thread_local! {
    static CALLS: RefCell<Vec<Call>> = const { RefCell::new(Vec::new()) };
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

/// Like [`Host::gpu`], for use on this thread alone.
fn watched_gpu(host: &Host) -> Gpu {
    let mut watched = host.device().clone();
    let (handle, real) = (watched.device.handle(), watched.device.fp_v1_3());
    REAL.set(Some((real.cmd_pipeline_barrier2, real.cmd_write_timestamp2)));
    let function = |name: &CStr| match name.to_bytes() {
        b"vkCmdPipelineBarrier2" => note_barrier as vk::PFN_vkCmdPipelineBarrier2 as *const c_void,
        b"vkCmdWriteTimestamp2" => note_timestamp as vk::PFN_vkCmdWriteTimestamp2 as *const c_void,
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

#[test]
fn an_isolated_pass_begins_with_an_execution_barrier_after_the_timestamp_of_the_one_before() {
    let mut host = Host::new(vk::Format::D32_SFLOAT);
    let fire = Effect::built_in("fire").unwrap();
    let mut renderer = Renderer::new(&watched_gpu(&host), &fire, settings(|_| ())).unwrap();
    let (view, depths) = view_of(&host, false);
    // The calls of each of so many frames, and the reports that have come meanwhile.
    let mut run = |renderer: &mut Renderer, frames: usize| {
        let calls = Vec::from_iter((0..frames).map(|_| {
            renderer.step();
            draw(&mut host, renderer, depths, &[view]).unwrap();
            CALLS.take()
        }));
        (calls, renderer.reports())
    };
    let (free, _) = run(&mut renderer, 8);
    renderer.set_settings(settings(|it| it.isolate_passes = true)).unwrap();
    let (isolated, reports) = run(&mut renderer, FRAMES_IN_FLIGHT + 1);
    assert_ne!(host.picture().total(), glam::Vec3::ZERO);

    let free = free.concat();
    assert!(free.contains(&Call::OtherBarrier) && !free.contains(&Call::ExecutionBarrier), "{free:?}");
    // Both are of the first frame after the change.
    let (calls, report) = (&isolated[0], reports.last().unwrap());
    let passes = Vec::from_iter(calls.split(|&call| call == Call::Timestamp).skip(1));
    let (after_the_last, passes) = passes.split_last().unwrap();
    assert!(passes.len() == report.passes.len() && passes.len() >= 4, "{calls:?}");
    assert!(passes.iter().all(|pass| pass.first() == Some(&Call::ExecutionBarrier)), "{calls:?}");
    assert!(!after_the_last.contains(&Call::ExecutionBarrier), "{calls:?}");
}
