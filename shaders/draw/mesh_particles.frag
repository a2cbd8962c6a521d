// Shades a mesh particle as the scenery is shaded or, if it takes no light, as a lamp.
#version 460
#define IN_FRAGMENT_SHADER
#include "common/depth.glsl"
#include "draw/blend.glsl"
#include "scenery/mesh_colors.glsl"
#include "scenery/surface_light.glsl"

layout(location = 0) in vec3 in_normal;
layout(location = 1) flat in vec3 in_eye;
layout(location = 2) flat in vec3 in_ambient;
layout(location = 3) centroid in vec3 in_sun;
layout(location = 4) centroid in vec3 in_point_light;
layout(location = 5) flat in vec3 in_sun_direction;
layout(location = 6) flat in vec2 in_alpha_and_softness;
layout(location = 7) in vec3 in_position;
layout(location = 8) in vec3 in_view_normal;

// Brightest where the eye looks deepest into it, with a sheen from above.
vec3 lamp(vec3 color, vec3 normal) {
    float depth = max(normal.z, 0);
    float sheen = pow(max(dot(normal, normalize(vec3(-0.35, 0.55, 0.75))), 1e-3), 40);
    return color * (0.2 + 0.8 * depth * depth) + 0.25 * max_component(color) * sheen;
}

// The normals tell which side of the triangle is outside, whichever way its corners run.
bool is_on_far_side() {
    vec3 face = cross(dFdx(in_position), dFdy(in_position));
    return dot(face, in_view_normal) * dot(face, toward_camera(in_position)) < 0;
}

void main() {
    float texel_alpha, alpha = in_alpha_and_softness.x;
    vec4 own = mesh_color(texel_alpha);
    if (NEAR_SIDE_ONLY) {
        if (is_on_far_side()) discard;
    }
    vec3 normal = normalize_or(in_normal, in_eye);
    if (FAINT && FORM == FORM_SPHERE && dot(normal, in_eye) < 0) discard;
    if (FORM == FORM_MESH) normal = facing_normal(normal, in_eye);
    vec3 color = lamp(in_ambient, normal);
    if (LIT) color = daylight(in_ambient, in_sun, in_sun_direction, normal) + in_point_light;
    if (BLEND != BLEND_OPAQUE) alpha *= own.a;
    if (SOFT) alpha *= soft_fade(scene_at(ivec2(gl_FragCoord.xy)).z, in_position.z, in_alpha_and_softness.y);
    output_color(vec4(min(color * own.rgb, MOST_HALF), 1) * texel_alpha, alpha);
}
