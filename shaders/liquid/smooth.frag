// Smooths the balls into a surface along one direction, with Truong and Yuksel's narrow-range filter.
//
// A plain blur would join surfaces that only overlap on screen. Here a sample counts only within a narrow range of
// depth. One that is farther counts as a little behind, which rounds an edge. One that is nearer belongs to other
// liquid, and it is left out with the sample opposite, so that the mean stays centred.
#version 460
#include "common/camera.glsl"

layout(push_constant) uniform Push { LiquidPush push; };
layout(binding = BINDING_SOURCE) uniform sampler2D surface;
layout(location = 0) out vec4 out_surface;

// On each side.
const float MOST_TAPS = 7;
// In radii of a ball: how far the filter reaches on screen and in depth, and how far behind a farther sample counts.
const float REACH = 3;
const float RANGE = 3;
const float EDGE_DROP = 0.7;

vec4 surface_at(ivec2 pixel) { return texelFetch(surface, clamp(pixel, ivec2(0), ivec2(scene.camera.size) - 1), 0); }

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 own = surface_at(pixel);
    out_surface = own;
    if (own.y == 0) return;

    float radius = own.y, reach = push.reach * REACH * radius / metres_per_pixel(to_clip(vec3(0, 0, own.x)));
    vec3 sum = own.xyz;
    float total = 1;
    // The range follows a slope on each side, as samples are accepted.
    vec2 latest = own.xx;
    float taps = min(ceil(reach), MOST_TAPS);
    for (float tap = 1; tap <= taps; tap++) {
        float share = tap / taps;
        ivec2 offset = ivec2(round(push.direction * (reach * share)));
        vec4 ahead = surface_at(pixel + offset), behind = surface_at(pixel - offset);
        vec2 rise = mix(vec2(ahead.x, behind.x) - latest, vec2(-1e9), equal(vec2(ahead.y, behind.y), vec2(0)));
        // The range has soft ends. Hard ones would print the outline of each drop on the liquid around it.
        vec2 in_range = 1 - smoothstep(0.5 * RANGE, 1.5 * RANGE, abs(rise) / radius);
        vec2 shown = mix(vec2(1), in_range, greaterThan(rise, vec2(0)));
        float weight = exp(-2.5 * share * share) * shown.x * shown.y;

        latest += rise * in_range;
        vec2 z = latest - EDGE_DROP * radius * (1 - in_range);
        sum += weight * vec3(z.x + z.y, mix(own.yz, ahead.yz, in_range.x) + mix(own.yz, behind.yz, in_range.y));
        total += 2 * weight;
    }
    out_surface.xyz = sum / total;
}
