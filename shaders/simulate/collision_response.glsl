// What a surface does to a particle that touches it, or that is on its wrong side.
#ifndef COLLISION_RESPONSE_GLSL
#define COLLISION_RESPONSE_GLSL
#include "simulate/collider_distance.glsl"
#include "simulate/free_flight.glsl"

// Takes up to `loss` from a speed without reversing it.
vec3 reduce_speed(vec3 velocity, float loss) { return velocity * max(1 - loss / max(length(velocity), 1e-20), 0); }

// Coulomb friction: the impulse along the surface is `friction` times the impulse across it.
vec3 bounce(vec3 velocity, vec3 normal, float restitution, float friction) {
    float into = -dot(velocity, normal);
    return reduce_speed(velocity + into * normal, friction * (1 + restitution) * into) + restitution * into * normal;
}

// The flight of a particle that slides on a surface for `duration`. If it already slides on another surface and would
// be pressed into that one, it moves along the crease between the two.
Flight slide(Flight flight, vec3 normal, vec3 other_normal, float friction, float duration) {
    float pressure = max(-dot(flight.acceleration, normal), 0), damped = damped_time(flight, duration);
    if (dot(flight.velocity, normal) < 0) flight.velocity = bounce(flight.velocity, normal, 0, friction);
    flight.acceleration += pressure * normal;
    vec3 at_end = flight.velocity + velocity_change(flight, damped);
    if (dot(at_end, other_normal) < -1e-6) {
        vec3 crease = normalize_or(cross(normal, other_normal), vec3(0));
        flight.velocity = dot(flight.velocity, crease) * crease;
        at_end = dot(at_end, crease) * crease;
    }
    at_end = reduce_speed(at_end, friction * pressure * damped);
    flight.acceleration = (at_end - flight.velocity) / damped + flight.drag * flight.velocity;
    return flight;
}

// A point on the wrong side of a collider, moved to its surface. `here` is the point's distance to it.
vec3 onto_surface(uint index, vec3 point, SurfaceDistance here) {
    vec3 moved = point - min(here.gap, 0) * here.normal;
    if (is_ellipsoid(index)) {
        // The distance to an ellipsoid is exact only near its surface, so a point outside one moves toward its centre.
        Collider ellipsoid = load_collider(index);
        vec3 offset = point - ellipsoid.center;
        vec3 drawn_in = ellipsoid.center + offset / length(to_local(ellipsoid, offset) / grown_extent(ellipsoid));
        return mix(moved, drawn_in, bvec3(max(here.gap, ellipsoid.side) < 0));
    }
    // In a narrow groove, the way out of one wall leads deeper into the other.
    if (is_field(index) && here.gap < 0) {
        if (distance_to(index, moved).gap < here.gap) return point;
    }
    return moved;
}

// Moves a particle that is on the wrong side of a collider back to its surface. It may have been born there, or left
// there by rounding or by a collider that moved.
void push_out(inout vec3 position, inout vec3 velocity) {
    FOR_EACH_COLLIDER(i, {
        uint index = COLLIDER_COUNT - 1 - i;
        SurfaceDistance here = distance_to(index, position);
        position = onto_surface(index, position, here);
        float restitution = scene.colliders.list[index].restitution;
        float into = max(-dot(velocity, here.normal), 0) * float(here.gap < 0);
        bool springs = any(bvec2(into > REST_SPEED, restitution == 1));
        velocity += into * (1 + restitution * float(springs)) * here.normal;
    })
}

// Moves a birthplace that is deep in a mesh collider toward the nearer side. In the middle of a thin wall, one cell of
// the field cannot tell which side that is, so this compares samples on either side of the wall. A particle born
// exactly on the mesh takes the side that it heads for, or else the upper one.
vec3 toward_outside_of_meshes(vec3 position, vec3 velocity) {
    FOR_EACH_COLLIDER(index, {
        if (!is_field(index)) continue;
        Collider field = load_collider(index);
        float depth = -distance_to_field(field, position).gap;
        float reach = 1.5 * field.cell;
        if (depth <= DEEPEST_SINK * field.cell) continue;
        vec3 slope = 0.1 * field.cell * normalize_or(velocity, vec3(0, 1, 0));
        for (uint side = 0; side < (depth > 0 ? 6 : 0); side++) {
            vec3 direction = vec3(equal(uvec3(side / 2), uvec3(0, 1, 2))) * (side % 2 == 0 ? 1 : -1);
            slope += direction * distance_to_field(field, position + reach * direction).gap;
        }
        vec3 outside = position + reach * normalize_or(slope, vec3(0, 1, 0));
        position += depth * distance_to_field(field, outside).normal;
    })
    return position;
}

#endif
