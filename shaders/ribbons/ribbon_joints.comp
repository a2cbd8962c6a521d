// Makes a joint of each particle of a ribbon. The two pieces that meet there share its edge, so they neither overlap
// nor leave a gap.
#version 460
#include "ribbons/ribbon_order.glsl"
#include "strips/store_joint.glsl"

#define SCAN_WITHOUT_TEXELS
#define SCAN(name) lengths_##name
#define SCAN_BINDING BINDING_RIBBON_SCAN
#include "algorithms/scan_output.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;

// A mitre keeps the width around a corner, and so grows as that gets sharper. This is its most, in widths.
const float LONGEST_MITRE = 2;

// The number of particles with a smaller key.
uint rank_of(uint key, uint near_rank) {
    uint low = pairs[near_rank].x < key ? near_rank + 1 : 0, high = low > 0 ? arguments.pairs : near_rank;
    while (low < high) {
        uint middle = (low + high) / 2;
        if (pairs[middle].x < key) low = middle + 1; else high = middle;
    }
    return low;
}

// The ranks of the oldest and the youngest particle of the ribbon that has `rank`.
uvec2 ends_of_ribbon(uint rank, TrailHead head) {
    uint key = pairs[rank].x, points = max(strip.points, 1);
    uint births_mask = INSTANCED ? (1u << motion.id_bits) - 1 : ~0u;
    uvec2 keys = uvec2(key & ~births_mask, key | births_mask);
    bool has_numbers = !(INSTANCED && HAS_PARENT);
    uint before = head.number % points;
    uvec2 numbered = uvec2(key - min(before, key - keys.x), key + min(points - before, keys.y - key));
    keys = mix(keys, numbered, bvec2(has_numbers && strip.points > 0));

    uvec2 ends = uvec2(rank_of(keys.x, rank), max(rank_of(keys.y, rank), rank + 1) - 1);
    uint first = rank - (rank - ends.x) % points;
    return mix(ends, uvec2(first, min(first + points - 1, ends.y)), bvec2(!has_numbers && strip.points > 0));
}

// Across the ribbon, and as long as the mitre. A piece that has no length has no say in it.
vec3 sideways_at(TrailHead head, vec3 older, vec3 younger) {
    if (FACING == FACING_AXIS) return unpack_direction(head.direction);
    bool is_flat = FACING == FACING_PLANE || FACING == FACING_SURFACE;
    vec3 normal = is_flat ? unpack_direction(head.direction) : toward_camera(head.position);
    vec3 first = normalize_or(cross(older - head.position, normal), vec3(0));
    vec3 second = normalize_or(cross(head.position - younger, normal), vec3(0));
    vec3 between = normalize_or(first + second, first);
    return between / max(max(dot(between, first), dot(between, second)), 1 / LONGEST_MITRE);
}

float repeats_between(uint from, uint to) { return float(lengths_word(to).y - lengths_word(from).y) / TEXTURE_LENGTH; }

void main() {
    if (workgroup_index() * WORKGROUP_SIZE >= arguments.pairs) return;
    uint rank = clamped_index(arguments.pairs);
    TrailHead head = head_at(rank);
    if (REPEATS) enter_instance(head.instance);
    uvec2 ends = ends_of_ribbon(rank, head);
    vec3 older = head_at(max(rank, ends.x + 1) - 1).position, younger = head_at(min(rank + 1, ends.y)).position;

    float along = float(ends.y - rank) / float(max(ends.y - ends.x, 1)), u = 1 - along;
    if (TRAIL_TEXTURE == TRAIL_TEXTURE_TILED) u = -repeats_between(rank, ends.y);
    if (TRAIL_TEXTURE == TRAIL_TEXTURE_FIXED) {
        u = fract(head_at(ends.x).travelled / tile_length()) + repeats_between(ends.x, rank);
    }
    vec4 tint = TRAIL_KEYS > 0 ? gradient_at(along) : vec4(1);
    Joint joint = styled_joint(head, head.position, sideways_at(head, older, younger), tint, sqrt(1 - along), u);
    if (FACING == FACING_PLANE || FACING == FACING_SURFACE) {
        // It slides toward the camera, so that it does not fight for depth with a surface that it lies on.
        joint.position *= mix(vec3(1, 1, 0.997), vec3(0.997), scene.camera.perspective);
    }
    store_joint(rank, joint, item_index() < arguments.pairs && pairs[rank].x != DEAD, rank < ends.y);
}
