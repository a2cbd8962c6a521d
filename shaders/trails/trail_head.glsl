// Writes the front end of a trail once, so that none of its vertices has to work out the particle's appearance.
#ifndef TRAIL_HEAD_GLSL
#define TRAIL_HEAD_GLSL
#include "common/camera.glsl"
#include "particle/appearance.glsl"

layout(binding = BINDING_TRAIL_HEADS) writeonly restrict buffer TrailHeads { TrailHead heads[]; };

// The position of `particle` is in world space. `shares` scale the width and the alpha of its `look`.
TrailHead head_of(bool exists, Particle particle, ParticleAppearance look, TrailHeadPush shares, float since_head) {
    vec4 color = min(drawn_color(look), MOST_HALF) * vec4(1, 1, 1, shares.alpha);
    uvec2 packed_color = uvec2(packHalf2x16(color.rg), packHalf2x16(color.ba));
    float half_width = exists && !is_gone() ? 0.5 * look.size.y * shares.width : 0;
    float travelled = particle.travelled * (LOCAL_SPACE ? length(from_local_space(vec3(1, 0, 0))) : 1);
    return TrailHead(to_view(particle.position), half_width, packed_color, since_head, particle.age,
        INSTANCED ? instance_index : 0, travelled, birth_number(particle.id), 0);
}

#endif
