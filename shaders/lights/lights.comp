// Samples evenly spaced particles as point lights, which together have the power of the whole emitter. With
// instances, each of those has that power.
#version 460
#include "common/dispatch.glsl"
#include "particle/interpolation.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(push_constant) uniform Push { LightPush push; };
layout(binding = BINDING_INSTANCE_COUNTS) readonly restrict buffer Counts { InstanceCounts counts[]; };
layout(binding = BINDING_LIGHTS_OUT) writeonly restrict buffer Lights { Light lights[]; };

void main() {
    uint index = item_index();
    if (index >= lights.length()) return;
    uint slots = counters.dispatches[DISPATCH_SLOTS].count;
    uint picked = min(push.samples, slots);

    Light light = Light(vec4(0), vec4(0));
    if (index < picked) {
        InterpolatedParticle current = interpolate(index * (slots / picked) + index * (slots % picked) / picked);
        vec4 color = drawn_color(current.appearance);
        // Each living particle has 1/n of the power, and each pick stands for slots / picked of them.
        uint alive = INSTANCED ? counts[instance_index].alive : counters.alive;
        bool shines = !is_dead(current.particle) && !is_gone();
        float share = shines ? float(slots) / (float(picked) * float(max(alive, 1))) : 0;
        // A larger instance lights its surroundings as a smaller one lights what is nearer.
        if (INSTANCED) share *= placement.scale * placement.scale;
        vec3 hue = color.rgb / max(appearance.intensity, 1e-6);
        light = Light(vec4(current.particle.position, 0), vec4(hue * color.a * push.power * share, 0));
    }
    lights[index] = light;
}
