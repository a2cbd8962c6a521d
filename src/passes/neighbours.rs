//! Finds what each particle's neighbours do to it in a step. `shaders/neighbours/grid.glsl` explains the spatial hash.
//!
//! It only reads the latest state buffer, so every particle sees the others as they were before the step.

use crate::{
    algorithms::{dispatch_in, radix_sort},
    interface::{Binding, EmitterDispatch},
    passes::PassKind,
    shaders::Shader,
    vulkan::{Call, Command, FrameGraph, Pass},
    world::{EmitterInputs, NeighbourBuffers},
};

pub const PASS: Pass = PassKind::Neighbours.pass();

/// An emitter whose particles act on each other.
#[derive(Clone, Copy)]
struct NeighbourSearch<'a> {
    inputs: &'a EmitterInputs<'a>,
    buffers: &'a NeighbourBuffers,
}

/// `effects` holds the emitters of each effect that takes this step.
pub fn add_nodes(graph: &mut FrameGraph, effects: &[Vec<EmitterInputs>]) {
    let search = |inputs| Some(NeighbourSearch { inputs, buffers: inputs.state().neighbours.as_ref()? });
    let searches: Vec<_> = effects.iter().flatten().filter_map(search).collect();
    graph.add_node(PASS, "hash", searches.iter().map(NeighbourSearch::hash));
    let sorts: Vec<_> = searches.iter().map(|it| it.buffers.by_bucket.sort()).collect();
    radix_sort::add_nodes(graph, PASS, "buckets", graph.kernel_shape(), &sorts);
    graph.add_node(PASS, "gather", searches.iter().map(NeighbourSearch::gather));
    graph.add_node(PASS, "crowding", searches.iter().map(NeighbourSearch::crowding));
    graph.add_node(PASS, "forces", searches.iter().map(NeighbourSearch::forces));
}

impl NeighbourSearch<'_> {
    fn hash(&self) -> Command {
        let (emitter, buffers) = (self.inputs.state(), self.buffers);
        (self.inputs.kernel(Shader::HashComp))
            .reads(Binding::Counters, &emitter.counters)
            .reads(Binding::StateIn, &emitter.current().latest.state)
            .writes(Binding::SortArguments, &buffers.by_bucket.arguments)
            .writes(Binding::PairsOut, buffers.by_bucket.sort().input())
            .writes(Binding::Buckets, &buffers.buckets)
            .dispatch_items(buffers.slots.max(1 << buffers.table_bits))
    }

    /// Completes a call of a kernel that has an invocation for each of the sorted pairs.
    fn over_sorted(&self, call: Call) -> Command {
        call.reads(Binding::SortArguments, &self.buffers.by_bucket.arguments)
            .reads(Binding::PairsIn, &self.buffers.by_bucket.pairs)
            .dispatch_indirect(dispatch_in(&self.inputs.state().counters, EmitterDispatch::Slots))
    }

    fn gather(&self) -> Command {
        let call = (self.inputs.kernel(Shader::GatherComp))
            .reads(Binding::StateIn, &self.inputs.state().current().latest.state)
            .writes(Binding::Buckets, &self.buffers.buckets)
            .writes(Binding::SortedPositions, &self.buffers.positions)
            .writes(Binding::SortedVelocities, &self.buffers.velocities);
        self.over_sorted(call)
    }

    /// Starts a call of a kernel that includes `nearby.glsl`.
    fn searching(&self, shader: Shader) -> Call {
        (self.inputs.kernel(shader))
            .reads(Binding::Buckets, &self.buffers.buckets)
            .reads(Binding::SortedPositions, &self.buffers.positions)
    }

    fn crowding(&self) -> Command {
        let call = (self.searching(Shader::CrowdingComp))
            .writes(Binding::Crowding, &self.buffers.crowding)
            .writes(Binding::ReachMasks, &self.buffers.reach_masks);
        self.over_sorted(call)
    }

    fn forces(&self) -> Command {
        let call = (self.searching(Shader::ForcesComp))
            .reads(Binding::SortedVelocities, &self.buffers.velocities)
            .reads(Binding::Crowding, &self.buffers.crowding)
            .reads(Binding::ReachMasks, &self.buffers.reach_masks)
            .writes(Binding::Interactions, self.inputs.interactions());
        self.over_sorted(call)
    }
}
