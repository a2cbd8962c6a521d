// The tiled path's grids. A tile is the unit of blending, and a bin is a square of tiles that share a list of sprites.
#ifndef TILED_BINS_GLSL
#define TILED_BINS_GLSL
#include "common/camera.glsl"

// The sprites that one workgroup measures and lists.
const uint CHUNK = SPRITE_RUN * WORKGROUP_SIZE;

// A box of pixels, with both ends included.
struct Box {
    uvec2 first;
    uvec2 last;
};

const Box EMPTY_BOX = Box(uvec2(1), uvec2(0));

uvec2 pack_box(Box box) { return box.first | box.last << 16; }
Box unpack_box(uvec2 words) { return Box(words & 0xffffu, words >> 16); }

// Shifting a pixel right by this gives its bin.
uint bin_shift(uint level) { return findMSB(TILE_SIDE) + level; }

// The bins across and down the picture. At level 0 they are the tiles.
uvec2 grid_size(uint level) { return ((uvec2(scene.camera.size) - 1) >> bin_shift(level)) + 1; }

uint bin_at(uvec2 pixel, uint level) {
    uvec2 bin = pixel >> bin_shift(level);
    return bin.y * grid_size(level).x + bin.x;
}

uvec2 first_pixel_of(uint bin, uint level) {
    return uvec2(bin % grid_size(level).x, bin / grid_size(level).x) << bin_shift(level);
}

uint bins_touched(Box box, uint level) {
    uvec2 bins = (box.last >> bin_shift(level)) - (box.first >> bin_shift(level)) + 1;
    return box.first.x <= box.last.x ? bins.x * bins.y : 0;
}

// A pair's key has its bin in the low 16 bits. The bin is divided into 8 columns and 8 rows, and the next two bytes say
// which of those the sprite touches. So a block of pixels can pass over a sprite without loading it.
uint bin_of_key(uint key) { return key & 0xffffu; }

// Those two bytes, for the part of `box` that lies in the bin which starts at `origin`.
uint cells_touched(Box box, uvec2 origin, uint level) {
    uint cell_shift = bin_shift(level) - 3;
    uvec2 first = (max(box.first, origin) - origin) >> cell_shift;
    uvec2 last = min((box.last - origin) >> cell_shift, 7);
    uvec2 bits = (uvec2(2) << last) - (uvec2(1) << first);
    return bits.x << 16 | bits.y << 24;
}

bool touches(uint key, uint cells) {
    uint common_cells = key & cells;
    return min(common_cells & 0x00ff0000u, common_cells & 0xff000000u) != 0;
}

#endif
