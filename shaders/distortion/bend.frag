// Reads the picture at each pixel's shift, between four pixels. Any of those that is in front of the sprites is not
// theirs to bend, and the pixel's own colour takes its place.
#version 460
#include "common/color.glsl"
#include "common/depth.glsl"

layout(binding = BINDING_SHIFTS) uniform sampler2D shifts;
layout(binding = BINDING_SOURCE) uniform sampler2D picture;
// Its alpha is negative for a pixel that stays as it is.
layout(location = 0) out vec4 out_color;

// With multisampling, a pixel on an edge has the depth of its far side and some colour of the near one. So the pixels
// around it must be behind too.
bool is_behind(ivec2 pixel, float view_z) {
    if (!HAS_DEPTH) return true;
    float nearest = scene_at(pixel).z;
    [[unroll]] for (uint i = 0; i < (SAMPLES > 1 ? 9 : 0); i++) {
        nearest = max(nearest, scene_at(pixel + ivec2(i % 3, i / 3) - 1).z);
    }
    return nearest <= view_z;
}

void main() {
    ivec2 own = ivec2(gl_FragCoord.xy);
    vec4 sum = texelFetch(shifts, own, 0);
    vec2 shift = sum.xy;
    float view_z = sum.z / max(sum.w, 1e-6);
    out_color = vec4(-1);
    if (dot(shift, shift) < 1e-4 || !is_behind(own, view_z)) return;

    out_color = vec4(0);
    ivec2 first = own + ivec2(floor(shift));
    [[unroll]] for (uint i = 0; i < 4; i++) {
        ivec2 corner = ivec2(i % 2, i / 2), pixel = clamp(first + corner, ivec2(0), ivec2(scene.camera.size) - 1);
        vec2 weights = 1 - abs(fract(shift) - corner);
        if (!is_behind(pixel, view_z)) pixel = own;
        out_color += weights.x * weights.y * finite(texelFetch(picture, pixel, 0));
    }
}
