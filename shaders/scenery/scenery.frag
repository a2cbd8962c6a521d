// Lights the scenery with ambient light, the sun and particle lights.
#version 460
#include "common/camera.glsl"

layout(binding = BINDING_OBJECT) uniform ObjectBlock { ObjectUniforms object; };
layout(binding = BINDING_LIGHTS) uniform LightsBlock { Light lights[MAX_LIGHTS]; };

layout(location = 0) in vec3 in_position;
layout(location = 1) in vec3 in_normal;
layout(location = 2) in vec3 in_local;
layout(location = 0) out vec4 out_color;

// The inverse square law, levelled off within about 10 cm.
vec3 particle_light(vec3 normal) {
    vec3 sum = vec3(0);
    [[unroll]] for (uint i = 0; i < LIGHT_COUNT; i++) {
        vec3 toward = lights[i].position.xyz - in_position;
        float nearness = inversesqrt(dot(toward, toward) + 0.01);
        float facing = SCENERY_MATERIAL == SCENERY_GLASS ? abs(dot(normal, toward)) : max(dot(normal, toward), 0);
        sum += lights[i].color.rgb * (facing * nearness * nearness * nearness);
    }
    return sum;
}

// Lines about a pixel wide at each whole value, which fade where they would crowd.
float lines(vec3 at) {
    vec3 pixel = fwidth(at);
    vec3 line = max(1 - abs(at - round(at)) / max(pixel, 1e-9), 0) * max(1 - 4 * pixel, 0) * step(1e-5, pixel);
    return max_component(line);
}

vec4 glass(vec3 normal, vec3 eye) {
    float grazing = 1 - abs(dot(normal, eye));
    float rim = grazing * grazing * grazing;
    float ribs = 0;
    if (GRID) {
        // Meridians and parallels, spaced as asked at the equator.
        float turns = max(round(TAU * length(object.to_world[0].xyz) / object.grid / 4), 1) * 4;
        vec3 unit = normalize_or(in_local, vec3(0, 1, 0));
        vec2 angles = vec2(atan(abs(unit.z), abs(unit.x) + 1e-9), asin(clamp(unit.y, -1, 1)));
        ribs = lines(vec3(angles * turns / TAU, 0.5));
    }
    // The outline fades over its last pixel, since nothing is multisampled.
    float edge = clamp((1 - grazing) / max(2 * fwidth(grazing), 1e-6), 0, 1);
    vec3 light = (0.004 + 0.26 * rim + 0.06 * ribs) + (0.012 + 0.1 * rim + 0.2 * ribs) * particle_light(normal);
    return vec4(object.color.rgb * light, 0.02 + 0.2 * rim) * edge * object.color.a;
}

void main() {
    vec3 eye = mat3(scene.camera.to_world) * toward_camera(to_view(in_position));
    vec3 normal = normalize_or(in_normal, eye);
    if (SCENERY_MATERIAL == SCENERY_UNLIT) {
        out_color = vec4(object.color.rgb, 1);
    } else if (SCENERY_MATERIAL == SCENERY_GLASS) {
        out_color = glass(normal, eye);
    } else {
        // An open mesh is seen from both sides, so a normal that faces away is flipped. Interpolated normals face
        // slightly away at a smooth silhouette, and the margin leaves those alone.
        if (dot(normal, eye) < (SCENERY_MATERIAL == SCENERY_GROUND ? 0 : -0.15)) normal = -normal;
        vec3 light = object.ambient.rgb * (0.7 + 0.3 * normal.y);
        light += object.sun.rgb * max(dot(normal, object.sun_direction), 0);
        vec3 albedo = object.color.rgb * (GRID ? 1 + 0.9 * lines(in_position / object.grid) : 1);
        // A plane has no end, so the disc that shows it fades away.
        float fade = SCENERY_MATERIAL == SCENERY_GROUND ? 1 - smoothstep(0.25, 1, length(in_local)) : 1;
        out_color = vec4(albedo * (light + particle_light(normal)), 1) * fade * fade;
    }
}
