// Smooths the balls into a surface along one direction, with Truong and Yuksel's narrow-range filter.
//
// A plain blur would join surfaces that only overlap on screen. Here a sample counts only within a narrow range of
// depth. One that is farther counts as a little behind, which rounds an edge. One that is nearer belongs to other liquid,
// and it is left out with the sample opposite, so that the mean stays centred.
#version 460
#include "common/camera.glsl"

layout(push_constant) uniform Push { LiquidPush push; };
layout(binding = BINDING_SOURCE) uniform sampler2D surface;
layout(location = 0) out vec4 out_surface;

const uint TAPS = 7;
// In radii of a ball: how far the filter reaches on screen, and in depth.
const float REACH = 3.5;
const float RANGE = 2.5;

vec4 surface_at(ivec2 pixel) { return texelFetch(surface, clamp(pixel, ivec2(0), ivec2(scene.camera.size) - 1), 0); }

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 own = surface_at(pixel);
    out_surface = own;
    if (own.y == 0) return;

    float radius = own.y, reach = push.reach * REACH * radius / metres_per_pixel(to_clip(vec3(0, 0, own.x)));
    vec2 direction = push.direction, sum = own.xz;
    float total = 1;
    // The range follows a slope on each side, as samples are accepted.
    vec2 latest = own.xx;
    [[unroll]] for (uint i = 1; i <= TAPS; i++) {
        ivec2 offset = ivec2(round(direction * (reach * i / TAPS)));
        vec4 ahead = surface_at(pixel + offset), behind = surface_at(pixel - offset);
        vec2 z = mix(vec2(ahead.x, behind.x), vec2(-NEVER), equal(vec2(ahead.y, behind.y), vec2(0)));
        bvec2 is_far = lessThan(z, latest - RANGE * radius);
        bool is_hidden = any(greaterThan(z, latest + RANGE * radius));
        float weight = exp(-2.5 * (i * i) / (TAPS * TAPS)) * float(!is_hidden);

        latest = mix(mix(z, latest, is_far), latest, bvec2(is_hidden));
        vec2 counted = latest - radius * vec2(is_far), foam = mix(vec2(ahead.z, behind.z), own.zz, is_far);
        sum += weight * vec2(counted.x + counted.y, foam.x + foam.y);
        total += 2 * weight;
    }
    out_surface.xz = sum / total;
}
