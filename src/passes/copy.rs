//! Copies from one buffer to another: a kernel that the benchmark compares other passes with, and the transfers that
//! save and restore a checkpoint.

use std::sync::Arc;

use crate::{
    interface::{Binding, RangePush},
    passes::PassKind,
    shaders::Shader,
    vulkan::{Buffer, BufferSlice, Call, Command, FrameGraph, Pass},
};

pub const PASS: Pass = PassKind::Copy.pass();

/// Copies the first buffer of each pair, whole, to the second.
pub fn add_transfers<'a>(
    graph: &mut FrameGraph,
    name: &str,
    pairs: impl Iterator<Item = (&'a Arc<Buffer>, &'a Arc<Buffer>)>,
) {
    graph.add_node(PASS, name, pairs.map(|(from, to)| Command::copy(from.into(), BufferSlice::whole(to))));
}

/// Copies 32 bytes for each of `count` particles.
pub fn add_nodes(graph: &mut FrameGraph, from: &Arc<Buffer>, to: &Arc<Buffer>, count: u32) {
    graph.add_node(PASS, "copy", [dispatch(from, to, count)]);
}

pub fn dispatch(from: &Arc<Buffer>, to: &Arc<Buffer>, count: u32) -> Command {
    Call::new([Shader::CopyComp])
        .reads(Binding::StateIn, from)
        .writes(Binding::StateOut, to)
        .push_constants(RangePush { count, ..RangePush::default() })
        .dispatch_items(count)
}
