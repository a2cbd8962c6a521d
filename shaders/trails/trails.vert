// One ribbon for each head: a smooth curve from there back through the particle's earlier positions. Any part of it may
// be behind the camera, and is then clipped like other geometry.
#version 460
#include "common/camera.glsl"
#include "common/gradient.glsl"
#include "particle/attributes.glsl"

layout(push_constant) uniform Push { TrailPush push; };
layout(binding = BINDING_GRADIENT) uniform TrailBlock { TrailUniforms trail; };
layout(binding = BINDING_TRAIL_HEADS) readonly restrict buffer TrailHeads { TrailHead heads[]; };
layout(binding = BINDING_TRAIL_IN) readonly restrict buffer TrailIn { vec4 trail_in[]; };

layout(location = 0) out vec4 out_color;
layout(location = 1) out float out_across;
layout(location = 2) out vec2 out_uv;

// Knot 0 is the head. Returns the place in view space, and how many seconds ago the particle was there.
vec4 knot(TrailHead head, int index) {
    if (index <= 0) return vec4(head.position, head.since_head);
    uint point = min(uint(index), TRAIL_POINTS) - 1;
    vec3 position = trail_in[point * (trail_in.length() / TRAIL_POINTS) + gl_InstanceIndex].xyz;
    return vec4(to_view(world_position(position)), head.since_point + point * push.interval);
}

vec3 slope(vec4 from, vec4 to) { return (to.xyz - from.xyz) / max(to.w - from.w, 1e-6); }

// The length of the straight lines from the head to a knot.
float distance_to_knot(TrailHead head, int index) {
    float total = 0;
    vec3 before = head.position;
    for (int i = 1; i <= index; i++) {
        vec3 next = knot(head, i).xyz;
        total += distance(before, next);
        before = next;
    }
    return total;
}

vec4 gradient_at(float along) {
    vec4 color = trail.gradient.keys[0].value;
    [[unroll]] for (uint i = 1; i < TRAIL_KEYS; i++) color = toward_key(color, trail.gradient.keys[i], along);
    return color;
}

void main() {
    TrailHead head = heads[gl_InstanceIndex];
    if (LOCAL_SPACE || TRAIL_TEXTURE == TRAIL_TEXTURE_TILED) enter_instance(head.instance);
    uint piece = gl_VertexIndex / 2;
    // The ribbon ends at its duration, which may be part of the way along a segment. Later vertices gather there.
    float last_segment = ceil((push.duration - head.since_point) / max(push.interval, 1e-9));
    int segment = int(min(piece / TRAIL_SUBDIVISIONS, uint(clamp(last_segment, 0, TRAIL_POINTS - 1))));
    vec4 start = knot(head, segment), end = knot(head, segment + 1);
    float last_u = max(push.duration - start.w, 0) / max(end.w - start.w, 1e-6);
    float u = min(float(piece) / TRAIL_SUBDIVISIONS - segment, last_u);

    // A Hermite curve with tangents by time, because the first segment is shorter than the rest.
    vec3 chord = end.xyz - start.xyz;
    float span = chord == vec3(0) ? 0 : end.w - start.w;
    vec3 leaving = slope(knot(head, segment - 1), end) * span;
    vec3 arriving = slope(start, knot(head, segment + 2)) * span;
    vec3 square = 3 * chord - 2 * leaving - arriving, cube = leaving + arriving - 2 * chord;
    vec3 position = start.xyz + u * (leaving + u * (square + u * cube));
    vec3 tangent = leaving + u * (2 * square + 3 * u * cube);

    float seconds_ago = mix(start.w, end.w, u), left = max(1 - seconds_ago / push.duration, 0);
    // From 0 at the head to 1 at the tail, even while the particle is younger than the ribbon's duration.
    float along = min(seconds_ago / clamp(head.age + head.since_head, 1e-6, push.duration), 1);
    float in_textures = along;
    if (TRAIL_TEXTURE == TRAIL_TEXTURE_TILED) {
        float tile = trail.tile * (INSTANCED ? placement.sprite_scale : 1);
        in_textures = (distance_to_knot(head, segment) + u * length(chord)) / tile;
    }

    float pixel = max(metres_per_pixel(to_clip(position)), 0);
    float half_width = head.half_width * (FACING == FACING_PIXELS ? pixel : 1) * (TAPERS ? sqrt(left) : 1);
    // As with sprites, a ribbon thinner than its filter is drawn wider and fainter.
    float drawn = max(half_width, pixel);

    out_across = gl_VertexIndex % 2 == 0 ? -1 : 1;
    out_uv = vec2(1 - in_textures, 0.5 - 0.5 * out_across);
    out_color = vec4(unpackHalf2x16(head.color.x), unpackHalf2x16(head.color.y));
    out_color *= TRAIL_KEYS > 0 ? gradient_at(along) : vec4(1, 1, 1, left * left);
    out_color.a *= min(half_width / max(drawn, 1e-12), 1) * near_fade(push.near_fade, position);
    vec3 sideways = normalize_or(cross(tangent, toward_camera(position)), vec3(0));
    bool is_drawn = head.half_width > 0 && head.since_head < push.duration;
    gl_Position = is_drawn ? to_clip(position + out_across * drawn * sideways) : vec4(2, 2, 2, 1);
}
