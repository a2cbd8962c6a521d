// A mesh or a point cloud as an emitter's shape. A point is stored as a triangle with three equal corners.
//
// Each triangle has a vector for the position of each corner. Their fourth words are the share of the mesh's area up to
// and including the triangle, the first word of its texture, and that texture's size or zero. With SHAPE_DETAILS, a
// vector for each corner follows, with its normal, its colour and its texture coordinates. The texels come last.
#ifndef MESH_SHAPE_GLSL
#define MESH_SHAPE_GLSL
#include "particle/attributes.glsl"

layout(binding = BINDING_TRIANGLES) readonly restrict buffer Triangles { uvec4 shape_vectors[]; };

uvec4 vector_of(uint triangle, uint index) { return shape_vectors[triangle * (SHAPE_DETAILS ? 6 : 3) + index]; }

uint triangle_by_area(float pick) {
    // `pick` is below 1, so it only keeps the loop from starting on uniforms alone.
    uint low = uint(pick), high = motion.shape_items - 1;
    while (low < high) {
        uint middle = (low + high) / 2;
        if (uintBitsToFloat(vector_of(middle, 0).w) > pick) high = middle; else low = middle + 1;
    }
    return low;
}

// Any run of as many births as there are points takes each point once, in a shuffled order. One round shuffles the
// numbers below the next power of two, and rounds are repeated until the result is a point.
uint shuffled_point(uint id) {
    uint count = motion.shape_items, bits = findMSB(count) + 1, mask = (1u << bits) - 1;
    uint point = birth_number(id) % count, key = INSTANCED ? placement.seed : motion.seed;
    for (bool again = true; again; again = point >= count) {
        [[unroll]] for (uint i = 0; i < 3; i++) {
            point = (point + (key >> 8 * i)) * 0x9e3779b1u & mask;
            point ^= point >> (bits + 1) / 2;
        }
    }
    return point;
}

struct MeshPoint {
    uint triangle;
    // How far it is from the second corner toward the third, and from the first corner toward that point.
    vec2 shares;
};

MeshPoint point_on_mesh(uint id) {
    if (SHAPE == SHAPE_CLOUD) return MeshPoint(shuffled_point(id), vec2(0));
    vec2 shares = vec2(random(id, RANDOM_SHAPE_V), sqrt(random(id, RANDOM_SHAPE_U)));
    return MeshPoint(triangle_by_area(random(id, RANDOM_SHAPE_W)), shares);
}

#define BETWEEN_CORNERS(point, value) mix(value(0), mix(value(1), value(2), point.shares.x), point.shares.y)

vec3 position_on_mesh(MeshPoint point) {
#define CORNER_POSITION(corner) uintBitsToFloat(vector_of(point.triangle, corner).xyz)
    return BETWEEN_CORNERS(point, CORNER_POSITION);
}

vec3 normal_on_mesh(MeshPoint point) {
#define CORNER_NORMAL(corner) unpack_direction(vector_of(point.triangle, 3 + corner).x)
    return normalize_or(BETWEEN_CORNERS(point, CORNER_NORMAL), vec3(0, 1, 0));
}

vec4 color_on_mesh(MeshPoint point) {
#define CORNER_COLOR(corner) unpack_with_alpha(vector_of(point.triangle, 3 + corner).y)
#define CORNER_UV(corner) uintBitsToFloat(vector_of(point.triangle, 3 + corner).zw)
    uint packed_size = vector_of(point.triangle, 2).w;
    uvec2 size = max(uvec2(packed_size & 0xffffu, packed_size >> 16), 1);
    uvec2 texel = min(uvec2(fract(BETWEEN_CORNERS(point, CORNER_UV)) * size), size - 1);
    uint word = vector_of(point.triangle, 1).w + texel.y * size.x + texel.x;
    uint texel_color = packed_size != 0 ? shape_vectors[word / 4][word % 4] : ~0u;
    return BETWEEN_CORNERS(point, CORNER_COLOR) * unpack_with_alpha(texel_color);
}

#endif
