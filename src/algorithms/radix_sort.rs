//! A stable radix sort of (key, value) pairs, each of two 32-bit words.
//!
//! It takes one round for each byte that the keys use, back and forth between two buffers.
//! `shaders/algorithms/radix_sort.glsl` describes a round.

use std::sync::Arc;

use super::dispatch::dispatch_in;
use crate::{
    error::Result,
    interface::{Binding, SORT_DIGITS, SORT_SERIAL_TILE, SORT_TILE, SortDispatch, SortPush, WORKGROUP_SIZE},
    shaders::Shader,
    vulkan::{Buffer, Call, Command, FrameGraph, KernelShape, Label, Pass},
};

const DIGIT_BITS: u32 = SORT_DIGITS.ilog2();

/// How many of the key's lowest bytes are sorted by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct KeyBytes(u32);

impl KeyBytes {
    pub const ALL: Self = Self(4);

    /// The fewest that tell apart all keys from zero to `largest`.
    pub fn up_to(largest: u32) -> Self {
        Self(largest.max(1).ilog2() / DIGIT_BITS + 1)
    }
}

/// The working memory of a sort.
pub struct SortBuffers {
    /// Holds the pairs between two rounds.
    spare_pairs: Arc<Buffer>,
    digit_counts: Arc<Buffer>,
}

impl SortBuffers {
    /// For up to `pairs`, in a buffer that is side A of `label`. `new_buffer` makes a buffer, which needs no contents.
    pub fn new(
        label: Label,
        pairs: u32,
        mut new_buffer: impl FnMut(Label, u64) -> Result<Arc<Buffer>>,
    ) -> Result<Self> {
        let tiles = pairs.div_ceil(SORT_TILE.min(SORT_SERIAL_TILE));
        let counts_label = label.followed_by("-digits");
        Ok(Self {
            spare_pairs: new_buffer(label.on_side('B'), 8 * u64::from(pairs))?,
            // Each digit has its total, and a count for each tile.
            digit_counts: new_buffer(counts_label, 4 * u64::from(SORT_DIGITS) * u64::from(1 + tiles))?,
        })
    }
}

/// One list to sort by ascending key.
pub struct Sort<'a> {
    /// Holds the result. The pairs to sort are in [`input`](Self::input).
    pub pairs: &'a Arc<Buffer>,
    /// Starts with `SortArguments`. A shader gets those from `radix_sort_arguments.glsl`.
    pub arguments: &'a Arc<Buffer>,
    pub buffers: &'a SortBuffers,
    pub key_bytes: KeyBytes,
}

impl<'a> Sort<'a> {
    /// Where the pairs must start, to end in `pairs`. With an even number of bytes, it is that same buffer.
    pub fn input(&self) -> &'a Arc<Buffer> {
        self.pairs_before(0)
    }

    fn pairs_before(&self, round: u32) -> &'a Arc<Buffer> {
        if (self.key_bytes.0 - round).is_multiple_of(2) { self.pairs } else { &self.buffers.spare_pairs }
    }

    /// Starts a call of a kernel that goes through the pairs.
    fn reading_pairs(&self, shader: Shader, round: u32) -> Call {
        Call::new([shader])
            .reads(Binding::SortArguments, self.arguments)
            .reads(Binding::PairsIn, self.pairs_before(round))
            .push_constants(SortPush { shift: DIGIT_BITS * round, ..SortPush::default() })
    }

    fn count(&self, kernels: &Kernels, round: u32) -> Command {
        self.reading_pairs(kernels.count, round)
            .writes(Binding::DigitCounts, &self.buffers.digit_counts)
            .dispatch_indirect(dispatch_in(self.arguments, kernels.tiles))
    }

    fn scan(&self, kernels: &Kernels) -> Command {
        Call::new([kernels.scan])
            .reads(Binding::SortArguments, self.arguments)
            .reads_and_writes(Binding::DigitCounts, &self.buffers.digit_counts)
            .dispatch_items(SORT_DIGITS * kernels.invocations_per_digit)
    }

    fn scatter(&self, kernels: &Kernels, round: u32) -> Command {
        self.reading_pairs(kernels.scatter, round)
            .reads(Binding::DigitCounts, &self.buffers.digit_counts)
            .writes(Binding::PairsOut, self.pairs_before(round + 1))
            .dispatch_indirect(dispatch_in(self.arguments, kernels.tiles))
    }
}

struct Kernels {
    count: Shader,
    scan: Shader,
    scatter: Shader,
    tiles: SortDispatch,
    invocations_per_digit: u32,
}

const WIDE: Kernels = Kernels {
    count: Shader::RadixSortCountComp,
    scan: Shader::RadixSortScanComp,
    scatter: Shader::RadixSortScatterComp,
    tiles: SortDispatch::Tiles,
    invocations_per_digit: WORKGROUP_SIZE,
};

const SERIAL: Kernels = Kernels {
    count: Shader::RadixSortCountSerialComp,
    scan: Shader::RadixSortScanSerialComp,
    scatter: Shader::RadixSortScatterSerialComp,
    tiles: SortDispatch::SerialTiles,
    invocations_per_digit: 1,
};

/// Runs the sorts side by side. The nodes are named after `name`.
pub fn add_nodes(graph: &mut FrameGraph, pass: Pass, name: &str, shape: KernelShape, sorts: &[Sort]) {
    let kernels = match shape {
        KernelShape::Wide => &WIDE,
        KernelShape::Serial => &SERIAL,
    };
    for round in 0..sorts.iter().map(|sort| sort.key_bytes.0).max().unwrap_or(0) {
        let sorts = || sorts.iter().filter(|sort| round < sort.key_bytes.0);
        graph.add_node(pass, &format!("count-{name}-{round}"), sorts().map(|sort| sort.count(kernels, round)));
        graph.add_node(pass, &format!("scan-{name}-{round}"), sorts().map(|sort| sort.scan(kernels)));
        graph.add_node(pass, &format!("scatter-{name}-{round}"), sorts().map(|sort| sort.scatter(kernels, round)));
    }
}
