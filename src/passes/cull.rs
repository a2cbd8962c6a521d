//! Turns particles into sprites, and compacts the visible ones into each group's draw list.

use glam::UVec3;

use super::{ribbons, trails};
use crate::{
    algorithms::{
        dispatch_in,
        scan::{self, Scan, ScanInput},
    },
    interface::{
        Binding, COMPACT_ROUNDS, CompactPush, Constant, DispatchArguments, EmitterDispatch, MAX_WORKGROUPS,
        WORKGROUP_SIZE,
    },
    passes::PassKind,
    shaders::Shader,
    view::{DrawContext, EmitterContext, GroupContext, GroupDraw},
    vulkan::{BufferSlice, Call, Command, FrameGraph, Pass},
    world::GroupMember,
};

pub const PASS: Pass = PassKind::Cull.pass();

pub fn add_nodes(graph: &mut FrameGraph, context: &DrawContext, draws: &[GroupDraw]) {
    let draws: Vec<_> = draws.iter().filter(|draw| !draw.path.culls_itself()).collect();
    let mut joints = ribbons::joints(graph, context);
    joints.extend(trails::joints(graph, context));
    make_sprites(graph, PASS, "cull", &draws, Some(joints), |call| call);
    compact(graph, PASS, "visible", &draws, |call| call);
}

/// Runs the cull shader for each emitter of the groups. Each writes its own range of its group's buffers. `extend`
/// turns on further features of the shader, and declares what those use.
///
/// `joints` are the dispatches that fill the ranges of strips. With `None`, a ribbon's particles become sprites.
pub(super) fn make_sprites(
    graph: &mut FrameGraph,
    pass: Pass,
    name: &str,
    draws: &[&GroupDraw],
    joints: Option<Vec<Command>>,
    extend: impl Fn(Call) -> Call,
) {
    let has_sprites = |emitter: &EmitterContext| joints.is_none() || emitter.inputs.spec().ribbon.is_none();
    let (mut resets, mut first, mut near) = (Vec::new(), Vec::new(), Vec::new());
    for GroupDraw { group, .. } in draws {
        for (member, emitter) in group.members.iter().filter(|(_, emitter)| has_sprites(emitter)) {
            let call = |shader| extend(call(shader, group, member, emitter));
            let counters = &emitter.inputs.state().counters;
            let each_slot = dispatch_in(counters, EmitterDispatch::Slots);
            // With a depth collider every particle is near. A draw list from the CPU is in use already.
            let features = &emitter.inputs.state().features;
            let is_split =
                emitter.interpolates() && features.collides() && !features.hits_depth() && !group.is_listed_by_cpu;
            let Some(dispatch) = group.buffers.near_dispatch_of(member).filter(|_| is_split) else {
                first.push(call(Shader::CullComp).reads(Binding::Counters, counters).dispatch_indirect(each_slot));
                continue;
            };
            // The draw list is not written until later, so it can hold the list of the near particles.
            let list = BufferSlice::of::<u32>(&group.buffers.draw_list, member.first_slot, member.slots);
            resets.push(Command::copy(graph.upload(&empty_near_dispatch(member.slots)), BufferSlice::whole(dispatch)));
            let clear = call(Shader::CullClearComp)
                .reads(Binding::Counters, counters)
                .reads_and_writes(Binding::NearDispatch, dispatch);
            first.push(clear.writes(Binding::NearList, list.clone()).dispatch_indirect(each_slot));
            let listed =
                call(Shader::CullNearComp).reads(Binding::NearDispatch, dispatch).reads(Binding::NearList, list);
            near.push(listed.dispatch_indirect(dispatch));
        }
    }
    graph.add_node(pass, &format!("before-{name}"), resets);
    graph.add_node(pass, name, first.into_iter().chain(joints.into_iter().flatten()));
    graph.add_node(pass, &format!("{name}-near"), near);
}

/// Its rows are as long as `near_row_length` in `dispatch.glsl` makes them.
fn empty_near_dispatch(slots: u32) -> DispatchArguments {
    DispatchArguments { workgroups: UVec3::new(slots / (WORKGROUP_SIZE * MAX_WORKGROUPS) + 1, 0, 1), count: 0 }
}

fn call(shader: Shader, group: &GroupContext, member: &GroupMember, emitter: &EmitterContext) -> Call {
    let (spec, marks_visible) = (emitter.inputs.spec(), !group.is_listed_by_cpu);
    let mask = group.buffers.mask_of(member, group.group.levels());
    emitter
        .interpolating(shader)
        .constants(&group.constants)
        .constant(Constant::Facing, emitter.facing())
        .constant(Constant::Lifts, spec.collision.lift && !spec.sprite.is_mesh() && !spec.is_sized_in_pixels())
        .constant(Constant::Pivots, spec.pivot != [0.0; 2])
        .constant(Constant::FacesMotion, spec.sprite.face_motion)
        .constant(Constant::MarksVisible, marks_visible)
        .writes(Binding::Sprites, group.buffers.sprites_of(member))
        .reads_and_writes(Binding::VisibleMask, marks_visible.then_some(mask))
        .push_constants(CompactPush { slots: group.group.slots, ..CompactPush::default() })
}

/// From each group's visibility mask to its draw list, and to the arguments of its sort and its draws.
pub(super) fn compact(
    graph: &mut FrameGraph,
    pass: Pass,
    name: &str,
    draws: &[&GroupDraw],
    extend: impl Fn(Call) -> Call,
) {
    let draws: Vec<_> = draws.iter().filter(|draw| !draw.group.is_listed_by_cpu).collect();
    let scans: Vec<_> = draws.iter().map(|draw| Scan::whole(graph, &draw.group.buffers.visible)).collect();
    scan::add_nodes(graph, pass, name, ScanInput::Bits, &scans);

    let compactions = draws.iter().map(|draw| {
        let GroupContext { group, buffers, constants, materials, .. } = draw.group;
        let command = draw.path.command(draw.group);
        extend(Call::new([Shader::CompactComp]).constants(constants))
            .reads(Binding::Materials, group.has_strips().then_some(materials))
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
