//! The twins of `shaders/algorithms/`. A serial loop needs no prefix sum, so only the sort has one.

pub mod radix_sort;
