// What can be worked out from a particle's id and tag.
#ifndef PARTICLE_GLSL
#define PARTICLE_GLSL
#include "common.glsl"

layout(binding = SLOT_MOTION) uniform MotionBlock { Motion motion; };

uint hash(uint x) {
    x = (x ^ (x >> 16)) * 0x7feb352du;
    x = (x ^ (x >> 15)) * 0x846ca68bu;
    return x ^ (x >> 16);
}

// In [0, 1). It has no state, so any pass can ask again and get the same answer.
float random(uint id, uint purpose) {
    return float(hash(hash(hash(id) + motion.seed) + purpose * 0x9e3779b9u) >> 8) / 16777216.0;
}

// `precise` forbids a fused multiply-add, so that every kernel and the CPU twin agree on the step of a death.
float random_in(vec2 range, uint id, uint purpose) {
    precise float value = range.x + range.y * random(id, purpose);
    return value;
}

// Uniform over the cap around +Z that reaches down to `lowest_z`.
vec3 random_direction(float lowest_z, uint id, uint purpose_z, uint purpose_turn) {
    float z = 1 - (1 - lowest_z) * random(id, purpose_z);
    return vec3(sqrt(max(1 - z * z, 0)) * on_circle(TAU * random(id, purpose_turn)), z);
}

float lifetime_of(uint id) { return max(random_in(motion.lifetime, id, FOR_LIFETIME), 1e-6); }
bool is_dead(Particle particle) { return particle.age < 0; }

// A tag is the bounce count. With an inherited colour, that takes the upper three bytes.
uint bounce_mask() { return INHERITS_COLOR ? 0xffu : 0x7fffffffu; }
uint bounces_in(uint tag) { return tag & bounce_mask(); }
uint add_bounces(uint tag, uint more) { return (tag & ~bounce_mask()) | min(bounces_in(tag) + more, bounce_mask()); }
uint tag_for_color(vec3 rgb) { return packUnorm4x8(vec4(0, sqrt(max(rgb, 0) / max(brightest(rgb), 1)))); }

vec3 color_in(uint tag) {
    vec3 root = unpackUnorm4x8(tag).yzw;
    return root * root;
}

vec3 world_position(vec3 position) { return LOCAL_SPACE ? (motion.to_world * vec4(position, 1)).xyz : position; }
vec3 world_velocity(vec3 velocity) { return LOCAL_SPACE ? mat3(motion.to_world) * velocity + motion.drift : velocity; }

#endif
