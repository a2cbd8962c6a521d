// Gathers the ambient light, the sun and the point lights that fall on each listed sprite.
//
// Light wraps around a cloud, so a surface with the normal n takes (1 + n · l) / 2 of a light from the direction l.
#version 460
#include "common/dispatch.glsl"
#include "draw/sprite_list.glsl"
#include "draw/sprite_quad.glsl"
#include "lights/point_lights.glsl"
#include "shadows/shadow_space.glsl"
#include "shadows/sunlight.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_LIGHTS_OUT) writeonly restrict buffer LightsOut { uvec4 lights_out[]; };

// What a sprite has gathered so far. The gradients are in world space, one column for each channel.
struct Gathered {
    vec3 level;
    mat3 gradients;
    vec3 eye;
    float forward_scattering;
};

// The Henyey-Greenstein phase function for g = 1/2, scaled to be 1 for a light that is straight behind.
float forward_share(float cosine) {
    float root = 0.5 * inversesqrt(max(1.25 - cosine, 0.25));
    return root * root * root;
}

// `brighter_side` is the direction of the normals that get most of the light. It is shorter if they differ less.
void add_light(inout Gathered sum, vec3 light, vec3 toward, vec3 brighter_side) {
    sum.level += light * (0.5 + sum.forward_scattering * forward_share(-dot(toward, sum.eye)));
    sum.gradients += outerProduct(0.5 * brighter_side, light);
}

// The share of the sun that reaches a sprite, then how that changes from its centre to its edge along each axis. A
// sprite that is wider than a cell is sampled at the corners of a tetrahedron, which does not turn with the camera.
vec4 sunlight_around(vec3 position, float radius) {
    float reach = 0.5 * max(radius - 0.5 * scene.lighting.shadow_width / SHADOW_CELLS, 0);
    vec3 center = to_shadow_space(position);
    mat3 to_corner = mat3(scene.lighting.to_shadow_space) * reach;
    vec4 sum = vec4(0);
    uint samples = reach > 0 ? 4 : 1;
    for (uint i = 0; i < samples; i++) {
        vec2 signs = vec2(i & 1, i >> 1) * 2 - 1;
        vec3 corner = vec3(signs, signs.x * signs.y);
        sum += vec4(1, corner) * sunlight_in_air(center + to_corner * corner);
    }
    // These are means of four. A corner lies half way to the edge along each axis, so the change counts twice.
    return reach > 0 ? sum * vec4(0.25, 0.5, 0.5, 0.5) : vec4(sum.x, 0, 0, 0);
}

void add_sun(inout Gathered sum, vec3 position, float radius) {
    vec3 toward = scene.lighting.sun_direction;
    vec4 sunlight = vec4(1, 0, 0, 0);
    if (SHADOW_CELLS > 0) sunlight = sunlight_around(position, radius);
    // A pixel is brighter both for facing the sun, and for lying on the side of the sprite that has less shadow.
    vec3 brighter_side = toward + sunlight.yzw / max(sunlight.x, 0.01);
    add_light(sum, scene.lighting.sun.rgb * sunlight.x, toward, brighter_side / max(length(brighter_side), 1));
}

void main() {
    uint slot = listed_slot(clamped_index(list_length()));
    Sprite sprite = load_sprite(slot);
    Quad quad = quad_of(sprite);
    mat3 to_world = mat3(scene.camera.to_world);
    vec3 position = (scene.camera.to_world * vec4(sprite.position, 1)).xyz;
    vec3 eye = to_world * toward_camera(sprite.position);
    float radius = sqrt(length(quad.right) * length(quad.up));

    // The ambient light is as on the scenery.
    vec3 ambient = scene.lighting.ambient.rgb;
    float forward_scattering = material_of(sprite).forward_scattering;
    Gathered sum = Gathered(0.7 * ambient, outerProduct(vec3(0, 0.3, 0), ambient), eye, forward_scattering);
    add_sun(sum, position, radius);
    [[unroll]] for (uint i = 0; i < LIGHT_COUNT; i++) {
        // A light within the sprite is spread over it, and has no direction.
        vec3 toward = lights[i].position.xyz - position;
        float nearness = inversesqrt(dot(toward, toward) + LIGHT_CORE + radius * radius);
        add_light(sum, lights[i].color.rgb * nearness * nearness, toward * nearness, toward * nearness);
    }

    mat3 axes = mat3(to_world * normalize_or(quad.right, vec3(0)), to_world * normalize_or(quad.up, vec3(0)), eye);
    SpriteLight light = SpriteLight(sum.level, transpose(axes) * sum.gradients);
    [[unroll]] for (uint channel = 0; channel < 3; channel++) light.slopes[channel] /= max(sum.level[channel], 1e-9);
    // A negative `forward_scattering` marks an unlit emitter in a lit group. Its sprites get white light.
    uvec4 unlit = pack_light(SpriteLight(vec3(1), mat3(0)));
    uvec4 words = mix(unlit, pack_light(light), bvec4(forward_scattering >= 0));
    if (item_index() < list_length()) lights_out[slot] = words;
}
