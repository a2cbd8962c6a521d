//! The arguments of indirect dispatches.

use std::sync::Arc;

use crate::{
    interface::DispatchArguments,
    vulkan::{Buffer, BufferSlice, workgroup_grid},
};

/// The twin of `dispatch_for` in `shaders/common/dispatch.glsl`.
pub fn dispatch_for(count: u32, per_workgroup: u32) -> DispatchArguments {
    DispatchArguments { workgroups: workgroup_grid(count.div_ceil(per_workgroup)), count }
}

/// Entry `index` of a buffer that starts with an array of [`DispatchArguments`].
pub fn dispatch_in(buffer: &Arc<Buffer>, index: impl Into<u32>) -> BufferSlice {
    BufferSlice::of::<DispatchArguments>(buffer, index.into(), 1)
}
