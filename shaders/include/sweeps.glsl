// When a parabola first meets each kind of collider. Solving for the moment, instead of testing where the step ends,
// is what stops tunnelling and makes a bounce the same at any step rate.
#ifndef SWEEPS_GLSL
#define SWEEPS_GLSL
#include "surfaces.glsl"

struct Arc {
    vec3 position;
    vec3 velocity;
    vec3 acceleration;
};

vec3 position_at(Arc arc, float t) { return arc.position + (arc.velocity + 0.5 * t * arc.acceleration) * t; }
vec3 velocity_at(Arc arc, float t) { return arc.velocity + t * arc.acceleration; }

// When gap + speed t + bend t² / 2 falls through zero, which may be in the past. Each form avoids cancellation.
float falls_at(float gap, float speed, float bend) {
    float squared = speed * speed - 2 * gap * bend;
    float sum = sqrt(max(squared, 0)) + abs(speed);
    vec2 fraction = mix(vec2(-sum, bend), vec2(2 * gap, sum), bvec2(speed < 0));
    return mix(fraction.x / fraction.y, NEVER, any(bvec2(squared < 0, fraction.y == 0)));
}

float meets_plane(float gap, float speed, float bend) {
    float t = falls_at(max(gap, 0), speed, bend);
    return t >= 0 && min(speed, bend) < 0 ? t : NEVER;
}

float sweep_plane(Collider plane, Arc arc) {
    Probe start = probe_plane(plane, arc.position);
    return meets_plane(start.gap, dot(arc.velocity, start.normal), dot(arc.acceleration, start.normal));
}

Arc local_arc(Collider collider, Arc arc, vec3 scale) {
    return Arc(to_local(collider, arc.position - collider.center) * scale, to_local(collider, arc.velocity) * scale,
        to_local(collider, arc.acceleration) * scale);
}

// Where the ellipsoid is the unit sphere, (|q|² - 1) / 2 is a quartic in time. Three rounds of fitting a parabola to
// it find the root to rounding error.
float sweep_ellipsoid(Collider ellipsoid, Arc in_world, float limit) {
    Arc arc = local_arc(ellipsoid, in_world, 1 / grown_extent(ellipsoid));
    float side = ellipsoid.side;
    float closing = dot(arc.position, arc.velocity);
    if (side * (dot(arc.position, arc.position) - 1) <= 1e-6 && side * closing <= 0) return 0;

    // From outside, the fit starts at the nearest pass, so that a small target is not missed.
    float t = max(side, 0) * -closing / max(dot(arc.velocity, arc.velocity), 1e-20);
    [[unroll]] for (uint fit = 0; fit < 3; fit++) {
        t = clamp(t, 0, limit);
        vec3 q = position_at(arc, t), v = velocity_at(arc, t);
        t += falls_at(side * 0.5 * (dot(q, q) - 1), side * dot(q, v), side * (dot(v, v) + dot(q, arc.acceleration)));
    }
    return t >= 0 ? t : NEVER;
}

float sweep_box(Collider box, Arc in_world, float limit) {
    Arc arc = local_arc(box, in_world, vec3(1));
    vec3 half_size = grown_extent(box);
    float first = NEVER;
    [[unroll]] for (uint face = 0; face < 6; face++) {
        uint axis = face / 2;
        float side = face % 2 == 0 ? 1 : -1;
        float gap = side * arc.position[axis] - half_size[axis];
        // Rising past a face's plane and falling back on it is a hit too, so a negative gap is kept.
        float speed = side * arc.velocity[axis], bend = side * arc.acceleration[axis];
        float t = gap > -SKIN ? meets_plane(gap, speed, bend) : falls_at(gap, speed, bend);
        vec3 beyond = abs(position_at(arc, clamp(t, 0, limit))) - half_size;
        beyond[axis] = 0;
        if (t >= 0 && brightest(beyond) <= SKIN) first = min(first, t);
    }
    return first;
}

// Strides as far as the gap allows. The surface that the particle slides on, with normal `resting`, is passed over.
float sweep_by_probing(uint index, Arc arc, float limit, vec3 resting) {
    float top_speed = max(max(length(arc.velocity), length(velocity_at(arc, limit))), 1e-6);
    float least_stride = 0.5 * world.colliders.list[index].cell;
    float before = 0, t = 0;
    for (uint i = 0; i < MAX_PROBES; i++) {
        Probe here = probe(index, position_at(arc, t));
        float speed = dot(velocity_at(arc, t), here.normal);
        bool is_hit = here.gap <= SKIN && speed < 0 && dot(here.normal, resting) < 0.7;
        if (is_hit) return max(t - max(here.gap / speed, 0), before);
        if (t >= limit) break;
        before = t;
        t = min(t + max(here.gap, least_stride) / top_speed, limit);
    }
    return NEVER;
}

// Whether the arc surely stays clear of a collider for `limit` seconds. It is cheap, and errs toward no.
bool stays_clear(uint index, Arc arc, float limit) {
    Collider collider = load_collider(index);
    // The arc lies in the triangle of its ends and this point, so it stays in any convex space that holds those.
    vec3 corner = arc.position + 0.5 * limit * arc.velocity, end = position_at(arc, limit);
    if (is_plane(index)) return min(probe_plane(collider, corner).gap, probe_plane(collider, end).gap) > SKIN;

    float reach = (length(arc.velocity) + 0.5 * limit * length(arc.acceleration)) * limit + SKIN;
    if (is_box(index) || is_field(index)) return probe(index, arc.position).gap > reach + 2 * collider.cell;
    if (!is_ellipsoid(index)) return false;

    vec3 scale = 1 / grown_extent(collider);
    vec3 unit_corner = to_local(collider, corner - collider.center) * scale;
    vec3 unit_end = to_local(collider, end - collider.center) * scale;
    vec2 squared = vec2(dot(unit_corner, unit_corner), dot(unit_end, unit_end));
    float least_outside = 1 + reach * brightest(scale);
    return mix(squared.x > least_outside * least_outside, max(squared.x, squared.y) < 0.9999, collider.side < 0);
}

// A particle that already slides on a convex collider cannot hit it again; `resting` is then its normal, else zero.
float sweep(uint index, Arc arc, float limit, vec3 resting) {
    if (is_field(index) || is_depth(index)) return sweep_by_probing(index, arc, limit, resting);
    Collider collider = load_collider(index);
    float t = NEVER;
    if (is_plane(index)) t = sweep_plane(collider, arc);
    if (is_ellipsoid(index)) t = sweep_ellipsoid(collider, arc, limit);
    if (is_box(index)) t = sweep_box(collider, arc, limit);
    return resting == vec3(0) ? t : NEVER;
}

#endif
