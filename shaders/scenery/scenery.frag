// Lights the scenery with ambient light, the sun and point lights.
#version 460
#define IN_FRAGMENT_SHADER
#include "scenery/mesh_colors.glsl"
#include "scenery/outline.glsl"
#include "scenery/surface_light.glsl"
#include "shadows/sunlight.glsl"

layout(location = 0) in vec3 in_position;
layout(location = 1) in vec3 in_normal;
layout(location = 2) in vec3 in_local;
layout(location = 3) in vec3 in_eye;
layout(location = 4) centroid in vec3 in_point_light;
layout(location = 5) flat in vec4 in_color;
layout(location = 6) flat in vec3 in_ambient;
layout(location = 7) flat in vec3 in_sun;
layout(location = 8) flat in vec3 in_sun_direction;
layout(location = 9) flat in float in_lines;
layout(location = 10) in vec3 in_shadow_space;
layout(location = 11) in vec3 in_local_eye;
layout(location = 0) out vec4 out_color;

vec3 light_from_points(vec3 normal) {
    if (LIGHTS_VERTICES) return in_point_light;
    return point_light(in_position, normal);
}

// A line at each whole value of `at`, which changes by `pixel` in a pixel. Lines fade where they would crowd.
float line(float at, float pixel) {
    return max(1 - abs(at - round(at)) / max(1.2 * pixel, 1e-9), 0) * max(1 - 4 * pixel, 0) * step(1e-5, pixel);
}

float line(float at) { return line(at, change_per_pixel(at)); }

// The angle of (x, y) from the X axis, for positive x and y, within 0.0001 radians.
float angle_of(float x, float y) {
    float t = (y - x) / max(y + x, 1e-18), t2 = t * t;
    return TAU / 8 + t * (0.999214 + t2 * (-0.321175 + t2 * (0.146264 - 0.038987 * t2)));
}

// The change of that angle in a pixel. It comes from x and y before they are made positive, so it has no fold.
float angle_per_pixel(vec2 xy) {
    vec2 across = vec2(-xy.y, xy.x);
    return length(vec2(dot(across, dFdx(xy)), dot(across, dFdy(xy)))) / max(dot(xy, xy), 1e-12);
}

float meridians_and_parallels() {
    vec2 around = in_local.xz, upward = vec2(length(around), in_local.y);
    return max(line(angle_of(abs(around.x), abs(around.y)) * in_lines, angle_per_pixel(around) * in_lines),
        line(angle_of(upward.x, abs(upward.y)) * in_lines, angle_per_pixel(upward) * in_lines));
}

vec4 glass(vec3 normal) {
    // This is the cosine with one square root, where normalizing both vectors would take two.
    float lengths = max(dot(in_normal, in_normal) * dot(in_eye, in_eye), 1e-30);
    float grazing = 1 - abs(dot(in_normal, in_eye)) * inversesqrt(lengths);
    float rim = grazing * grazing * grazing;
    float ribs = 0;
    if (GRID) ribs = meridians_and_parallels();
    // With no exact outline, it fades where its normal turns away.
    float edge = 1;
    if (SCENERY_OUTLINE == OUTLINE_ANY) edge = clamp((1 - grazing) / max(2 * fwidth(grazing), 1e-6), 0, 1);
    vec3 light = vec3(0.004 + 0.26 * rim + 0.06 * ribs);
    light += (0.012 + 0.1 * rim + 0.2 * ribs) * light_from_points(normal);
    return vec4(in_color.rgb * light, 0.02 + 0.2 * rim) * edge * in_color.a;
}

void main() {
    vec3 eye = normalize_or(in_eye, vec3(0, 0, 1));
    vec3 normal = normalize_or(in_normal, eye);
    if (SCENERY_MATERIAL == SCENERY_UNLIT) {
        out_color = vec4(in_color.rgb, 1);
    } else if (SCENERY_MATERIAL == SCENERY_GLASS) {
        out_color = glass(normal);
    } else {
        // On rough ground a smoothed normal can face well away. So it is flipped only if its triangle does too.
        vec3 face = SCENERY_MATERIAL == SCENERY_GROUND ? normal : cross(dFdx(in_position), dFdy(in_position));
        normal = dot(face, normal) * dot(face, eye) < 0 ? facing_normal(normal, eye) : normal;
        vec3 sun = in_sun;
        if (SHADOW_CELLS > 0) sun *= sunlight_on_surface(in_shadow_space, 0);
        vec3 light = daylight(in_ambient, sun, in_sun_direction, normal);
        float texel_alpha;
        vec3 albedo = in_color.rgb * mesh_color(texel_alpha).rgb, at = in_position * in_lines;
        if (GRID) albedo *= 1 + 0.9 * max_component(vec3(line(at.x), line(at.y), line(at.z)));
        // A plane has no end, so the disc that shows it fades away.
        float fade = SCENERY_MATERIAL == SCENERY_GROUND ? 1 - smoothstep(0.25, 1, length(in_local)) : 1;
        out_color = vec4(albedo * (light + light_from_points(normal)), 1) * fade * fade;
    }
    if (SCENERY_OUTLINE != OUTLINE_ANY) out_color *= outline_coverage(in_local, in_local_eye);
}
