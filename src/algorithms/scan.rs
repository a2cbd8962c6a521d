//! Prefix sums. They give each item of a list a place that does not depend on the order in which invocations run.
//!
//! `shaders/algorithms/scan_output.glsl` describes the output, and reads it.

use std::sync::Arc;

use super::dispatch::{dispatch_for, dispatch_in};
use crate::{
    error::Result,
    interface::{Binding, SCAN_BLOCK, ScanPush},
    shaders::Shader,
    vulkan::{Bound, Buffer, Call, Contents, FrameGraph, Label, Pass},
};

/// The input and output of a prefix sum.
#[derive(Clone)]
pub struct ScanBuffers {
    /// Starts as zeros.
    pub input: Arc<Buffer>,
    pub output: Arc<Buffer>,
}

impl ScanBuffers {
    /// For an input of `words`. `new_buffer` makes a buffer from a label, a size and contents.
    pub fn new(
        label: Label,
        words: u32,
        mut new_buffer: impl FnMut(Label, u64, Contents) -> Result<Arc<Buffer>>,
    ) -> Result<Self> {
        let blocks = u64::from(words.max(1).div_ceil(SCAN_BLOCK));
        let entries = 1 + blocks * u64::from(SCAN_BLOCK + 1);
        Ok(Self {
            input: new_buffer(label.clone(), 4 * u64::from(words), Contents::Zeros)?,
            output: new_buffer(label.followed_by("-scan"), 8 * entries, Contents::Undefined)?,
        })
    }
}

/// What the words of the input are.
#[derive(Debug, Clone, Copy)]
pub enum ScanInput {
    /// A mask, whose set bits are counted. The scan clears it for its next use.
    Bits,
    Counts,
}

/// One prefix sum.
pub struct Scan<'a> {
    buffers: &'a ScanBuffers,
    /// An array of `DispatchArguments`, and the index of the one that has the number of words.
    dispatches: Bound,
    index: u32,
    /// That entry alone.
    arguments: Bound,
}

impl<'a> Scan<'a> {
    /// Over as many words as entry `index` of `dispatches` says, which a shader has written.
    pub fn indirect(buffers: &'a ScanBuffers, dispatches: &Arc<Buffer>, index: impl Into<u32>) -> Self {
        let index = index.into();
        Self { buffers, dispatches: dispatches.into(), index, arguments: dispatch_in(dispatches, index).into() }
    }

    /// Over the whole input.
    pub fn whole(graph: &mut FrameGraph, buffers: &'a ScanBuffers) -> Self {
        Self::first(graph, buffers, (buffers.input.size / 4) as u32)
    }

    /// Over the first so many `words`.
    pub fn first(graph: &mut FrameGraph, buffers: &'a ScanBuffers, words: u32) -> Self {
        let arguments = graph.upload(&dispatch_for(words, SCAN_BLOCK));
        Self { buffers, dispatches: arguments.clone(), index: 0, arguments }
    }
}

/// Runs the scans side by side, in two nodes: the sums within each block, then the sums of the blocks.
pub fn add_nodes(graph: &mut FrameGraph, pass: Pass, name: &str, input: ScanInput, scans: &[Scan]) {
    let push = |scan: &Scan| ScanPush { dispatch: scan.index, ..ScanPush::default() };
    let blocks = scans.iter().map(|scan| {
        let call = match input {
            ScanInput::Bits => {
                Call::new([Shader::ScanBitsComp]).reads_and_writes(Binding::ScanInput, &scan.buffers.input)
            }
            ScanInput::Counts => Call::new([Shader::ScanCountsComp]).reads(Binding::ScanInput, &scan.buffers.input),
        };
        call.reads(Binding::Dispatches, &scan.dispatches)
            .writes(Binding::ScanOutput, &scan.buffers.output)
            .push_constants(push(scan))
            .dispatch_indirect(&scan.arguments)
    });
    graph.add_node(pass, &format!("scan-{name}"), blocks);

    let totals = scans.iter().map(|scan| {
        Call::new([Shader::ScanTotalsComp])
            .reads(Binding::Dispatches, &scan.dispatches)
            .reads_and_writes(Binding::ScanOutput, &scan.buffers.output)
            .push_constants(push(scan))
            .dispatch_items(1)
    });
    graph.add_node(pass, &format!("total-{name}"), totals);
}
