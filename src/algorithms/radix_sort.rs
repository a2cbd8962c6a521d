//! A stable radix sort of (key, value) pairs, each of two 32-bit words.
//!
//! It takes one round for each byte of the key, back and forth between two buffers.

use std::sync::Arc;

use super::{
    dispatch::dispatch_in,
    scan::{self, Scan, ScanBuffers, ScanInput},
};
use crate::{
    error::Result,
    interface::{Binding, SORT_DIGITS, SORT_TILE, SortDispatch, SortPush},
    shaders::Shader,
    vulkan::{Buffer, Call, Contents, FrameGraph, KernelShape, Label, Pass},
};

const DIGIT_BITS: u32 = SORT_DIGITS.ilog2();

/// How much of the key is sorted by. Both take an even number of rounds, so the result is in the first buffer.
#[derive(Debug, Clone, Copy)]
pub enum KeyBits {
    Low16 = 16,
    All32 = 32,
}

/// The working memory of a sort.
pub struct SortBuffers {
    /// Holds the pairs after the first and third rounds.
    spare_pairs: Arc<Buffer>,
    digit_counts: ScanBuffers,
}

impl SortBuffers {
    /// For up to `pairs`, in a buffer that is side A of `label`. `new_buffer` makes a buffer.
    pub fn new(
        label: Label,
        pairs: u32,
        mut new_buffer: impl FnMut(Label, u64, Contents) -> Result<Arc<Buffer>>,
    ) -> Result<Self> {
        let (name, counts) = (label.name.clone(), SORT_DIGITS * pairs.div_ceil(SORT_TILE));
        Ok(Self {
            spare_pairs: new_buffer(label.on_side('B'), 8 * u64::from(pairs), Contents::Undefined)?,
            digit_counts: ScanBuffers::new(&format!("{name}-digits"), counts, |name, size, contents| {
                new_buffer(name.into(), size, contents)
            })?,
        })
    }
}

/// One list to sort by ascending key.
pub struct Sort<'a> {
    /// Holds the result too.
    pub pairs: &'a Arc<Buffer>,
    /// Starts with `SortArguments`. A shader gets those from `radix_sort_arguments.glsl`.
    pub arguments: &'a Arc<Buffer>,
    pub buffers: &'a SortBuffers,
}

impl Sort<'_> {
    /// The buffers that a round reads and writes.
    fn source_and_target(&self, round: u32) -> (&Arc<Buffer>, &Arc<Buffer>) {
        let spare = &self.buffers.spare_pairs;
        if round.is_multiple_of(2) { (self.pairs, spare) } else { (spare, self.pairs) }
    }
}

/// Runs the sorts side by side. The nodes are named after `name`.
pub fn add_nodes(graph: &mut FrameGraph, pass: Pass, name: &str, shape: KernelShape, bits: KeyBits, sorts: &[Sort]) {
    let (count, scatter, tiles) = match shape {
        KernelShape::Wide => (Shader::RadixSortCountComp, Shader::RadixSortScatterComp, SortDispatch::Tiles),
        KernelShape::Serial => {
            (Shader::RadixSortCountSerialComp, Shader::RadixSortScatterSerialComp, SortDispatch::SerialTiles)
        }
    };
    for round in 0..bits as u32 / DIGIT_BITS {
        let push = SortPush { shift: DIGIT_BITS * round, ..SortPush::default() };

        let counts = sorts.iter().map(|sort| {
            let (source, _) = sort.source_and_target(round);
            Call::new([count])
                .reads(Binding::SortArguments, sort.arguments)
                .reads(Binding::PairsIn, source)
                .writes(Binding::ScanInput, &sort.buffers.digit_counts.input)
                .push_constants(push)
                .dispatch_indirect(dispatch_in(sort.arguments, tiles))
        });
        graph.add_node(pass, &format!("count-{name}-{round}"), counts);

        let scans: Vec<_> = sorts
            .iter()
            .map(|sort| Scan::indirect(&sort.buffers.digit_counts, sort.arguments, SortDispatch::Scan))
            .collect();
        scan::add_nodes(graph, pass, &format!("{name}-{round}"), ScanInput::Counts, &scans);

        let scatters = sorts.iter().map(|sort| {
            let (source, target) = sort.source_and_target(round);
            Call::new([scatter])
                .reads(Binding::SortArguments, sort.arguments)
                .reads(Binding::PairsIn, source)
                .reads(Binding::ScanOutput, &sort.buffers.digit_counts.output)
                .writes(Binding::PairsOut, target)
                .push_constants(push)
                .dispatch_indirect(dispatch_in(sort.arguments, tiles))
        });
        graph.add_node(pass, &format!("scatter-{name}-{round}"), scatters);
    }
}
