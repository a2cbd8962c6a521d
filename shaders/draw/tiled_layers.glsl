// Which sprites each layer holds.
//
// A bin's pairs run from far to near. They are cut into segments at each multiple of SEGMENT, and a layer is one tile
// of one segment, blended. Layer N is the first segment of tile N. After those, each cut has a layer for every tile of
// the bin that it falls in.
//
// For example, with 100 tiles and one tile to a bin, let tile 7 have pairs 10,000 to 39,999. Cuts 1 and 2 fall among
// them, at 16,384 and 32,768. So its layers, from far to near, are 7, 100 and 101.
#ifndef TILED_LAYERS_GLSL
#define TILED_LAYERS_GLSL
#include "draw/tiled_bins.glsl"

layout(binding = BINDING_TILE_PLAN) readonly restrict buffer Plan { TilePlan plan; };
layout(binding = BINDING_BIN_STARTS) readonly restrict buffer BinStarts { uint bin_starts[]; };

uint tile_count() { return grid_size(0).x * grid_size(0).y; }

// The first of the pairs for the tile that starts at `origin`, and the one after the last.
uvec2 pairs_of_tile(uvec2 origin) {
    uint bin = bin_at(origin, plan.level);
    return uvec2(bin_starts[bin], bin_starts[bin + 1]);
}

// The layer of that tile for the segment that starts at pair `cut` * SEGMENT.
uint layer_at_cut(uint cut, uvec2 origin) {
    uint level = plan.level;
    uvec2 within_bin = origin / TILE_SIDE & ((1u << level) - 1);
    return tile_count() + ((cut - 1) << 2 * level) + (within_bin.y << level) + within_bin.x;
}

#endif
