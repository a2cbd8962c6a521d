// The tiled path, last step: two triangles for each tile. Those of a tile with no sprites have no area.
#version 460
#include "common/tile_corner.glsl"
#include "draw/tiled_layers.glsl"

// The tile's first layer, its next layer, the step from there to each further one, and how many follow the first.
layout(location = 0) flat out uvec4 out_layers;

void main() {
    uint tile = gl_VertexIndex / 6;
    uvec2 origin = first_pixel_of(tile, 0), range = pairs_of_tile(origin);
    uint next_cut = range.x / SEGMENT + 1, last_cut = (max(range.y, range.x + 1) - 1) / SEGMENT;
    out_layers = uvec4(tile, layer_at_cut(next_cut, origin), 1u << 2 * plan.level, last_cut + 1 - next_cut);
    gl_Position = tile_corner(origin, range.x < range.y ? TILE_SIDE : 0);
}
