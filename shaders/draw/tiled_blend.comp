// Blends one layer in each workgroup, with one pixel for each invocation. This is the shape for GPUs.
//
// The sprites come in batches. Each is fetched and unpacked by one invocation, and all the others read it from shared
// memory.
#version 460
#include "draw/tiled_blend.glsl"

layout(local_size_x = TILE_SIDE * TILE_SIDE) in;

const uint BATCH = 64;
shared Footprint footprints[BATCH];
shared SpriteShading shadings[BATCH];
// A bit for each sprite of the batch that touches the tile, nearest first.
shared uint hits[BATCH / 32];
shared uint is_any_pixel_open;

void main() {
    uint layer = workgroup_index(), lane = gl_LocalInvocationIndex;
    Segment segment = segment_of(layer);
    if (segment.first == segment.end) return;
    uvec2 within_tile = uvec2(lane % TILE_SIDE, lane / TILE_SIDE), place = segment.origin + within_tile;
    uint cells = cells_of_square(segment.origin, TILE_SIDE);
    Pixel pixel = new_pixel(place);

    for (uint end = segment.end; end > segment.first; end -= min(BATCH, end - segment.first)) {
        if (lane < BATCH / 32) hits[lane] = 0;
        if (lane == 0) is_any_pixel_open = 0;
        barrier();

        if (lane < min(BATCH, end - segment.first)) {
            uvec2 pair = pair_at(end - 1 - lane);
            if (touches(pair.x, cells)) {
                Sprite sprite = load_sprite(pair.y);
                footprints[lane] = footprint_of(sprite);
                shadings[lane] = shading_of(sprite, material_of(sprite), load_light(pair.y));
                atomicOr(hits[lane / 32], 1u << (lane % 32));
            }
        }
        bool is_open = pixel.transmittance >= OPAQUE;
        if (is_open) atomicOr(is_any_pixel_open, 1);
        barrier();

        // Every invocation reads the same value, so all leave together.
        if (is_any_pixel_open == 0) break;
        for (uint word = 0; word < BATCH / 32; word++) {
            for (uint bits = is_open ? hits[word] : 0; bits != 0; bits &= bits - 1) {
                uint index = 32 * word + findLSB(bits);
                blend_under(pixel, vec2(place), footprints[index], shadings[index]);
            }
        }
        barrier();
    }
    store_pixel(layer, within_tile, pixel);
}
