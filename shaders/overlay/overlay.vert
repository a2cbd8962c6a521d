// Unpacks a vertex of the user interface.
#version 460
#include "common/prelude.glsl"

layout(push_constant) uniform Push { OverlayPush push; };
// Five words a vertex: position, texture coordinate, colour.
layout(binding = BINDING_VERTICES) readonly restrict buffer Vertices { uint words[]; };

layout(location = 0) out vec2 out_uv;
layout(location = 1) out vec4 out_color;

void main() {
    uint at = 5 * gl_VertexIndex;
    vec4 floats = uintBitsToFloat(uvec4(words[at], words[at + 1], words[at + 2], words[at + 3]));
    out_uv = floats.zw;
    out_color = unpackUnorm4x8(words[at + 4]);
    gl_Position = vec4(floats.xy * push.texel * 2 - 1, 0, 1);
}
