//! Turns particles into sprites, and compacts the visible ones into each group's draw list.

use crate::{
    algorithms::{
        dispatch_in,
        scan::{self, Scan, ScanInput},
    },
    interface::{Binding, COMPACT_ROUNDS, CompactPush, Constant, EmitterDispatch},
    shaders::Shader,
    view::{GroupContext, GroupDraw},
    vulkan::{BufferSlice, Call, Command, FrameGraph, Pass},
};

pub const PASS: Pass = Pass("cull");

pub fn add_nodes(graph: &mut FrameGraph, draws: &[GroupDraw]) {
    let draws: Vec<_> = draws.iter().filter(|draw| !draw.path.culls_itself()).collect();
    graph.add_node(PASS, "cull", draws.iter().flat_map(|draw| dispatches(draw.group, |call| call)));
    compact(graph, PASS, "visible", &draws);
}

/// A dispatch of `cull.comp` for each of the group's emitters. Each writes its own range of the group's buffers.
/// `extend` turns on further features of the shader, and declares what those use.
pub(super) fn dispatches(group: &GroupContext, extend: impl Fn(Call) -> Call) -> Vec<Command> {
    let marks_visible = !group.is_listed_by_cpu;
    let mut commands = Vec::new();
    for (member, emitter) in &group.members {
        let (spec, counters) = (emitter.inputs.spec(), &emitter.inputs.state().counters);
        let mask_bytes = group.group.levels() * member.slots / 8;
        let mask = BufferSlice::of::<u8>(&group.buffers.visible.input, member.first_slot / 8, mask_bytes);
        let call = emitter
            .interpolating(Shader::CullComp)
            .constants(&group.constants)
            .constant(Constant::Facing, emitter.facing())
            .constant(Constant::Lifts, spec.collision.lift && !spec.sprite.is_mesh() && !spec.is_sized_in_pixels())
            .constant(Constant::FacesMotion, spec.sprite.face_motion)
            .constant(Constant::MarksVisible, marks_visible)
            .reads(Binding::Counters, counters)
            .writes(Binding::Sprites, group.buffers.sprites_of(member))
            .reads_and_writes(Binding::VisibleMask, marks_visible.then_some(mask))
            .push_constants(CompactPush { slots: group.group.slots, ..CompactPush::default() });
        commands.push(extend(call).dispatch_indirect(dispatch_in(counters, EmitterDispatch::Slots)));
    }
    commands
}

/// From each group's visibility mask to its draw list, and to the arguments of its sort and its draws.
pub(super) fn compact(graph: &mut FrameGraph, pass: Pass, name: &str, draws: &[&GroupDraw]) {
    let draws: Vec<_> = draws.iter().filter(|draw| !draw.group.is_listed_by_cpu).collect();
    let scans: Vec<_> = draws.iter().map(|draw| Scan::whole(graph, &draw.group.buffers.visible)).collect();
    scan::add_nodes(graph, pass, name, ScanInput::Bits, &scans);

    let compactions = draws.iter().map(|draw| {
        let GroupContext { group, buffers, constants, .. } = draw.group;
        let command = draw.path.command(draw.group);
        Call::new([Shader::CompactComp])
            .constants(constants)
            .constant(Constant::ListKind, command.kind)
            .reads(Binding::VisibleScan, &buffers.visible.output)
            .reads(Binding::Sprites, group.is_sorted.then_some(&buffers.sprites))
            .writes(Binding::DrawList, &buffers.draw_list)
            .reads_and_writes(Binding::DrawCounters, &buffers.counters)
            .push_constants(CompactPush { slots: group.slots, vertices: command.vertices, ..CompactPush::default() })
            .dispatch_items(group.levels() * group.slots / COMPACT_ROUNDS)
    });
    graph.add_node(pass, &format!("compact-{name}"), compactions);
}
