//! Draws a strip behind each particle that has a trail, and the trails that have outlived their particles.
//!
//! A trail is usually one instance of a draw of its own. In an effect with `order = "depth"` it is *listed* instead:
//! its pieces join the sorted sprites, and the draw pass draws them.

use std::{mem::offset_of, sync::Arc};

use ash::vk::PrimitiveTopology;
use glam::UVec4;

use super::strips::{storing_joints, styled};
use crate::{
    algorithms::{dispatch_for, dispatch_in},
    effect::{Blend, Trail},
    error::Result,
    interface::{
        Binding, BlendKind, Constant, EmitterCounters, EmitterDispatch, ListKind, TrailHeadPush, WORKGROUP_SIZE,
    },
    params::{Part, trail_vertices},
    passes::PassKind,
    passes::draw::{Draw, Rendering},
    shaders::Shader,
    view::{DrawContext, EmitterContext, GroupContext, ListCommand, ListDraw, RenderTargets, TargetCache},
    vulkan::{Bound, Buffer, BufferSlice, Call, Command, FrameGraph, Pass, RasterState},
    world::{DrawOrder, GroupMember},
};

pub const PASS: Pass = PassKind::Trails.pass();

/// One emitter's trails of the living, or its ended ones.
struct Trails<'a> {
    group: &'a GroupContext<'a>,
    member: &'a GroupMember,
    emitter: &'a EmitterContext<'a>,
    trail: &'a Trail,
    heads: &'a Arc<Buffer>,
    points: Option<&'a Arc<Buffer>>,
    /// The `EndedTrail`s, if it is those.
    ended: Option<&'a Arc<Buffer>>,
    slots: u32,
}

fn all_trails<'a>(context: &'a DrawContext<'a>, is_listed: bool) -> Vec<Trails<'a>> {
    let mut all = Vec::new();
    for group in &context.groups {
        for (member, emitter) in if is_listed { &group.trails } else { &group.members } {
            let (Some(trail), state) = (&emitter.inputs.spec().trail, emitter.inputs.state()) else { continue };
            for buffer in &group.buffers.trail_heads[member.material_index as usize] {
                let (points, ended, slots) =
                    match state.ended_trails.as_ref().filter(|_| buffer.part == Part::EndedTrails) {
                        Some(ring) => (Some(&ring.points), Some(&ring.trails), ring.slots),
                        None => (state.current().latest.trail.as_ref(), None, state.buffers.slots),
                    };
                all.push(Trails { group, member, emitter, trail, heads: &buffer.heads, points, ended, slots });
            }
        }
    }
    all
}

/// For the trails that have draws of their own.
pub fn add_nodes(
    graph: &mut FrameGraph,
    context: &DrawContext,
    targets: &mut RenderTargets,
    cache: &mut TargetCache,
) -> Result<()> {
    let all = all_trails(context, false);
    let draws = all.iter().map(|trails| Draw::List(trails.draw(graph, context))).collect();
    graph.add_node(PASS, "trail-heads", all.iter().map(Trails::write_heads));
    Rendering { pass: PASS, name: "trails".into(), draws }
        .add_nodes(graph, context.device, cache, || targets.translucent())
}

pub fn add_listed_head_nodes(graph: &mut FrameGraph, context: &DrawContext) {
    graph.add_node(PASS, "listed-trail-heads", all_trails(context, true).iter().map(Trails::write_heads));
}

/// The dispatches that write the joints of the listed trails, for the cull pass.
pub fn joints(graph: &mut FrameGraph, context: &DrawContext) -> Vec<Command> {
    all_trails(context, true).iter().map(|trails| trails.write_joints(graph)).collect()
}

impl Trails<'_> {
    fn write_heads(&self) -> Command {
        let (emitter, counters) = (self.emitter, &self.emitter.inputs.state().counters);
        let push = TrailHeadPush { width: self.trail.width, alpha: self.trail.alpha, ..TrailHeadPush::default() };
        match self.ended {
            Some(ended) => (emitter.inputs.kernel_with_formulas(Shader::EndedHeadsComp))
                .reads(Binding::Scene, &emitter.inputs.scene)
                .reads(Binding::Appearance, &emitter.appearance)
                .reads(Binding::EndedTrails, ended)
                .writes(Binding::TrailHeads, self.heads)
                .push_constants(push)
                .dispatch_items(self.slots),
            None => (emitter.interpolating(Shader::LivingHeadsComp))
                .reads(Binding::Counters, counters)
                .writes(Binding::TrailHeads, self.heads)
                .push_constants(push)
                .dispatch_indirect(dispatch_in(counters, EmitterDispatch::Slots)),
        }
    }

    /// Starts a call of `shaders` with what `trail_joint.glsl` needs.
    fn following_curves(&self, graph: &mut FrameGraph, shaders: &[Shader]) -> Call {
        styled(graph, shaders, self.emitter, self.trail.strip(), self.member.material_index)
            .reads(Binding::TrailHeads, self.heads)
            .reads(Binding::TrailIn, self.points)
    }

    fn write_joints(&self, graph: &mut FrameGraph) -> Command {
        // Every slot of the ring has a head.
        let mut of_ring = EmitterCounters::default();
        of_ring.dispatches[EmitterDispatch::Slots as usize] = dispatch_for(self.slots, WORKGROUP_SIZE);
        let counters = if self.ended.is_some() {
            graph.upload(&of_ring)
        } else {
            Bound::from(&self.emitter.inputs.state().counters)
        };
        storing_joints(self.following_curves(graph, &[Shader::TrailJointsComp]), self.group, self.member)
            .reads(Binding::Counters, counters)
            .dispatch_items(self.slots * trail_vertices(self.trail) / 2)
    }

    fn draw(&self, graph: &mut FrameGraph, context: &DrawContext) -> ListDraw {
        let mut call = (self.following_curves(graph, &[Shader::TrailsVert, Shader::TrailsFrag]))
            .constants(&self.group.constants)
            .reads(Binding::SpriteArray, self.member.trail_texture.as_ref())
            .count_samples();
        // A trail fades along its length, so it is blended even behind an opaque particle.
        if context.settings.blending && self.group.group.blend == Blend::Opaque {
            call = call.constant(Constant::Blend, BlendKind::Alpha);
        }
        let command = ListCommand { kind: ListKind::Instances, vertices: trail_vertices(self.trail) };
        let (counters, offset) = (&self.emitter.inputs.state().counters, offset_of!(EmitterCounters, trail_draw));
        let arguments = match self.ended {
            Some(_) => graph.upload(&command.arguments(self.slots)),
            None => BufferSlice::new(counters, offset as u64, size_of::<UVec4>() as u64).into(),
        };
        let raster =
            RasterState { topology: PrimitiveTopology::TRIANGLE_STRIP, ..context.raster_state(DrawOrder::Alpha) };
        ListDraw {
            call,
            raster,
            command,
            arguments,
            indices: None,
            capacity: self.slots,
            shaded_vertices: command.vertices,
        }
    }
}
