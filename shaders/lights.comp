// Picks evenly spaced particles to stand for all of them as point lights.
#version 460
#include "dispatch.glsl"
#include "shown.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant) uniform Push { LightPush push; };
layout(binding = SLOT_OUTPUT) writeonly restrict buffer Output { Light lights[]; };

void main() {
    uint index = item_index();
    if (index >= lights.length()) return;
    uint slots = census.jobs[JOB_SLOTS].count;
    uint picked = min(push.samples, slots);

    Light light = Light(vec4(0), vec4(0));
    if (index < picked) {
        Shown shown = show(index * (slots / picked) + index * (slots % picked) / picked);
        vec4 color = drawn_color(shown);
        // Each living particle has 1/n of the power, and each pick stands for slots / picked of them.
        float share = is_dead(shown.particle) ? 0 : float(slots) / (float(picked) * float(max(census.alive, 1)));
        vec3 hue = color.rgb / max(look.intensity, 1e-6);
        light = Light(vec4(shown.particle.position, 0), vec4(hue * color.a * push.power * share, 0));
    }
    lights[index] = light;
}
