// Lights the scenery with ambient light, the sun and particle lights.
#version 460
#include "scenery/particle_light.glsl"

layout(location = 0) in vec3 in_position;
layout(location = 1) in vec3 in_normal;
layout(location = 2) in vec3 in_local;
layout(location = 3) in vec3 in_eye;
layout(location = 4) centroid in vec3 in_particle_light;
layout(location = 5) flat in vec4 in_color;
layout(location = 6) flat in vec3 in_ambient;
layout(location = 7) flat in vec3 in_sun;
layout(location = 8) flat in vec3 in_sun_direction;
layout(location = 9) flat in float in_lines;
layout(location = 0) out vec4 out_color;

vec3 light_from_particles(vec3 normal) {
    if (LIGHTS_VERTICES) return in_particle_light;
    return particle_light(in_position, normal);
}

// A line about a pixel wide at each whole value. Lines fade where they would crowd.
float line(float at) {
    float pixel = fwidth(at);
    return max(1 - abs(at - round(at)) / max(pixel, 1e-9), 0) * max(1 - 4 * pixel, 0) * step(1e-5, pixel);
}

// The angle of (x, y) from the X axis, for positive x and y, within 0.0001 radians.
float angle_of(float x, float y) {
    float t = (y - x) / max(y + x, 1e-18), t2 = t * t;
    return TAU / 8 + t * (0.999214 + t2 * (-0.321175 + t2 * (0.146264 - 0.038987 * t2)));
}

vec4 glass(vec3 normal) {
    // This is the cosine with one square root, where normalizing both vectors would take two.
    float lengths = max(dot(in_normal, in_normal) * dot(in_eye, in_eye), 1e-30);
    float grazing = 1 - abs(dot(in_normal, in_eye)) * inversesqrt(lengths);
    float rim = grazing * grazing * grazing;
    float ribs = 0;
    if (GRID) {
        vec3 side = abs(in_local);
        float longitude = angle_of(side.x, side.z), latitude = sign(in_local.y) * angle_of(length(side.xz), side.y);
        ribs = max(line(longitude * in_lines), line(latitude * in_lines));
    }
    // The outline fades over its last pixel, since nothing is multisampled.
    float edge = clamp((1 - grazing) / max(2 * fwidth(grazing), 1e-6), 0, 1);
    vec3 light = vec3(0.004 + 0.26 * rim + 0.06 * ribs);
    light += (0.012 + 0.1 * rim + 0.2 * ribs) * light_from_particles(normal);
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
        normal = facing_normal(normal, eye);
        vec3 light = in_ambient * (0.7 + 0.3 * normal.y) + in_sun * max(dot(normal, in_sun_direction), 0);
        vec3 albedo = in_color.rgb, at = in_position * in_lines;
        if (GRID) albedo *= 1 + 0.9 * max_component(vec3(line(at.x), line(at.y), line(at.z)));
        // A plane has no end, so the disc that shows it fades away.
        float fade = SCENERY_MATERIAL == SCENERY_GROUND ? 1 - smoothstep(0.25, 1, length(in_local)) : 1;
        out_color = vec4(albedo * (light + light_from_particles(normal)), 1) * fade * fade;
    }
}
