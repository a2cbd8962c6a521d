//! Sorts a short list in one dispatch.
//!
//! The radix sort takes twelve, each of which waits for the one before. On a GPU those waits are nearly all that a
//! short list costs.

use std::sync::Arc;

use crate::{
    interface::Binding,
    shaders::Shader,
    vulkan::{Buffer, Call, Command, KernelShape},
};

/// Sorts at most `SHORT_SORT` pairs by key. Their values must ascend, and the result is then the radix sort's.
/// `arguments` starts with `SortArguments`.
pub fn dispatch(shape: KernelShape, pairs: &Arc<Buffer>, arguments: &Arc<Buffer>) -> Command {
    let shader = match shape {
        KernelShape::Wide => Shader::ShortSortComp,
        KernelShape::Serial => Shader::ShortSortSerialComp,
    };
    Call::new([shader])
        .reads(Binding::SortArguments, arguments)
        .reads_and_writes(Binding::PairsOut, pairs)
        .dispatch_items(1)
}
