// One triangle strip for each head, with two vertices at each joint.
#version 460
#include "trails/trail_joint.glsl"

layout(location = 0) out vec4 out_color;
layout(location = 1) out float out_across;
layout(location = 2) out vec2 out_uv;

void main() {
    bool is_past_end;
    Joint joint = trail_joint(gl_InstanceIndex, gl_VertexIndex / 2, is_past_end);
    out_across = gl_VertexIndex % 2 == 0 ? -1 : 1;
    out_uv = vec2(joint.u, 0.5 - 0.5 * out_across);
    out_color = joint.color;
    vec4 clip = to_clip(joint.position + out_across * joint.to_edge);
    gl_Position = is_drawn(heads[gl_InstanceIndex]) ? clip : vec4(2, 2, 2, 1);
}
