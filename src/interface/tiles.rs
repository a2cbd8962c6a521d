//! The data of the passes that work in tiles. `src/passes/draw/tiled.rs` explains the words.

use glam::Vec2;

use super::algorithms::{DispatchArguments, SortArguments};

shared! {
    /// The pixels along a side of a tile.
    const TILE_SIDE: u32 = 16;
    /// The sizes of bin to choose from. At level N, a bin is 2^N tiles along each side.
    const BIN_LEVELS: u32 = 6;
    /// The sprites that one invocation measures and lists.
    const SPRITE_RUN: u32 = 8;
    /// The most pairs in a segment. It bounds the work of one invocation, which lavapipe ends after 65,535 rounds of
    /// loops, and keeps one crowded tile from holding up a GPU.
    const SEGMENT: u32 = 16_384;
    /// The layers that there is room for beyond the first of each tile.
    const SPARE_LAYERS: u32 = 4096;
    /// Invocations in a workgroup of the serial blend kernel.
    const BLEND_LANES: u32 = 64;
    ---
    /// How a tile gets its part of the half-resolution picture.
    enum UpsampleFilter as "UPSAMPLE" { Nothing, Bilinear, ByDepth }
    ---
    /// What the GPU has decided for one draw group in this frame.
    struct TilePlan {
        /// First, so that the sort can bind it. `sort.pairs` is zero if the sprites did not fit.
        sort: SortArguments,
        /// Its `count` is the number of layers.
        blend: DispatchArguments,
        level: u32,
        pad0: u32,
        pad1: Vec2,
    }

    struct TilePlanPush {
        tiles: u32,
        /// The pairs that there is room for.
        most_pairs: u32,
        /// The lowest level that may be chosen.
        finest_level: u32,
        /// Of the blend kernel.
        layers_per_workgroup: u32,
    }
}
