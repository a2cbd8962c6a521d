// Lays a tile's layers over each other, far to near. Fixed-function blending then lays the result over the target.
#version 460
#include "common/texel_loads.glsl"

layout(binding = BINDING_LAYERS) readonly restrict buffer Layers { uvec2 layers[]; };
PAIR_LOADER(layer_pixel, layers, BINDING_LAYERS)
layout(location = 0) flat in uvec4 in_layers;
layout(location = 0) out vec4 out_color;

vec4 load_pixel(uint layer) {
    uvec2 within_tile = uvec2(gl_FragCoord.xy) % TILE_SIDE;
    uvec2 words = layer_pixel((layer * TILE_SIDE + within_tile.y) * TILE_SIDE + within_tile.x);
    return vec4(unpackHalf2x16(words.x), unpackHalf2x16(words.y));
}

void main() {
    vec4 color = load_pixel(in_layers.x);
    for (uint i = 0; i < in_layers.w; i++) {
        vec4 nearer = load_pixel(in_layers.y + i * in_layers.z);
        color = nearer + (1 - nearer.a) * color;
    }
    out_color = min(color, MOST_HALF);
}
