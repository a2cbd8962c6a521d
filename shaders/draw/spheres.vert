// One sphere for each sprite at this level of detail. Its vertices come from their index, so it needs no mesh.
#version 460
#include "draw/spheres.glsl"
#include "draw/sprite_list.glsl"
#include "draw/sprite_shading.glsl"

layout(push_constant) uniform Push { LevelPush push; };

layout(location = 0) out vec3 out_normal;
layout(location = 1) flat out vec3 out_color;

void main() {
    Sprite sprite = listed_sprite(draw_counters.firsts[push.level] + gl_InstanceIndex);
    uint rings = sphere_rings(push.level);
    uint quad = gl_VertexIndex / 6, vertex = gl_VertexIndex % 6, corner = vertex / 3 + vertex % 3;
    uvec2 grid = uvec2((quad / rings + corner / 2) % (2 * rings), quad % rings + corner % 2);
    vec2 around = on_circle(TAU / 2 * grid.x / rings), down = on_circle(TAU / 2 * grid.y / rings);

    // A pole faces the camera, so that the outline is a ring of the mesh.
    vec3 front = toward_camera(sprite.position);
    vec3 right = normalize_or(cross(vec3(0, 1, 0), front), vec3(1, 0, 0));
    out_normal = vec3(around * down.y, down.x);
    out_color = color_of(sprite).rgb;
    float radius = abs(extent_of(sprite).x) * metres_per_pixel(to_clip(sprite.position));
    gl_Position = to_clip(sprite.position + radius * (mat3(right, cross(front, right), front) * out_normal));
}
