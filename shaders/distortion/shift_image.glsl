// What `shifts.frag` has left at this pixel.
#ifndef SHIFT_IMAGE_GLSL
#define SHIFT_IMAGE_GLSL
#include "common/camera.glsl"

layout(binding = BINDING_SHIFTS) uniform sampler2D shifts;

struct Shift {
    vec2 pixels;
    float view_z;  // the mean of the sprites that cause it
    bool can_be_seen;
};

Shift shift_here() {
    vec4 sum = texelFetch(shifts, ivec2(gl_FragCoord.xy), 0);
    return Shift(sum.xy, sum.z / max(sum.w, 1e-6), dot(sum.xy, sum.xy) > 1e-4);
}

#endif
