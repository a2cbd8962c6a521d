// Decides how each tile of the full picture is upsampled. Most need no upsampling, or no regard for depth.
#version 460
#include "common/dispatch.glsl"
#include "draw/tiled_bins.glsl"

layout(local_size_x = 64) in;
layout(binding = BINDING_SOURCE) uniform sampler2D half_color;
layout(binding = BINDING_HALF_DEPTH) uniform sampler2D half_depth;
layout(binding = BINDING_TILE_FILTERS) writeonly restrict buffer TileFilters { uint filters[]; };

void main() {
    uint tile = workgroup_index() * gl_WorkGroupSize.x + gl_LocalInvocationIndex;
    vec2 origin = vec2(first_pixel_of(tile, 0) / 2), texel = 1.0 / textureSize(half_color, 0);

    // The filter reaches one texel past the tile. Each sample here lies between four texels, and sees them all.
    const uint SAMPLES = TILE_SIDE / 4 + 1;
    vec4 sum = vec4(0), least = vec4(1), greatest = vec4(0);
    for (uint i = 0; i < SAMPLES * SAMPLES; i++) {
        vec2 uv = (origin + 2 * vec2(i % SAMPLES, i / SAMPLES)) * texel;
        sum += textureLod(half_color, uv, 0);
        vec4 depths = HAS_DEPTH ? textureGather(half_depth, uv) : vec4(0);
        least = min(least, depths);
        greatest = max(greatest, depths);
    }
    bool has_one_depth = least == greatest.xxxx && greatest == least.xxxx;
    uint chosen = sum == vec4(0) ? UPSAMPLE_NOTHING : has_one_depth ? UPSAMPLE_BILINEAR : UPSAMPLE_BY_DEPTH;
    if (tile < filters.length()) filters[tile] = chosen;
}
