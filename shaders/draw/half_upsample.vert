// Two triangles for each tile of the full picture. They have an area only if the tile takes this draw's filter.
#version 460
#include "common/tile_corner.glsl"
#include "draw/tiled_bins.glsl"

layout(binding = BINDING_TILE_FILTERS) readonly restrict buffer TileFilters { uint filters[]; };

// The Z and W of unprojecting the pixel at depth 0, and what a depth of 1 adds to them.
layout(location = 0) out vec4 out_unprojection;
// A pixel is x + y * distance metres wide. In perspective x is 0, and in an orthographic view y is.
layout(location = 1) flat out vec2 out_pixel_width;

void main() {
    uint tile = gl_VertexIndex / 6;
    gl_Position = tile_corner(first_pixel_of(tile, 0), filters[tile] == UPSAMPLE_FILTER ? TILE_SIDE : 0);
    out_unprojection = vec4((scene.camera.unprojection * gl_Position).zw, scene.camera.unprojection[2].zw);
    mat4 projection = scene.camera.projection;
    out_pixel_width = vec2(projection[3].w, -projection[2].w) / abs(scene.camera.pixels_per_metre.y);
}
