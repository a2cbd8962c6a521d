//! The data of dispatches in general, and of the prefix sum and the radix sort.

use glam::{UVec3, Vec2};

shared! {
    /// Invocations in a workgroup.
    const WORKGROUP_SIZE: u32 = 256;
    /// The workgroups along one axis that every device allows.
    const MAX_WORKGROUPS: u32 = 65_535;
    /// Added to a storage buffer's binding, this gives the binding of its texel view.
    const TEXEL_VIEWS: u32 = 128;
    /// The slots in one block of a buffer that is stored in planes. See `planes.glsl`.
    const BLOCK_SLOTS: u32 = 32;
    /// Words that one workgroup of a prefix sum covers.
    const SCAN_BLOCK: u32 = 1024;
    /// The values of one digit of a sort key. A digit has eight bits.
    const SORT_DIGITS: u32 = 256;
    /// Pairs that one workgroup of the radix sort handles, and that one invocation of its serial kernels does. The
    /// first is as many as fit in the shared memory that every device has.
    const SORT_TILE: u32 = 3072;
    const SORT_SERIAL_TILE: u32 = 2048;
    /// Invocations in a workgroup of the sort's serial kernels.
    const SORT_LANES: u32 = 16;
    /// The most pairs that one workgroup sorts alone. They fill the 16 KiB of shared memory that every device has.
    const SHORT_SORT: u32 = 2048;
    ---
    /// The indirect dispatches in [`SortArguments`].
    enum SortDispatch as "SORT" { Tiles, SerialTiles }
    ---
    /// A `VkDispatchIndirectCommand`, and the number of items that it covers.
    struct DispatchArguments { workgroups: UVec3, count: u32 }

    /// What the radix sort reads to know how much there is to sort.
    struct SortArguments { dispatches: [DispatchArguments; 2], pairs: u32, pad0: u32, pad1: Vec2 }

    /// Which of an array of [`DispatchArguments`] has the length of the prefix sum.
    struct ScanPush { dispatch: u32, pad0: u32, pad1: Vec2 }
    /// The lowest bit of the digit to sort by.
    struct SortPush { shift: u32, pad0: u32, pad1: Vec2 }
}

// Each invocation of the sort's workgroups also looks after one digit.
const _: () = assert!(SORT_DIGITS == WORKGROUP_SIZE && SORT_TILE.is_multiple_of(WORKGROUP_SIZE));
