//! Sorts each alpha-blended group's draw list from far to near. The sorts themselves are in `algorithms/`.

use glam::UVec2;
use rayon::prelude::*;

use crate::{
    algorithms::{
        radix_sort::{self, KeyBytes, Sort},
        short_sort,
    },
    cpu,
    interface::SHORT_SORT,
    params::Part,
    passes::PassKind,
    view::{DrawContext, GroupContext},
    vulkan::{FrameGraph, Pass},
    world::{EmitterInputs, World},
};

pub const PASS: Pass = PassKind::Sort.pass();

pub fn add_nodes(graph: &mut FrameGraph, context: &DrawContext) {
    let shape = context.device.kernel_shape();
    let (mut short, mut long) = (Vec::new(), Vec::new());
    for group in context.groups.iter().filter(|group| group.group.is_sorted && !group.is_listed_by_cpu) {
        let (pairs, arguments) = (&group.buffers.draw_list, &group.buffers.counters);
        let most_alive =
            |inputs: &EmitterInputs| u64::from(inputs.state().most_alive(inputs.spec(), inputs.clock.step));
        let of_trails = group.trails.iter().map(|(member, _)| u64::from(member.slots));
        let most_listed: u64 = group.members.iter().map(|(_, it)| most_alive(&it.inputs)).chain(of_trails).sum();
        match group.buffers.radix_sort.as_ref().filter(|_| most_listed > SHORT_SORT.into()) {
            Some(buffers) => long.push(Sort { pairs, arguments, buffers, key_bytes: KeyBytes::ALL }),
            None => short.push(short_sort::dispatch(shape, pairs, arguments)),
        }
    }
    graph.add_node(PASS, "sort", short);
    radix_sort::add_nodes(graph, PASS, "digit", shape, &long);
}

/// For a rehearsal: both sorts of each list, since which one a frame takes depends on what is alive.
pub fn add_both_sorts(graph: &mut FrameGraph, world: &World) {
    let shape = graph.kernel_shape();
    for (_, buffers) in world.lists.groups.iter().filter(|(group, _)| group.is_sorted) {
        let (pairs, arguments) = (&buffers.draw_list, &buffers.counters);
        graph.add_node(PASS, "sort", [short_sort::dispatch(shape, pairs, arguments)]);
        let long =
            buffers.radix_sort.as_ref().map(|buffers| Sort { pairs, arguments, buffers, key_bytes: KeyBytes::ALL });
        radix_sort::add_nodes(graph, PASS, "digit", shape, long.as_slice());
    }
}

/// The twin of this pass, for a group that the CPU simulates: the key and slot of each living particle, far to near.
pub fn on_cpu(context: &DrawContext, GroupContext { group, .. }: &GroupContext) -> Vec<UVec2> {
    let (from_world, clock) = (context.camera.from_world, &context.world.clock);
    let mut pairs = Vec::new();
    for member in group.members.iter().filter(|member| member.part == Part::Particles) {
        let effect = &context.world.effects[member.effect];
        let motion = effect.for_drawing(member.emitter, clock).motion;
        let kernel = effect.kernel_inputs(member.emitter, &motion);
        let positions = effect.emitters[member.emitter].cpu.positions(&kernel, clock.lag());
        pairs.par_extend(positions.map(|(slot, position)| {
            UVec2::new(cpu::sort_key(from_world.transform_point3(position).z), member.first_slot + slot)
        }));
    }
    cpu::radix_sort(&mut pairs);
    pairs
}
