//! Sorts each alpha-blended group's draw list from far to near. The sort itself is in `algorithms/radix_sort.rs`.

use glam::UVec2;
use rayon::prelude::*;

use crate::{
    algorithms::radix_sort::{self, Sort, SortKernels},
    cpu,
    view::{DrawContext, GroupContext},
    vulkan::{FrameGraph, Pass},
};

pub const PASS: Pass = Pass("sort");

pub fn add_nodes(graph: &mut FrameGraph, context: &DrawContext) {
    let mut sorts = Vec::new();
    for GroupContext { buffers, .. } in context.groups.iter().filter(|group| !group.is_listed_by_cpu()) {
        if let Some(sort_buffers) = &buffers.sort {
            sorts.push(Sort { pairs: &buffers.draw_list, arguments: &buffers.counters, buffers: sort_buffers });
        }
    }
    radix_sort::add_nodes(graph, PASS, SortKernels::fastest_on(context.device.info().kind), &sorts);
}

/// The twin of this pass, for a group that the CPU simulates: the key and slot of each living particle, far to near.
pub fn on_cpu(context: &DrawContext, GroupContext { effect, group, .. }: &GroupContext) -> Vec<UVec2> {
    let from_world = context.camera.from_world;
    let mut pairs = Vec::new();
    for member in &group.members {
        let motion = effect.motion_for_drawing(member.emitter);
        let kernel = effect.kernel_inputs(member.emitter, &motion);
        let positions = effect.emitters[member.emitter].cpu.positions(&kernel, effect.clock.lag());
        pairs.par_extend(positions.map(|(slot, position)| {
            UVec2::new(cpu::sort_key(from_world.transform_point3(position).z), member.first_slot + slot)
        }));
    }
    cpu::radix_sort(&mut pairs);
    pairs
}
