// One workgroup picks an emitter's lights from its candidates, and gives them the light of all its particles.
//
// A pick that is near its birth, its death or the last place is dimmed, and the others make up for it. So no light
// comes or goes at once.
#version 460
#include "lights/candidates.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_COUNTERS) readonly restrict buffer Counters { EmitterCounters counters; };
layout(binding = BINDING_LIGHT_CANDIDATES) readonly restrict buffer Candidates { LightCandidates candidates; };
layout(binding = BINDING_LIGHTS_OUT) writeonly restrict buffer Lights { Light lights[]; };

// The candidates' indices, by priority. The list's own order differs from run to run, and sums must not.
shared uint ranked[MAX_LIGHT_CANDIDATES];
shared float weights[MAX_LIGHT_CANDIDATES];  // by rank

uint rank_of(uint index, uint count) {
    uint priority = candidates.list[index].priority, slot = candidates.list[index].slot, rank = 0;
    for (uint other = 0; other < count; other++) {
        uint rival = candidates.list[other].priority;
        rank += uint(rival < priority) + uint(rival == priority) * uint(candidates.list[other].slot < slot);
    }
    return rank;
}

// The nearer the picks are to being all of the `particles`, the less any is dimmed.
float weight_at(uint rank, uint count, float particles) {
    LightCandidate pick = candidates.list[ranked[rank]];
    float first_unpicked = max(float(candidates.list[ranked[min(push.samples, count - 1)]].priority), 1);
    float standing = clamp(2 - 2 * float(pick.priority) / first_unpicked, 1e-3, 1);
    float picked_share = min(float(push.samples) / particles, 1);
    return mix(pick.presence * standing, 1, picked_share * picked_share) * float(rank < push.samples);
}

// What brings the light of the picks up to that of all the candidates, in each channel.
vec3 gain(uint count) {
    vec3 whole = vec3(0), picked = vec3(0);
    for (uint rank = 0; rank < count; rank++) {
        vec3 color = candidates.list[ranked[rank]].light.color.rgb;
        whole += color;
        picked += color * weights[rank];
    }
    return whole / max(picked, 1e-20);
}

void main() {
    uint count = min(candidates.count, MAX_LIGHT_CANDIDATES), lane = gl_LocalInvocationIndex;
    float particles = mix(float(count), float(counters.alive), candidate_share(counters.alive) < 1);
    for (uint index = lane; index < count; index += WORKGROUP_SIZE) ranked[rank_of(index, count)] = index;
    barrier();
    for (uint rank = lane; rank < count; rank += WORKGROUP_SIZE) weights[rank] = weight_at(rank, count, particles);
    barrier();

    for (uint rank = lane; rank < lights.length(); rank += WORKGROUP_SIZE) {
        Light light = Light(vec4(0), vec4(0));
        if (rank < min(count, push.samples)) {
            light = candidates.list[ranked[rank]].light;
            light.color.rgb *= weights[rank] * gain(count) * particles / count;
        }
        lights[rank] = light;
    }
}
