// Follows one ray of the sun through the cells. At each face between two slices it writes the transmittance: the share
// of the light that is left, which by the Beer-Lambert law is exp(-the optical depth so far).
#version 460
#include "common/dispatch.glsl"
#include "common/texel_loads.glsl"
#include "shadows/fixed_point.glsl"
#include "shadows/shadow_map.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_DENSITY) readonly restrict buffer Density { uint density[]; };
WORD_LOADER(density_at, density, BINDING_DENSITY)
// Four half floats a texel, by layer, row and column.
layout(binding = BINDING_TRANSMITTANCE_OUT) writeonly restrict buffer TransmittanceOut { uvec2 texels[]; };

const uint COLUMNS = SHADOW_CELLS * SHADOW_CELLS;

// Where 4 x 4 rays across the column meet the scenery, counted in slices.
mat4 scenery_hits(uint column) {
    ivec2 corner = ivec2(column % max(SHADOW_CELLS, 1), column / max(SHADOW_CELLS, 1)) * int(SHADOW_MAP_DETAIL);
    const int SPACING = int(SHADOW_MAP_DETAIL) / 4;
    mat4 hits;
    [[unroll]] for (int y = 0; y < 4; y++) {
        vec4 depths;
        [[unroll]] for (int x = 0; x < 4; x++) {
            depths[x] = texelFetch(shadow_map, corner + SPACING * ivec2(x, y) + SPACING / 2, 0).r;
        }
        hits[y] = z_of_depth(depths) * SHADOW_SLICES;
    }
    return hits;
}

// The share of those rays that reach a face. Each goes on for one more slice, so that the air just in front of a
// surface is fully lit.
float share_reaching(mat4 hits, float face) {
    vec4 sum = vec4(0);
    [[unroll]] for (uint y = 0; y < 4; y++) sum += clamp(hits[y] + 2 - face, 0, 1);
    return dot(sum, vec4(1.0 / 16));
}

void store(uint layer, uint column, vec4 faces) {
    texels[layer * COLUMNS + column] = uvec2(packHalf2x16(faces.xy), packHalf2x16(faces.zw));
}

void main() {
    uint column = item_index();
    if (column >= COLUMNS) return;
    mat4 hits = mat4(0);
    if (HAS_SHADOW_MAP) hits = scenery_hits(column);

    vec4 optical_depth = vec4(0);
    for (uint layer = 0; layer < SHADOW_LAYERS; layer++) {
        optical_depth.x = optical_depth.w;
        [[unroll]] for (uint i = 0; i < 3; i++) {
            uint in_cell = min(density_at((3 * layer + i) * COLUMNS + column), MOST_DENSITY);
            optical_depth[i + 1] = optical_depth[i] + in_cell / DENSITY_UNIT;
        }
        vec4 left = exp(-min(optical_depth, 80));
        store(layer, column, left);
        [[unroll]] for (uint i = 0; i < (HAS_SHADOW_MAP ? 4 : 0); i++) left[i] *= share_reaching(hits, 3 * layer + i);
        store(SHADOW_LAYERS + layer, column, left);
    }
}
