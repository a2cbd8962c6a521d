// Puts the bent pixels in the picture. Their depth is tested, so with multisampling a nearer edge keeps its samples.
#version 460
#include "distortion/shift_image.glsl"

layout(binding = BINDING_SOURCE) uniform sampler2D bent;
layout(location = 0) out vec4 out_color;

void main() {
    Shift shift = shift_here();
    if (!shift.can_be_seen) discard;
    vec4 clip = to_clip(vec3(0, 0, shift.view_z));
    gl_FragDepth = clamp(clip.z / clip.w, 0, 1);
    out_color = texelFetch(bent, ivec2(gl_FragCoord.xy), 0);
}
