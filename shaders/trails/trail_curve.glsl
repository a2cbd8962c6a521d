// The curve from a trail's head back through its particle's earlier positions. It is smooth, except at a bounce.
#ifndef TRAIL_CURVE_GLSL
#define TRAIL_CURVE_GLSL
#include "particle/attributes.glsl"
#include "strips/strip_style.glsl"

layout(binding = BINDING_TRAIL_IN) readonly restrict buffer TrailIn { vec4 trail_in[]; };

// The slot of the trail that is being followed.
uint trail_slot;

struct Knot {
    vec3 position;  // in view space
    float seconds_ago;
    bool is_corner;
};

// Between two knots that are nearer in time than this, rounding would decide the direction.
float shortest_span() { return min(1e-3 * push.duration, 1e-3); }

// Knot 0 is the head. So is a point that is no older than the head, as a bounce later in the step is.
Knot knot(TrailHead head, int index) {
    uint point = clamp(index, 1, int(TRAIL_POINTS)) - 1;
    vec4 stored = trail_in[point * (trail_in.length() / TRAIL_POINTS) + trail_slot];
    float before_head = head.age - abs(stored.w);
    if (index <= 0 || before_head < shortest_span()) return Knot(head.position, head.since_head, false);
    return Knot(to_view(world_position(stored.xyz)), head.since_head + before_head, stored.w < 0);
}

// The length of the straight lines from the head to a knot.
float distance_to_knot(TrailHead head, int index) {
    float total = 0;
    vec3 before = head.position;
    for (int i = 1; i <= index; i++) {
        vec3 next = knot(head, i).position;
        total += distance(before, next);
        before = next;
    }
    return total;
}

// The slope at `middle` of the parabola through three knots. `has_slope` is false where the curve ends or has a corner.
vec3 slope_at(Knot newer, Knot middle, Knot older, out bool has_slope) {
    vec2 spans = vec2(middle.seconds_ago - newer.seconds_ago, older.seconds_ago - middle.seconds_ago);
    has_slope = all(bvec2(!middle.is_corner, min(spans.x, spans.y) >= shortest_span()));
    spans = max(spans, 1e-9);
    vec3 first = (middle.position - newer.position) / spans.x, second = (older.position - middle.position) / spans.y;
    return mix(first, second, spans.x / (spans.x + spans.y));
}

// A Hermite curve: start + u * (leaving + u * (square + u * cube)), with u from 0 to 1.
struct Segment {
    Knot start;
    Knot end;
    vec3 leaving;
    vec3 square;
    vec3 cube;
};

// Where an end has no slope, it takes the one that makes the segment a parabola, as a free flight is.
Segment segment_at(TrailHead head, int index) {
    Knot start = knot(head, index), end = knot(head, index + 1);
    vec3 chord = end.position - start.position;
    float span = chord == vec3(0) ? 0 : end.seconds_ago - start.seconds_ago;
    bvec2 has_slope;
    vec3 leaving = slope_at(knot(head, index - 1), start, end, has_slope.x) * span;
    vec3 arriving = slope_at(start, end, knot(head, index + 2), has_slope.y) * span;
    if (!has_slope.x) leaving = has_slope.y ? 2 * chord - arriving : chord;
    if (!has_slope.y) arriving = 2 * chord - leaving;
    return Segment(start, end, leaving, 3 * chord - 2 * leaving - arriving, leaving + arriving - 2 * chord);
}

#endif
