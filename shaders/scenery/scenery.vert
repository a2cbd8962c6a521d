// Places one object of the scenery, and does as much of its shading as can be done for each vertex. The depth prepass
// and the shadow map use it too.
#version 460
#include "scenery/mesh_colors.glsl"
#include "scenery/surface_light.glsl"
#include "shadows/shadow_space.glsl"

layout(binding = BINDING_OBJECT) uniform ObjectBlock { ObjectUniforms object; };
layout(binding = BINDING_VERTICES) readonly restrict buffer Vertices { Vertex vertices[]; };

layout(location = 0) out vec3 out_position;
layout(location = 1) out vec3 out_normal;
layout(location = 2) out vec3 out_local;
layout(location = 3) out vec3 out_eye;
layout(location = 4) out vec3 out_point_light;
// These are uniforms. In a fragment shader, lavapipe would load each of them again for every pixel.
layout(location = 5) flat out vec4 out_color;
layout(location = 6) flat out vec3 out_ambient;
layout(location = 7) flat out vec3 out_sun;
layout(location = 8) flat out vec3 out_sun_direction;
layout(location = 9) flat out float out_lines;  // for each metre or, on glass, for each radian
layout(location = 10) out vec3 out_in_shadow_space;
layout(location = 11) out vec3 out_local_eye;

// The depth pass and the colour pass must agree to the bit.
invariant gl_Position;

void main() {
    Vertex vertex = vertices[gl_VertexIndex];
    out_local = vertex.position.xyz;
    out_position = (object.to_world * vec4(out_local, 1)).xyz;
    out_normal = mat3(object.normal_to_world) * vertex.normal.xyz;
    vec3 in_view = to_view(out_position);
    gl_Position = to_clip(in_view);

    // It is not normalized, so that it can be interpolated.
    out_eye = mat3(scene.camera.to_world) * mix(vec3(0, 0, 1), -in_view, scene.camera.perspective);
    if (SCENERY_OUTLINE != OUTLINE_ANY) out_local_eye = out_eye * mat3(object.normal_to_world);
    out_point_light = vec3(0);
    if (LIGHTS_VERTICES) {
        vec3 eye = normalize_or(out_eye, vec3(0, 0, 1));
        out_point_light = point_light(out_position, facing_normal(normalize_or(out_normal, eye), eye));
    }
    if (SHADOW_CELLS > 0) {
        out_in_shadow_space = surface_in_shadow_space(out_position, normalize_or(out_normal, vec3(0)));
    }

    output_mesh_color();
    out_color = object.color;
    out_ambient = scene.lighting.ambient.rgb;
    out_sun = scene.lighting.sun.rgb;
    out_sun_direction = scene.lighting.sun_direction;
    // Glass has meridians and parallels, spaced as asked at the equator.
    float meridians = max(round(TAU * length(object.to_world[0].xyz) / object.grid / 4), 1) * 4;
    out_lines = !GRID ? 0 : SCENERY_MATERIAL == SCENERY_GLASS ? meridians / TAU : 1 / object.grid;
}
