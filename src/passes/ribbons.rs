//! Puts the particles of each ribbon in order of birth. The cull pass then makes a joint of each, and the draw pass
//! draws the pieces between those.
//!
//! Slots are not in that order, since a birth may take the slot of any particle that has died, and instances are mixed.

use super::strips::{storing_joints, styled};
use crate::{
    algorithms::{
        radix_sort::{self, KeyBytes, Sort},
        scan::{self, Scan, ScanInput},
        short_sort,
    },
    effect::Strip,
    interface::{Binding, Constant},
    passes::PassKind,
    shaders::Shader,
    view::{DrawContext, EmitterContext, GroupContext},
    vulkan::{Call, Command, FrameGraph, Pass},
    world::{GroupMember, RibbonBuffers},
};

pub const PASS: Pass = PassKind::Ribbons.pass();

/// One emitter's ribbons.
struct Ribbons<'a> {
    group: &'a GroupContext<'a>,
    member: &'a GroupMember,
    emitter: &'a EmitterContext<'a>,
    strip: Strip<'a>,
    buffers: &'a RibbonBuffers,
}

fn all_ribbons<'a>(context: &'a DrawContext<'a>) -> Vec<Ribbons<'a>> {
    let of_group = |group: &'a GroupContext<'a>| {
        group.members.iter().filter_map(move |(member, emitter)| {
            let buffers = group.buffers.ribbons[member.material_index as usize].as_ref()?;
            Some(Ribbons { group, member, emitter, strip: emitter.inputs.spec().strip()?, buffers })
        })
    };
    context.groups.iter().flat_map(of_group).collect()
}

pub fn add_nodes(graph: &mut FrameGraph, context: &DrawContext) {
    let (all, shape) = (all_ribbons(context), context.device.kernel_shape());
    graph.add_node(PASS, "ribbon-heads", all.iter().map(Ribbons::write_heads));

    let (mut short, mut long) = (Vec::new(), Vec::new());
    for RibbonBuffers { order: pairs, arguments, radix_sort, .. } in all.iter().map(|ribbons| ribbons.buffers) {
        match radix_sort {
            Some(buffers) => long.push(Sort { pairs, arguments, buffers, key_bytes: KeyBytes::ALL }),
            None => short.push(short_sort::dispatch(shape, pairs, arguments)),
        }
    }
    graph.add_node(PASS, "sort-births", short);
    radix_sort::add_nodes(graph, PASS, "birth-digit", shape, &long);

    let (mut lengths, mut scans) = (Vec::new(), Vec::new());
    for (ribbons, buffers) in all.iter().filter_map(|it| Some((it, it.buffers.lengths.as_ref()?))) {
        let call = ribbons.in_order(graph, Shader::RibbonLengthsComp).writes(Binding::RibbonLengths, &buffers.input);
        lengths.push(call.dispatch_items(ribbons.slots()));
        scans.push(Scan::whole(graph, buffers));
    }
    graph.add_node(PASS, "ribbon-lengths", lengths);
    scan::add_nodes(graph, PASS, "ribbon-lengths", ScanInput::Counts, &scans);
}

/// The dispatches that write the joints, for the cull pass.
pub fn joints(graph: &mut FrameGraph, context: &DrawContext) -> Vec<Command> {
    let write = |ribbons: &Ribbons| {
        storing_joints(ribbons.in_order(graph, Shader::RibbonJointsComp), ribbons.group, ribbons.member)
            .reads(Binding::RibbonScan, ribbons.buffers.lengths.as_ref().map(|lengths| &lengths.output))
            .dispatch_items(ribbons.slots())
    };
    all_ribbons(context).iter().map(write).collect()
}

impl Ribbons<'_> {
    fn slots(&self) -> u32 {
        self.emitter.inputs.state().buffers.slots
    }

    fn write_heads(&self) -> Command {
        let inputs = &self.emitter.inputs;
        (self.emitter.interpolating(Shader::RibbonHeadsComp))
            .constant(Constant::Facing, self.emitter.facing())
            .reads(Binding::Counters, &inputs.state().counters)
            .reads(Binding::InstanceCounts, inputs.instance_counts().filter(|_| inputs.spec().parent.is_none()))
            .writes(Binding::TrailHeads, &self.buffers.heads)
            .writes(Binding::PairsOut, &self.buffers.order)
            .writes(Binding::SortArguments, &self.buffers.arguments)
            .dispatch_items(self.slots())
    }

    /// Starts a call of a shader that includes `ribbon_order.glsl`.
    fn in_order(&self, graph: &mut FrameGraph, shader: Shader) -> Call {
        styled(graph, &[shader], self.emitter, self.strip, self.member.material_index)
            .reads(Binding::TrailHeads, &self.buffers.heads)
            .reads(Binding::PairsIn, &self.buffers.order)
            .reads(Binding::SortArguments, &self.buffers.arguments)
    }
}
