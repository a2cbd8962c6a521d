// One ribbon for each slot: a smooth curve from the particle back through its earlier positions.
#version 460
#include "draw/sprites.glsl"
#include "draw/sprite_shading.glsl"
#include "particle/attributes.glsl"

layout(push_constant) uniform Push { TrailPush push; };
layout(binding = BINDING_TRAIL_IN) readonly restrict buffer TrailIn { vec4 trail_in[]; };

layout(location = 0) out vec4 out_color;
layout(location = 1) out float out_across;

// Knot 0 is the particle. Returns the place in view space, and how many seconds ago it was there.
vec4 knot(Sprite sprite, int index) {
    if (index <= 0) return vec4(sprite.position, 0);
    uint point = min(uint(index), TRAIL_POINTS) - 1;
    vec3 position = trail_in[point * (trail_in.length() / TRAIL_POINTS) + gl_InstanceIndex].xyz;
    return vec4(to_view(world_position(position)), push.since_point + point * push.interval);
}

vec3 slope(vec4 from, vec4 to) { return (to.xyz - from.xyz) / max(to.w - from.w, 1e-6); }

void main() {
    Sprite sprite = load_sprite(gl_InstanceIndex);
    uint piece = gl_VertexIndex / 2;
    int segment = int(min(piece / TRAIL_SUBDIVISIONS, TRAIL_POINTS - 1));
    float u = float(piece) / TRAIL_SUBDIVISIONS - segment;

    // A Hermite curve with tangents by time, because the first segment is shorter than the rest.
    vec4 start = knot(sprite, segment), end = knot(sprite, segment + 1);
    vec3 chord = end.xyz - start.xyz;
    float span = chord == vec3(0) ? 0 : end.w - start.w;
    vec3 leaving = slope(knot(sprite, segment - 1), end) * span;
    vec3 arriving = slope(start, knot(sprite, segment + 2)) * span;
    vec3 square = 3 * chord - 2 * leaving - arriving, cube = leaving + arriving - 2 * chord;
    vec3 position = start.xyz + u * (leaving + u * (square + u * cube));
    vec3 tangent = leaving + u * (2 * square + 3 * u * cube);

    float left = max(1 - mix(start.w, end.w, u) / ((TRAIL_POINTS - 1) * push.interval), 0);
    float half_width = abs(extent_of(sprite).y) * metres_per_pixel(to_clip(sprite.position)) * push.width * sqrt(left);
    // As with sprites, a ribbon thinner than its filter is drawn wider and fainter.
    float drawn = max(half_width, metres_per_pixel(to_clip(position)));

    out_across = gl_VertexIndex % 2 == 0 ? -1 : 1;
    out_color = color_of(sprite);
    out_color.a *= min(push.alpha * left * left * half_width / max(drawn, 1e-12), 1);
    vec3 sideways = normalize_or(cross(tangent, toward_camera(position)), vec3(0));
    gl_Position = sprite.extent == 0 ? vec4(2, 2, 2, 1) : to_clip(position + out_across * drawn * sideways);
}
