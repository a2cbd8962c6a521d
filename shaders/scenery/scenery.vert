// Places one object of the scenery. The depth prepass uses it too.
#version 460
#include "common/camera.glsl"

layout(binding = BINDING_OBJECT) uniform ObjectBlock { ObjectUniforms object; };
layout(binding = BINDING_VERTICES) readonly restrict buffer Vertices { Vertex vertices[]; };

layout(location = 0) out vec3 out_position;
layout(location = 1) out vec3 out_normal;
layout(location = 2) out vec3 out_local;

// The depth pass and the colour pass must agree to the bit.
invariant gl_Position;

void main() {
    Vertex vertex = vertices[gl_VertexIndex];
    out_local = vertex.position.xyz;
    out_position = (object.to_world * vec4(out_local, 1)).xyz;
    out_normal = mat3(object.normal_to_world) * vertex.normal.xyz;
    gl_Position = to_clip(to_view(out_position));
}
