// The joints of trails and ribbons, as the slots of a draw group hold them. A slot in the draw list stands for the
// piece from its joint to that of the next slot.
//
// A joint is stored as a `Sprite`. Its `extent` is half the width in metres, as one float. Its `rotation` is the
// direction across. The upper three bytes of `frames` are the texture coordinate, in fixed point, and wrap around.
#ifndef STRIP_JOINTS_GLSL
#define STRIP_JOINTS_GLSL
#include "common/packing.glsl"
#include "draw/materials.glsl"

// In view space.
struct Joint {
    vec3 position;
    vec3 to_edge;
    vec4 color;
    float u;  // along the texture
};

bool is_joint(Sprite sprite) { return (material_of(sprite).flags & MATERIAL_IS_STRIP) != 0; }

Sprite pack_joint(Joint joint, uint material_index) {
    vec4 color = min(joint.color, MOST_HALF);
    uint u = uint(mod(joint.u, 1024) * TEXTURE_LENGTH + 0.5);
    return Sprite(joint.position, floatBitsToUint(length(joint.to_edge)),
        uvec2(packHalf2x16(color.rg), packHalf2x16(color.ba)), material_index | u << 8,
        pack_direction(normalize_or(joint.to_edge, vec3(1, 0, 0))));
}

// Either end of the piece that starts at the joint `first`. Its coordinate is counted on from that one's.
Joint unpack_joint(Sprite end, Sprite first) {
    int u = int(first.frames >> 8) + (int(end.frames - first.frames) >> 8);
    return Joint(end.position, uintBitsToFloat(end.extent) * unpack_direction(end.rotation),
        vec4(unpackHalf2x16(end.color.x), unpackHalf2x16(end.color.y)), float(u) / TEXTURE_LENGTH);
}

#endif
