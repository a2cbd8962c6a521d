// Reads the picture at each pixel's shift, between four pixels. Any of those that is in front of the sprites is not
// theirs to bend, and the pixel's own colour takes its place.
#version 460
#include "common/color.glsl"
#include "common/depth.glsl"
#include "distortion/shift_image.glsl"

layout(binding = BINDING_SOURCE) uniform sampler2D picture;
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
    Shift shift = shift_here();
    out_color = vec4(0);
    if (!shift.can_be_seen) return;
    ivec2 own = ivec2(gl_FragCoord.xy), first = own + ivec2(floor(shift.pixels));
    [[unroll]] for (uint i = 0; i < 4; i++) {
        ivec2 corner = ivec2(i % 2, i / 2), pixel = clamp(first + corner, ivec2(0), ivec2(scene.camera.size) - 1);
        vec2 weights = 1 - abs(fract(shift.pixels) - corner);
        if (!is_behind(pixel, shift.view_z)) pixel = own;
        out_color += weights.x * weights.y * finite(texelFetch(picture, pixel, 0));
    }
}
