//! The tiled path: a compute shader blends each tile of the picture from near to far, and stops once it is opaque.
//!
//! | Word | Meaning |
//! |---|---|
//! | Tile | 16 x 16 pixels. |
//! | Bin | A square of tiles that share one list of sprites. The GPU chooses its size in each frame. |
//! | Pair | A bin, and a sprite that touches it. A stable sort by bin turns the pairs into the bins' lists. |
//! | Segment | A piece of a bin's list. Most lists are one piece, and a crowded one is blended in several at once. |
//! | Layer | The blended pixels of one tile, from one segment. |
//!
//! The memory is fixed in advance. Larger sprites get larger bins, so that their pairs still fit. If they fit at no
//! size of bin, the GPU leaves the whole group to a raster path in that frame. So no sprite is ever dropped.

use std::sync::Arc;

use glam::UVec2;

use super::raster::PASS;
use crate::{
    algorithms::radix_sort::{self, KeyBytes, Sort, SortBuffers},
    error::Result,
    interface::{
        BIN_LEVELS, BLEND_LANES, Binding, Constant, DispatchArguments, SEGMENT, SPARE_LAYERS, SPRITE_RUN, TILE_SIDE,
        TilePlan, TilePlanPush, WORKGROUP_SIZE,
    },
    settings::DrawPath,
    shaders::Shader,
    view::{FixedDraw, GroupContext, ListCommand, ListDraw, RenderTargets, SpritePath, TargetCache},
    vulkan::{Account, Buffer, BufferSlice, Call, DeviceInfo, FrameGraph, KernelShape, Label, RasterState},
    world::{DrawOrder, GroupMember},
};

/// A sprite that is no larger than a bin touches at most four.
const PAIRS_PER_SPRITE: u32 = 4;
/// Even a small group gets room for this many pairs, so that its large sprites can have small bins.
const LEAST_PAIR_ROOM: u32 = 1 << 18;
/// More pairs than this would make more segments than there are layers for.
const MOST_PAIR_ROOM: u32 = SPARE_LAYERS * SEGMENT;
/// The pairs, which the sort holds twice, may take an eighth of the device's memory, or else 256 MiB.
const HEAP_SHARE: u64 = 8;
const LEAST_PAIR_BYTES: u64 = 256 << 20;
/// One invocation may write a pair for every bin, for each of `SPRITE_RUN` sprites. With more bins than this, lavapipe
/// would end its loop early. It is the number of tiles in 1920 x 1080.
const MOST_BINS: u32 = 8160;
const _: () = assert!(SPRITE_RUN * (MOST_BINS + 4) < 65_535);

pub struct Tiled {
    /// The path for a frame in which the sprites do not fit.
    pub overflow: Box<dyn SpritePath>,
    pub shape: KernelShape,
    /// The most sprites in any group that takes this path. All of them use the same buffers, one after another.
    pub most_sprites: u32,
    /// From [`pair_room`].
    pub most_pairs: u32,
    /// The size of the full picture.
    pub size: UVec2,
}

fn bin_count(size: UVec2, level: u32) -> u32 {
    size.map(|side| side.div_ceil(TILE_SIDE << level)).element_product()
}

pub fn tile_count(size: UVec2) -> u32 {
    bin_count(size, 0)
}

/// The size of the buffer of layers, at four half floats a pixel.
pub fn layer_bytes(size: UVec2) -> u64 {
    8 * u64::from(TILE_SIDE * TILE_SIDE) * u64::from(tile_count(size) + SPARE_LAYERS)
}

/// The pairs that there is room for, in a group of so many `sprites`.
pub fn pair_room(device: &DeviceInfo, sprites: u32) -> u32 {
    let bytes = ((device.heap_bytes / HEAP_SHARE).max(LEAST_PAIR_BYTES) / 2).min(device.max_binding_bytes);
    let most = (bytes / 8).min(MOST_PAIR_ROOM.into()) as u32;
    sprites.saturating_mul(PAIRS_PER_SPRITE).clamp(LEAST_PAIR_ROOM, most)
}

/// About all the memory that the path takes, for a group of so many `sprites`.
pub fn tiling_bytes(device: &DeviceInfo, sprites: u32, size: UVec2) -> u64 {
    17 * u64::from(pair_room(device, sprites)) + 8 * u64::from(sprites) + layer_bytes(size)
}

struct TileBuffers {
    bounds: Arc<Buffer>,
    chunk_pairs: Arc<Buffer>,
    plan: Arc<Buffer>,
    pairs: Arc<Buffer>,
    sort: SortBuffers,
    bin_starts: Arc<Buffer>,
    layers: Arc<Buffer>,
}

impl Tiled {
    fn buffers(&self, cache: &mut TargetCache) -> Result<TileBuffers> {
        let chunks = self.most_sprites.div_ceil(SPRITE_RUN * WORKGROUP_SIZE);
        let sort = SortBuffers::new("tiles.pairs".into(), self.most_pairs, |label, size| cache.buffer(label, size))?;
        Ok(TileBuffers {
            bounds: cache.buffer("tiles.bounds", 8 * u64::from(self.most_sprites))?,
            chunk_pairs: cache.buffer("tiles.chunks", 4 * u64::from(BIN_LEVELS * chunks))?,
            plan: cache.buffer("tiles.plan", size_of::<TilePlan>() as u64)?,
            pairs: cache.buffer(Label::from("tiles.pairs").on_side('A'), 8 * u64::from(self.most_pairs))?,
            sort,
            bin_starts: cache.buffer("tiles.bin-starts", 4 * u64::from(tile_count(self.size).min(MOST_BINS) + 1))?,
            layers: cache.buffer("tiles.layers", layer_bytes(self.size))?,
        })
    }

    /// The pixels along a side of what one invocation blends. A texture costs far more than loading its sprite does,
    /// so there a smaller block wins by wasting fewer pixels. A choice of shapes is a branch in every pixel, and
    /// SwiftShader runs out of memory compiling 64 of those.
    fn block_side(&self, group: &GroupContext) -> u32 {
        let shape_of = |member: &GroupMember| member.material.shape;
        let members = &group.group.members;
        let has_one_shape = members.iter().all(|member| shape_of(member) == shape_of(&members[0]));
        match self.shape {
            KernelShape::Wide => 1,
            KernelShape::Serial if !group.group.textures.sprite_arrays.is_empty() || !has_one_shape => 4,
            KernelShape::Serial => 8,
        }
    }

    /// From the draw list to a sorted list of pairs for each bin.
    fn add_binning(&self, graph: &mut FrameGraph, group: &GroupContext, buffers: &TileBuffers) {
        let (name, counters) = (&group.group.name, &group.buffers.counters);
        let runs = group.group.capacity.div_ceil(SPRITE_RUN);

        let measure = Call::new([Shader::TiledMeasureComp])
            .constants(&group.constants)
            .reads(Binding::Scene, &group.scene)
            .reads(Binding::Materials, &group.materials)
            .reads(Binding::DrawCounters, counters)
            .reads(Binding::DrawList, &group.buffers.draw_list)
            .reads(Binding::Sprites, &group.buffers.sprites)
            .writes(Binding::Bounds, &buffers.bounds)
            .writes(Binding::ChunkPairs, &buffers.chunk_pairs);
        graph.add_node(PASS, &format!("measure-{name}"), [measure.dispatch_items(runs)]);

        let finest_level = (0..BIN_LEVELS).take_while(|&level| bin_count(group.size, level) > MOST_BINS).count() as u32;
        let push = TilePlanPush {
            tiles: tile_count(group.size),
            most_pairs: self.most_pairs,
            finest_level,
            layers_per_workgroup: match self.shape {
                KernelShape::Wide => 1,
                KernelShape::Serial => BLEND_LANES / (TILE_SIDE / self.block_side(group)).pow(2),
            },
        };
        let plan = Call::new([Shader::TiledPlanComp])
            .reads_and_writes(Binding::DrawCounters, counters)
            .reads_and_writes(Binding::ChunkPairs, &buffers.chunk_pairs)
            .writes(Binding::TilePlan, &buffers.plan)
            .push_constants(push);
        graph.add_node(PASS, &format!("plan-{name}"), [plan.dispatch_items(1)]);

        let key_bytes = KeyBytes::up_to(bin_count(group.size, finest_level) - 1);
        let sort = Sort { pairs: &buffers.pairs, arguments: &buffers.plan, buffers: &buffers.sort, key_bytes };
        let pairs = Call::new([Shader::TiledPairsComp])
            .reads(Binding::Scene, &group.scene)
            .reads(Binding::TilePlan, &buffers.plan)
            .reads(Binding::DrawCounters, counters)
            .reads(Binding::DrawList, &group.buffers.draw_list)
            .reads(Binding::Bounds, &buffers.bounds)
            .reads(Binding::ChunkPairs, &buffers.chunk_pairs)
            .writes(Binding::PairsOut, sort.input());
        graph.add_node(PASS, &format!("pair-{name}"), [pairs.dispatch_items(runs)]);

        radix_sort::add_nodes(graph, PASS, &format!("bins-{name}"), self.shape, &[sort]);

        let starts = Call::new([Shader::TiledStartsComp])
            .reads(Binding::TilePlan, &buffers.plan)
            .reads(Binding::PairsIn, &buffers.pairs)
            .writes(Binding::BinStarts, &buffers.bin_starts);
        let bins = (buffers.bin_starts.size / 4) as u32;
        graph.add_node(PASS, &format!("find-bins-{name}"), [starts.dispatch_items(bins)]);
    }
}

impl SpritePath for Tiled {
    fn name(&self) -> DrawPath {
        DrawPath::Tiled
    }

    fn command(&self, group: &GroupContext) -> ListCommand {
        self.overflow.command(group)
    }

    fn draw(&self, group: &GroupContext) -> Vec<ListDraw> {
        self.overflow.draw(group)
    }

    fn has_own_nodes(&self) -> bool {
        true
    }

    fn add_own_nodes(
        &self,
        graph: &mut FrameGraph,
        group: &GroupContext,
        targets: &RenderTargets,
        cache: &mut TargetCache,
    ) -> Result<Option<FixedDraw>> {
        let buffers = self.buffers(cache)?;
        // The buffers are shared by all groups, so they do not tell whose work this is.
        let account = Account::from(group.group.name.as_str());
        graph.charging_to(&account, |graph| self.add_binning(graph, group, &buffers));

        let depth = targets.sampled_depth().filter(|_| group.group.order != DrawOrder::OnTop);
        let shader = match self.shape {
            KernelShape::Wide => Shader::TiledBlendComp,
            KernelShape::Serial => Shader::TiledBlendSerialComp,
        };
        let arguments = (std::mem::offset_of!(TilePlan, blend) as u64, size_of::<DispatchArguments>() as u64);
        let blend = (group.group.textures.sampled_by(Call::new([shader])))
            .constants(&group.constants)
            .constant(Constant::HasDepth, depth.is_some())
            .constant(Constant::BlockSide, self.block_side(group))
            .reads(Binding::Scene, &group.scene)
            .reads(Binding::Materials, &group.materials)
            .reads(Binding::TilePlan, &buffers.plan)
            .reads(Binding::BinStarts, &buffers.bin_starts)
            .reads(Binding::PairsIn, &buffers.pairs)
            .reads(Binding::Sprites, &group.buffers.sprites)
            .reads(Binding::SpriteLights, group.buffers.sprite_lights.as_ref())
            .reads(Binding::Depth, depth)
            .writes(Binding::Layers, &buffers.layers)
            .dispatch_indirect(BufferSlice::new(&buffers.plan, arguments.0, arguments.1));
        graph.add_node(PASS, &format!("blend-{}", group.group.name), [blend]);

        let composite = Call::new([Shader::TiledCompositeVert, Shader::TiledCompositeFrag])
            .charged_to(account)
            .reads(Binding::Scene, &group.scene)
            .reads(Binding::TilePlan, &buffers.plan)
            .reads(Binding::BinStarts, &buffers.bin_starts)
            .reads(Binding::Layers, &buffers.layers);
        Ok(Some(FixedDraw::new(composite, RasterState::BLENDED, 6 * tile_count(group.size))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sixteen_million_sprites_get_four_pairs_each_where_the_device_has_the_memory() {
        let real = crate::Gpu::devices().unwrap().remove(0);
        let room = |heap_gib: u64, binding_mib: u64| {
            let device =
                DeviceInfo { heap_bytes: heap_gib << 30, max_binding_bytes: binding_mib << 20, ..real.clone() };
            pair_room(&device, 16 << 20) >> 20
        };
        assert_eq!([room(80, 4095), room(8, 4095), room(4, 4095), room(1, 4095), room(80, 128)], [64, 64, 32, 16, 16]);
    }
}
