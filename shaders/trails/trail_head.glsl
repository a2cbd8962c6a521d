// Writes the front end of a trail once, so that none of its vertices has to work out the particle's appearance.
#ifndef TRAIL_HEAD_GLSL
#define TRAIL_HEAD_GLSL
#include "common/camera.glsl"
#include "particle/appearance.glsl"

layout(push_constant) uniform Push { TrailHeadPush push; };
layout(binding = BINDING_TRAIL_HEADS) writeonly restrict buffer TrailHeads { TrailHead heads[]; };

TrailHead head_of(bool exists, vec3 in_world, ParticleAppearance particle, float age, float since_head) {
    vec4 color = min(drawn_color(particle), MOST_HALF) * vec4(1, 1, 1, push.alpha);
    uvec2 packed_color = uvec2(packHalf2x16(color.rg), packHalf2x16(color.ba));
    float half_width = exists && !is_gone() ? 0.5 * particle.size.y * push.width : 0;
    return TrailHead(to_view(in_world), half_width, packed_color, since_head, age, INSTANCED ? instance_index : 0, 0,
        vec2(0));
}

#endif
