// One instance of the mesh for each sprite at this level of detail. The mesh's longest side runs from -1 to 1.
#version 460
#include "draw/mesh_particles.glsl"
#include "draw/sprite_list.glsl"
#include "draw/sprite_shading.glsl"
#include "scenery/mesh_colors.glsl"
#include "scenery/surface_light.glsl"
#include "shadows/shadow_space.glsl"
#include "shadows/sunlight.glsl"

layout(push_constant) uniform Push { LevelPush push; };
layout(binding = BINDING_VERTICES) readonly restrict buffer Vertices { Vertex vertices[]; };

// A lit mesh has its normal in world space. Any other has it in axes whose Z leads to the camera.
layout(location = 0) out vec3 out_normal;
layout(location = 1) flat out vec3 out_eye;
// The particle's colour, times each kind of light. Without LIT, the first is the colour alone.
layout(location = 2) flat out vec3 out_ambient;
layout(location = 3) centroid out vec3 out_sun;
layout(location = 4) centroid out vec3 out_point_light;
layout(location = 5) flat out vec3 out_sun_direction;
layout(location = 6) flat out vec2 out_alpha_and_softness;
// For a blended mesh, in view space.
layout(location = 7) out vec3 out_position;
layout(location = 8) out vec3 out_view_normal;

// `size` is the particle's half size.
void output_light(vec3 color, vec3 position, vec3 normal, float size) {
    float sunlight = 1;
    if (SHADOW_CELLS > 0) {
        // The particle's own density lies within its size and two slices of the vertex, and must not shade it.
        float own_reach = size / scene.lighting.shadow_width + 2.0 / SHADOW_SLICES;
        sunlight = sunlight_on_surface(surface_in_shadow_space(position, normal), own_reach);
    }
    out_ambient = color * scene.lighting.ambient.rgb;
    out_sun = color * scene.lighting.sun.rgb * sunlight;
    out_point_light = color * point_light(position, normal);
    out_sun_direction = scene.lighting.sun_direction;
}

void main() {
    Sprite sprite = load_sprite(listed_slot(draw_counters.draws[push.level].first + gl_InstanceIndex));
    Vertex vertex = vertices[gl_VertexIndex];
    vec2 half_size = half_size_of(sprite) * metres_per_pixel(to_clip(sprite.position));
    vec3 front = toward_camera(sprite.position), right = normalize_or(cross(vec3(0, 1, 0), front), vec3(1, 0, 0));
    mat3 facing_camera = mat3(right, cross(front, right), front);

    // In view space. A sphere's pole faces the camera, so that its outline is a ring of the mesh.
    vec3 offset = facing_camera * vertex.position.xyz * half_size.x, normal = facing_camera * vertex.normal.xyz;
    if (FORM == FORM_MESH) {
        vec4 orientation = orientation_of(sprite);
        offset = mat3(scene.camera.from_world) * rotate(orientation, vertex.position.xyz * half_size.xyy);
        // Stretching a surface along X squeezes its normal along X.
        vec3 squeezed = normalize_or(vertex.normal.xyz * half_size_of(sprite).yxx, vertex.normal.xyz);
        normal = mat3(scene.camera.from_world) * rotate(orientation, squeezed);
    }
    gl_Position = to_clip(sprite.position + offset);

    out_normal = LIT ? mat3(scene.camera.to_world) * normal : normal * facing_camera;
    out_eye = LIT ? mat3(scene.camera.to_world) * front : vec3(0, 0, 1);
    out_ambient = color_of(sprite).rgb;
    // A faint mesh writes no depth, so all its layers are blended. Together they must cover what the particle does.
    // Where it covers very little, the power has too few digits, and the first term of its series has enough.
    float coverage = color_of(sprite).a, in_each_layer = 1 - pow(max(1 - coverage, 1e-6), 1 / push.layers);
    float alpha = FAINT ? mix(in_each_layer, coverage / push.layers, coverage < 0.01) : coverage;
    out_alpha_and_softness = vec2(alpha, push.soft);
    if (NEAR_SIDE_ONLY || SOFT) out_position = sprite.position + offset;
    if (NEAR_SIDE_ONLY) out_view_normal = normal;
    output_mesh_color();
    if (LIT) {
        vec3 position = (scene.camera.to_world * vec4(sprite.position + offset, 1)).xyz;
        vec3 seen_normal = FORM == FORM_MESH ? facing_normal(out_normal, out_eye) : out_normal;
        output_light(color_of(sprite).rgb, position, seen_normal, max(half_size.x, half_size.y));
    }
}
