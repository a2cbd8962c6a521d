// The blend for software drivers: each invocation keeps a whole block of pixels in its variables. Those drivers load
// lane by lane, so one load of a sprite must serve many pixels.
#version 460
#define COPY_UNIFORMS
#include "draw/tiled_blend.glsl"

layout(local_size_x = BLEND_LANES) in;

const uint BLOCK_PIXELS = BLOCK_SIDE * BLOCK_SIDE;

uvec2 offset_of(uint pixel) { return uvec2(pixel % BLOCK_SIDE, pixel / BLOCK_SIDE); }

void main() {
    uint blocks_across = TILE_SIDE / BLOCK_SIDE, blocks = blocks_across * blocks_across;
    uint item = workgroup_index() * BLEND_LANES + gl_LocalInvocationIndex, layer = item / blocks;
    Segment segment = segment_of(layer);
    uvec2 within_tile = uvec2(item % blocks_across, item % blocks / blocks_across) * BLOCK_SIDE;
    uvec2 origin = segment.origin + within_tile;
    uint cells = cells_of_square(origin, BLOCK_SIDE);
    if (segment.first == segment.end) return;

    Pixel pixels[BLOCK_PIXELS];
    [[unroll]] for (uint i = 0; i < BLOCK_PIXELS; i++) pixels[i] = new_pixel(origin + offset_of(i));

    for (uint end = segment.end; end > segment.first;) {
        // Finding the hits among 32 pairs first keeps the lanes from idling through each other's misses.
        uint batch = min(32, end - segment.first), hits = 0;
        for (uint i = 0; i < batch; i++) hits |= uint(touches(pair_at(end - 1 - i).x, cells)) << i;

        for (; hits != 0; hits &= hits - 1) {
            uint slot = pair_at(end - 1 - findLSB(hits)).y;
            Sprite sprite = load_sprite(slot);
            Footprint footprint = footprint_of(sprite);
            SpriteShading shading = shading_of(sprite, material_of(sprite), load_light(slot));
            [[unroll]] for (uint i = 0; i < BLOCK_PIXELS; i++) {
                blend_under(pixels[i], vec2(origin + offset_of(i)), footprint, shading);
            }
        }
        end -= batch;

        if (BLEND == BLEND_ALPHA) {
            float clearest = 0;
            [[unroll]] for (uint i = 0; i < BLOCK_PIXELS; i++) clearest = max(clearest, pixels[i].transmittance);
            if (clearest < OPAQUE) end = segment.first;
        }
    }
    [[unroll]] for (uint i = 0; i < BLOCK_PIXELS; i++) store_pixel(layer, within_tile + offset_of(i), pixels[i]);
}
