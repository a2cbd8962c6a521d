// What the two shapes of the blend kernel share.
//
// A pixel is blended from near to far. It holds the light that it has gathered, and its transmittance: the share of
// what lies behind that still shows.
#ifndef TILED_BLEND_GLSL
#define TILED_BLEND_GLSL
#include "common/depth.glsl"
#include "common/dispatch.glsl"
#include "draw/sprites.glsl"
#include "draw/tiled_footprint.glsl"
#include "draw/tiled_layers.glsl"

layout(binding = BINDING_PAIRS_IN) readonly restrict buffer PairsIn { uvec2 pairs[]; };  // key, slot
PAIR_LOADER(pair_at, pairs, BINDING_PAIRS_IN)
// Four half floats a pixel, premultiplied.
layout(binding = BINDING_LAYERS) writeonly restrict buffer Layers { uvec2 layers[][TILE_SIDE][TILE_SIDE]; };

// A pixel with less transmittance than this counts as opaque.
const float OPAQUE = 1.0 / 16384;

struct Segment {
    uvec2 origin;  // the first pixel of the tile
    uint first;
    uint end;
};

// It is empty for a layer that the composite will not read.
Segment segment_of(uint layer) {
    if (layer >= plan.blend.count) return Segment(uvec2(0), 0, 0);
    if (layer < tile_count()) {
        uvec2 origin = first_pixel_of(layer, 0), range = pairs_of_tile(origin);
        return Segment(origin, range.x, min(range.y, (range.x / SEGMENT + 1) * SEGMENT));
    }
    uint level = plan.level, spare = layer - tile_count();
    uint first = ((spare >> 2 * level) + 1) * SEGMENT, bin = bin_of_key(pair_at(first).x);
    uvec2 within_bin = uvec2(spare, spare >> level) & ((1u << level) - 1);
    uvec2 origin = first_pixel_of(bin, level) + within_bin * TILE_SIDE;
    // A cut at the very start of a bin leaves its first segment whole.
    bool is_needed = first > bin_starts[bin] && all(lessThan(origin, uvec2(scene.camera.size)));
    return Segment(origin, first, is_needed ? min(bin_starts[bin + 1], first + SEGMENT) : first);
}

// The cells of its bin that a square of pixels lies in.
uint cells_of_square(uvec2 origin, uint side) {
    uint level = plan.level;
    return cells_touched(Box(origin, origin + side - 1), origin >> bin_shift(level) << bin_shift(level), level);
}

struct Pixel {
    vec3 light;
    float transmittance;
    // Of the scene behind it.
    float scene_depth;
    float scene_z;
};

Pixel new_pixel(uvec2 place) {
    // A pixel beyond the edge of the picture starts opaque, so that it keeps no block going.
    Pixel pixel = Pixel(vec3(0), float(all(lessThan(place, uvec2(scene.camera.size)))), 0, 0);
    if (HAS_DEPTH) {
        float depth = depth_at(ivec2(place));
        pixel.scene_depth = depth * scene.camera.nearer;
        pixel.scene_z = unproject(vec2(place) + 0.5, depth).z;
    }
    return pixel;
}

// Adds a sprite behind all that the pixel has so far.
void blend_under(inout Pixel pixel, vec2 place, Footprint footprint, SpriteShading shading) {
    Fragment fragment = fragment_at(footprint, place);
    bool shows = fragment.is_covered;
    if (HAS_DEPTH) shows = all(bvec2(shows, fragment.depth * scene.camera.nearer >= pixel.scene_depth));
    float alpha = mix(0, shading.color.a, shows);
    if (SOFT) alpha *= soft_fade(pixel.scene_z, fragment.view_z, shading.style.w);
    if (BLEND == BLEND_ALPHA) alpha *= pixel.transmittance;

    vec4 shaded = shade(shading, fragment.at);
    pixel.light += shaded.rgb * alpha;
    if (BLEND == BLEND_ALPHA) pixel.transmittance -= shaded.a * alpha;
}

void store_pixel(uint layer, uvec2 within_tile, Pixel pixel) {
    vec4 color = vec4(min(pixel.light, MOST_HALF), 1 - pixel.transmittance);
    layers[layer][within_tile.y][within_tile.x] = uvec2(packHalf2x16(color.rg), packHalf2x16(color.ba));
}

#endif
