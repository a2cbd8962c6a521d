// One ribbon for each head: a strip along its curve. Any part of it may be behind the camera, and is then clipped like
// other geometry.
#version 460
#include "common/gradient.glsl"
#include "trails/trail_curve.glsl"

layout(binding = BINDING_GRADIENT) uniform TrailBlock { TrailUniforms trail; };
layout(binding = BINDING_TRAIL_HEADS) readonly restrict buffer TrailHeads { TrailHead heads[]; };

layout(location = 0) out vec4 out_color;
layout(location = 1) out float out_across;
layout(location = 2) out vec2 out_uv;

vec4 gradient_at(float along) {
    vec4 color = trail.gradient.keys[0].value;
    [[unroll]] for (uint i = 1; i < TRAIL_KEYS; i++) color = toward_key(color, trail.gradient.keys[i], along);
    return color;
}

void main() {
    TrailHead head = heads[gl_InstanceIndex];
    if (LOCAL_SPACE || TRAIL_TEXTURE == TRAIL_TEXTURE_TILED) enter_instance(head.instance);
    int piece = gl_VertexIndex / 2, index = min(piece / int(TRAIL_SUBDIVISIONS), int(TRAIL_POINTS) - 1);
    // The ribbon ends at its duration or at the birthplace. Later vertices gather there.
    float oldest = min(push.duration, head.since_head + head.age);
    while (index > 0 && knot(head, index).seconds_ago >= oldest) index--;
    Segment segment = segment_at(head, index);
    vec2 times = vec2(segment.start.seconds_ago, segment.end.seconds_ago);
    // It gets to a corner one piece early. The last piece then only turns, and fills the joint.
    float pieces = TRAIL_SUBDIVISIONS - float(segment.end.is_corner);
    float last_u = clamp((oldest - times.x) / max(times.y - times.x, 1e-9), 0, 1);
    float u = min((piece - index * int(TRAIL_SUBDIVISIONS)) / pieces, last_u);
    vec3 position = segment.start.position + u * (segment.leaving + u * (segment.square + u * segment.cube));
    vec3 chord = segment.end.position - segment.start.position;
    // A particle that starts or ends at rest has no tangent there.
    vec3 tangent = segment.leaving + u * (2 * segment.square + 3 * u * segment.cube);
    if (dot(tangent, chord) < 0.01 * dot(chord, chord)) tangent = chord;

    float seconds_ago = mix(times.x, times.y, u), left = max(1 - seconds_ago / push.duration, 0);
    // From 0 at the head to 1 at the tail, even while the particle is younger than the ribbon's duration.
    float along = min(seconds_ago / clamp(head.age + head.since_head, 1e-6, push.duration), 1);
    float in_textures = along;
    if (TRAIL_TEXTURE == TRAIL_TEXTURE_TILED) {
        float tile = trail.tile * (INSTANCED ? placement.sprite_scale : 1);
        in_textures = (distance_to_knot(head, index) + u * length(chord)) / tile;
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
