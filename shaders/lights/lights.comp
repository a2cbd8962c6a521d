// Samples evenly spaced particles as point lights, which together have the power of the whole emitter.
#version 460
#include "common/dispatch.glsl"
#include "particle/interpolation.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(push_constant) uniform Push { LightPush push; };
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
        float share = is_dead(current.particle) ? 0 : float(slots) / (float(picked) * float(max(counters.alive, 1)));
        vec3 hue = color.rgb / max(appearance.intensity, 1e-6);
        light = Light(vec4(current.particle.position, 0), vec4(hue * color.a * push.power * share, 0));
    }
    lights[index] = light;
}
