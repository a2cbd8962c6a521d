//! When the CPU simulates and sorts, uploads its particles and draw lists in place of those two passes.

use glam::{UVec2, Vec4};

use crate::{
    cpu::{attribute_planes, state_planes},
    interface::{DispatchArguments, DrawCounters, WORKGROUP_SIZE},
    settings::Simulation,
    view::{DrawContext, GroupDraw},
    vulkan::{BufferSlice, Command, FrameGraph, Pass, workgroup_grid},
};

/// `sorted` has each group that the CPU has sorted, with its draw list.
pub fn add_nodes(graph: &mut FrameGraph, context: &DrawContext, sorted: &[(&GroupDraw, Vec<UVec2>)]) {
    let mut copies = Vec::new();
    let mut copy = |bytes: &[u8], to: BufferSlice| {
        if !bytes.is_empty() {
            copies.push(Command::copy(graph.upload_slice(bytes), to));
        }
    };

    let emitters = context.world.effects.iter().flat_map(|effect| &effect.emitters);
    for emitter in emitters.filter(|_| context.world.settings.simulation == Simulation::Cpu) {
        let (cpu, latest, slots) = (&emitter.cpu, &emitter.buffers.latest, emitter.buffers.slots);
        copy(bytemuck::bytes_of(&cpu.counters), BufferSlice::whole(&emitter.counters));
        copy(bytemuck::cast_slice(&state_planes(&cpu.particles)), BufferSlice::whole(&latest.state));
        if let Some(attributes) = &latest.attributes {
            copy(
                bytemuck::cast_slice(&attribute_planes(&cpu.particles, latest.stored)),
                BufferSlice::whole(attributes),
            );
        }
        if let Some(ring) = emitter.ended_trails.as_ref().filter(|ring| ring.slots as usize == cpu.ended_trails.len()) {
            copy(bytemuck::cast_slice(&cpu.ended_trails), BufferSlice::whole(&ring.trails));
            copy(bytemuck::cast_slice(&cpu.ended_points), BufferSlice::whole(&ring.points));
        }
        if let Some(trail) = &latest.trail {
            for (point, positions) in (0..).zip(&cpu.trail) {
                copy(bytemuck::cast_slice(positions), BufferSlice::of::<Vec4>(trail, point * slots, slots));
            }
        }
    }

    for (draw, list) in sorted {
        let mut counters = DrawCounters::default();
        counters.sort.pairs = list.len() as u32;
        let workgroups = workgroup_grid(counters.sort.pairs.div_ceil(WORKGROUP_SIZE));
        counters.each_listed = DispatchArguments { workgroups, count: counters.sort.pairs };
        counters.draws[0] = draw.path.command(draw.group).arguments(counters.sort.pairs);
        copy(bytemuck::bytes_of(&counters), BufferSlice::whole(&draw.group.buffers.counters));
        copy(bytemuck::cast_slice(list), BufferSlice::whole(&draw.group.buffers.draw_list));
    }
    graph.add_node(Pass::UPLOAD, "upload-particles", copies);
}
