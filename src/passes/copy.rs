//! Copies 32 bytes a particle from one buffer to another. The benchmark compares other passes with its time.

use std::sync::Arc;

use crate::{
    interface::{Binding, RangePush},
    passes::PassKind,
    shaders::Shader,
    vulkan::{Buffer, Call, Command, FrameGraph, Pass},
};

pub const PASS: Pass = PassKind::Copy.pass();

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
