// Shades the surface: what it reflects, what is seen through it, and its foam. With REFRACTS, the result replaces the
// picture. Otherwise that cannot be read, and the result is blended over it.
#version 460
#include "common/color.glsl"
#include "common/depth.glsl"
#include "scenery/sky_light.glsl"
#include "scenery/surface_light.glsl"
#include "shadows/shadow_space.glsl"
#include "shadows/sunlight.glsl"

layout(binding = BINDING_LIQUID_SURFACE) uniform sampler2D surface;
layout(binding = BINDING_LIQUID_THICKNESS) uniform sampler2D sums;
layout(binding = BINDING_SOURCE) uniform sampler2D picture;
// Its alpha is negative where there is no liquid.
layout(location = 0) out vec4 out_color;

// That of water.
const float INDEX_OF_REFRACTION = 1.33;
// Water's is 0.02, but a real sky is several times brighter against the ground than a drawn one.
const float REFLECTANCE_HEAD_ON = 0.07;
// The share of the light that it absorbs which it seems to scatter instead. That gives deep liquid a colour of its own.
const float SCATTERED_SHARE = 0.22;

vec3 point_at(vec2 pixel, float z) { return unproject(pixel, depth_of(z)); }

// The way along the surface to a neighbouring pixel. At an edge it takes the side that is on this surface.
vec3 tangent(ivec2 pixel, vec3 here, ivec2 along) {
    ivec2 last = ivec2(scene.camera.size) - 1;
    vec4 ahead = texelFetch(surface, min(pixel + along, last), 0);
    vec4 behind = texelFetch(surface, max(pixel - along, 0), 0);
    vec2 rises = vec2(ahead.x - here.z, here.z - behind.x);
    vec2 weights = vec2(ahead.y > 0, behind.y > 0) / (rises.xy * rises.xy + 1e-3 * rises.yx * rises.yx + 1e-14);
    float rise = dot(rises, weights) / max(weights.x + weights.y, 1e-9);
    return point_at(vec2(pixel + along) + 0.5, here.z + rise) - here;
}

// The sums around a pixel, which hides the lumps of single balls.
vec4 sums_around(vec2 pixel, float reach) {
    vec4 total = vec4(0);
    [[unroll]] for (uint i = 0; i < 6; i++) {
        total += textureLod(sums, (pixel + reach * on_circle(TAU * i / 6)) / scene.camera.size, 0);
    }
    return finite(total / 6);
}

bool is_scene_behind(vec2 pixel, float z) {
    if (!HAS_DEPTH) return true;
    return scene_at(ivec2(pixel)).z < z;
}

// The picture where the ray ends, once the surface has bent it. What is in front of the liquid is never dragged in.
vec4 seen_through(vec3 here, vec3 ray, float thickness) {
    vec2 pixel = to_pixel(to_clip(here + ray * min(thickness, -0.07 * here.z)));
    pixel = clamp(pixel, vec2(0.5), scene.camera.size - 0.5);
    if (!is_scene_behind(pixel, here.z)) pixel = gl_FragCoord.xy;
    return finite(textureLod(picture, pixel / scene.camera.size, 0));
}

// The sky, or an even light in place of one, and the sun's glint. `ray` is in world space.
vec3 reflected_light(vec3 ray, vec3 sun) {
    vec3 around = scene.lighting.ambient.rgb * (1.5 + ray.y);
    if (GRADIENT_KEYS > 0) around = sky_light(ray) * mix(sky.reflection.rgb, vec3(1), smoothstep(-0.2, 0.0, ray.y));
    vec3 from_sun = ray - scene.lighting.sun_direction;
    // A sharp glint, and the sheen of ripples that are too small to simulate.
    vec2 spread = 1 + vec2(200, 5) * dot(from_sun, from_sun);
    return around + sun * dot(vec2(45, 3), 1 / (spread * spread));
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 own = texelFetch(surface, pixel, 0);
    out_color = vec4(-1);
    if (own.y == 0) return;

    vec3 here = point_at(gl_FragCoord.xy, own.x), eye = toward_camera(here);
    vec3 normal = normalize_or(cross(tangent(pixel, here, ivec2(1, 0)), tangent(pixel, here, ivec2(0, 1))), eye);
    normal = dot(normal, eye) < 0 ? -normal : normal;
    mat3 to_world = mat3(scene.camera.to_world);

    // The rim of a lone ball is too thin to count, and the gap between two is not. That smooths the outline.
    float radius = own.y, radii_deep = texelFetch(sums, pixel, 0).a * DEEPEST_LIQUID / radius;
    float coverage = smoothstep(0.01, 0.06, radii_deep);
    vec4 sum = sums_around(gl_FragCoord.xy, 0.6 * radius / metres_per_pixel(to_clip(here)));
    vec3 transmittance = exp(-sum.rgb);
    vec3 ambient = scene.lighting.ambient.rgb, sun = scene.lighting.sun.rgb;
    if (SHADOW_CELLS > 0) {
        vec3 in_world = (scene.camera.to_world * vec4(here, 1)).xyz;
        sun *= sunlight_on_surface(surface_in_shadow_space(in_world, to_world * normal), 0);
    }
    vec3 light = daylight(ambient, sun, scene.lighting.sun_direction, to_world * normal);

    float clearness = dot(transmittance, vec3(1.0 / 3));
    vec3 hue = exp(-sum.rgb / max(sum.a * DEEPEST_LIQUID, 1e-4));
    vec4 color = vec4(SCATTERED_SHARE * hue * light, 1) * (1 - clearness);
    if (REFRACTS) {
        vec3 ray = refract(-eye, normal, 1 / INDEX_OF_REFRACTION);
        color += seen_through(here, ray, sum.a * DEEPEST_LIQUID) * vec4(transmittance, clearness);
    }

    // Schlick's approximation of the Fresnel equations.
    float fresnel = mix(REFLECTANCE_HEAD_ON, 1, pow(clamp(1 - dot(normal, eye), 1e-6, 1), 5));
    color = mix(color, vec4(reflected_light(to_world * reflect(-eye, normal), sun), 1), fresnel);
    // Foam scatters light through itself, so it is never as dark as a solid in shade. Thin foam lies under the surface,
    // and has some of the liquid's colour. A lone drop is too small to hide all that is behind it.
    float froth = smoothstep(0, 0.8, own.z * (2 - 0.8 * own.w));
    vec3 foam = (0.4 * light + 0.55 * ambient + 0.5 * sun) * pow(max(hue, 1e-6), vec3(0.16 * (1 - froth)));
    color = mix(color, vec4(foam, 1), 0.92 * froth * (1 - exp(-2.5 * radii_deep)));

    vec4 untouched = vec4(0);
    if (REFRACTS) untouched = texelFetch(picture, pixel, 0);
    if (coverage > 0) out_color = finite(mix(finite(untouched), color, coverage));
}
