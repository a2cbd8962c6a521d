// A joint on a trail's curve. Any of them may be behind the camera, and the strip is then clipped like other geometry.
#ifndef TRAIL_JOINT_GLSL
#define TRAIL_JOINT_GLSL
#include "trails/trail_curve.glsl"

bool is_drawn(TrailHead head) { return head.half_width > 0 && head.since_head < push.duration; }

// The joint at the start of a `piece`, counted from the head. `is_past_end` tells that the trail has ended before it.
Joint trail_joint(uint slot, int piece, out bool is_past_end) {
    trail_slot = slot;
    TrailHead head = heads[slot];
    if (LOCAL_SPACE || REPEATS) enter_instance(head.instance);
    int index = min(piece / int(TRAIL_SUBDIVISIONS), int(TRAIL_POINTS) - 1);
    // The trail ends at its duration or at the birthplace. Later joints gather there.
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
    // From 0 at the head to 1 at the tail, even while the particle is younger than the trail's duration.
    float along = min(seconds_ago / clamp(head.age + head.since_head, 1e-6, push.duration), 1);
    float in_textures = along;
    if (REPEATS) in_textures = (distance_to_knot(head, index) + u * length(chord)) / tile_length();
    if (TRAIL_TEXTURE == TRAIL_TEXTURE_FIXED) in_textures -= fract(head.travelled / tile_length());

    is_past_end = piece - index * int(TRAIL_SUBDIVISIONS) > TRAIL_SUBDIVISIONS;
    vec3 sideways = normalize_or(cross(tangent, toward_camera(position)), vec3(0));
    vec4 tint = TRAIL_KEYS > 0 ? gradient_at(along) : vec4(1, 1, 1, left * left);
    return styled_joint(head, position, sideways, tint, sqrt(left), 1 - in_textures);
}

#endif
