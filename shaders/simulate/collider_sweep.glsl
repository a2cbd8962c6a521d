// Continuous collision detection: the time at which a parabola first meets each kind of collider. Solving for the
// time, instead of testing where the step ends, prevents tunnelling and makes a bounce the same at any step rate.
#ifndef COLLIDER_SWEEP_GLSL
#define COLLIDER_SWEEP_GLSL
#include "simulate/collider_distance.glsl"
#include "simulate/free_flight.glsl"

// The time t at which gap + speed t + acceleration t² / 2 crosses zero going down. It may be negative. Of the two
// forms of the quadratic formula, this picks the one that has no cancellation.
float time_of_zero(float gap, float speed, float acceleration) {
    float squared = speed * speed - 2 * gap * acceleration;
    float sum = sqrt(max(squared, 0)) + abs(speed);
    vec2 fraction = mix(vec2(-sum, acceleration), vec2(2 * gap, sum), bvec2(speed < 0));
    return mix(fraction.x / fraction.y, NEVER, any(bvec2(squared < 0, fraction.y == 0)));
}

float time_to_plane(float gap, float speed, float acceleration) {
    float t = time_of_zero(max(gap, 0), speed, acceleration);
    return t >= 0 && min(speed, acceleration) < 0 ? t : NEVER;
}

float sweep_plane(Collider plane, Parabola path) {
    SurfaceDistance start = distance_to_plane(plane, path.position);
    return time_to_plane(start.gap, dot(path.velocity, start.normal), dot(path.acceleration, start.normal));
}

Parabola local_path(Collider collider, Parabola path, vec3 scale) {
    return Parabola(to_local(collider, path.position - collider.center) * scale,
        to_local(collider, path.velocity) * scale, to_local(collider, path.acceleration) * scale);
}

// In the space where the ellipsoid is the unit sphere, (|q|² - 1) / 2 is a quartic in time. Three iterations, each
// fitting a parabola to it, find its root to within rounding error.
float sweep_ellipsoid(Collider ellipsoid, Parabola in_world, float limit) {
    Parabola path = local_path(ellipsoid, in_world, 1 / grown_extent(ellipsoid));
    float side = ellipsoid.side;
    float closing = dot(path.position, path.velocity);
    if (side * (dot(path.position, path.position) - 1) <= 1e-6 && side * closing <= 0) return 0;

    // From outside, the iteration starts at the closest approach, so that a small ellipsoid is not missed.
    float t = max(side, 0) * -closing / max(dot(path.velocity, path.velocity), 1e-20);
    [[unroll]] for (uint fit = 0; fit < 3; fit++) {
        t = clamp(t, 0, limit);
        vec3 q = position_at(path, t), v = velocity_at(path, t);
        float gap = side * 0.5 * (dot(q, q) - 1);
        t += time_of_zero(gap, side * dot(q, v), side * (dot(v, v) + dot(q, path.acceleration)));
    }
    return t >= 0 ? t : NEVER;
}

float sweep_box(Collider box, Parabola in_world, float limit) {
    Parabola path = local_path(box, in_world, vec3(1));
    vec3 half_size = grown_extent(box);
    float first = NEVER;
    [[unroll]] for (uint face = 0; face < 6; face++) {
        uint axis = face / 2;
        float side = face % 2 == 0 ? 1 : -1;
        float gap = side * path.position[axis] - half_size[axis];
        // A particle behind a face's plane can cross it and fall back onto the face, so a negative gap is kept.
        float speed = side * path.velocity[axis], acceleration = side * path.acceleration[axis];
        bool is_in_front = gap > -CONTACT_DISTANCE;
        float t = is_in_front ? time_to_plane(gap, speed, acceleration) : time_of_zero(gap, speed, acceleration);
        vec3 beyond = abs(position_at(path, clamp(t, 0, limit))) - half_size;
        beyond[axis] = 0;
        if (t >= 0 && max_component(beyond) <= CONTACT_DISTANCE) first = min(first, t);
    }
    return first;
}

// Sphere tracing: each iteration moves as far as the distance to the surface allows. A surface whose normal is near
// `resting` is ignored, because the particle is sliding on it.
//
// Sliding straight on in a bowl would take a particle through the wall. So sinking deeper than DEEPEST_SINK into a
// distance field is always a hit. The walls of a field are too thick for a stride to cross without doing that.
float sweep_by_marching(uint index, Parabola path, float limit, vec3 resting) {
    float top_speed = max(max(length(path.velocity), length(velocity_at(path, limit))), 1e-6);
    float cell = load_collider(index).cell;
    float lowest_gap = is_field(index) ? -DEEPEST_SINK * cell : -NEVER;
    float t = 0, before = 0, gap_before = 0;
    for (uint i = 0; i < MAX_MARCH_STEPS; i++) {
        SurfaceDistance here = distance_to(index, position_at(path, t));
        // A particle that starts deeper than that may move, but not further in.
        if (i == 0) lowest_gap = min(lowest_gap, here.gap);
        if (here.gap < lowest_gap) {
            float gap_at_hit = gap_before > CONTACT_DISTANCE ? 0 : lowest_gap;
            return mix(before, t, (gap_before - gap_at_hit) / (gap_before - here.gap));
        }
        float speed = dot(velocity_at(path, t), here.normal);
        bool is_hit = here.gap <= CONTACT_DISTANCE && speed < 0 && dot(here.normal, resting) < 0.7;
        if (is_hit) return max(t - max(here.gap / speed, 0), before);
        if (t >= limit) return NEVER;
        before = t;
        gap_before = here.gap;
        // From afar, a field does not show the cell by which a thin wall has been thickened.
        float stride = max(clamp(here.gap, 0.5 * cell, 2 * cell), here.gap - cell);
        t = min(t + stride / top_speed, limit);
    }
    // The path is known to be clear only this far. The solver finds no surface there, and sweeps again.
    return is_field(index) ? before : NEVER;
}

// A cheap, conservative test: true only if the path cannot touch the collider within `limit` seconds.
bool stays_clear(uint index, Parabola path, float limit) {
    Collider collider = load_collider(index);
    // A parabola lies within the triangle of its two ends and its Bézier control point. So it stays within any convex
    // region that holds all three.
    vec3 control = path.position + 0.5 * limit * path.velocity, end = position_at(path, limit);
    if (is_plane(index)) {
        return min(distance_to_plane(collider, control).gap, distance_to_plane(collider, end).gap) > CONTACT_DISTANCE;
    }

    float reach = (length(path.velocity) + 0.5 * limit * length(path.acceleration)) * limit + CONTACT_DISTANCE;
    if (is_box(index)) return distance_to_box(collider, path.position).gap > reach;
    if (is_field(index)) return distance_to_field(collider, path.position).gap > reach + 2 * collider.cell;
    if (!is_ellipsoid(index)) return false;

    vec3 scale = 1 / grown_extent(collider);
    vec3 unit_control = to_local(collider, control - collider.center) * scale;
    vec3 unit_end = to_local(collider, end - collider.center) * scale;
    vec2 squared = vec2(dot(unit_control, unit_control), dot(unit_end, unit_end));
    float least_outside = 1 + reach * max_component(scale);
    return mix(squared.x > least_outside * least_outside, max(squared.x, squared.y) < 0.9999, collider.side < 0);
}

// `resting` is the collider's normal if the particle is sliding on it, and zero otherwise. A convex collider cannot be
// hit by a particle that slides on it.
float sweep(uint index, Parabola path, float limit, vec3 resting) {
    if (is_field(index) || is_depth(index)) return sweep_by_marching(index, path, limit, resting);
    Collider collider = load_collider(index);
    float t = NEVER;
    if (is_plane(index)) t = sweep_plane(collider, path);
    if (is_ellipsoid(index)) t = sweep_ellipsoid(collider, path, limit);
    if (is_box(index)) t = sweep_box(collider, path, limit);
    return resting == vec3(0) ? t : NEVER;
}

#endif
