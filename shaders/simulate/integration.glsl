// Advances one particle through one step: forces, collisions and death.
#ifndef INTEGRATION_GLSL
#define INTEGRATION_GLSL
#include "particle/heading.glsl"
#include "simulate/collider_sweep.glsl"
#include "simulate/collision_response.glsl"
#include "simulate/forces.glsl"

const uint ANY_BOUNCES = 0xffffffffu;
const uint NO_HIT = 0xffffffffu;

// The result of moving a particle: where it ends up, after how many seconds and how many bounces.
struct Movement {
    vec3 position;
    vec3 velocity;
    float time;
    uint bounces;
    // If it ends with the last bounce that was asked for: the surface's normal and the velocity into it, in world
    // space. Otherwise both are zero.
    vec3 normal;
    vec3 arrival;
    // The place of its latest bounce, and the seconds up to that.
    vec4 impact;
    // Whether it ends on a surface that it slides or lies on.
    bool is_supported;
};

Movement move_freely(Flight flight, float duration) {
    fly(flight, path_of(flight, duration), damped_time(flight, duration));
    return Movement(flight.position, flight.velocity, duration, 0, vec3(0), vec3(0), vec4(0), false);
}

// Follows `flight` in world space for `duration`, or until bounce number `last_bounce`.
Movement integrate(Flight flight, float duration, uint last_bounce) {
    if (COLLIDER_COUNT == 0) return move_freely(flight, duration);

    float left = duration;
    uint bounces = 0;
    uint resting_on = 0;  // one bit for each collider
    vec3 resting = vec3(0), free_acceleration = flight.acceleration;
    vec3 last_normal = vec3(0), arrival = vec3(0);
    vec4 latest_impact = vec4(0);
    for (uint impact = 0; impact < MAX_IMPACTS && left > 0 && bounces < last_bounce; impact++) {
        Parabola path = path_of(flight, left);
        float limit = damped_time(flight, left), first = limit;
        uint hit = NO_HIT;
        FOR_EACH_COLLIDER(i, {
            float t = sweep(i, path, limit, (resting_on >> i & 1) != 0 ? resting : vec3(0));
            if (t < first) {
                first = t;
                hit = i;
            }
        })
        fly(flight, path, first);
        left = hit == NO_HIT ? 0 : max(left - real_time(flight, first), 0);
        if (hit == NO_HIT) break;

        vec3 normal;
        float restitution, friction;
        FOR_EACH_COLLIDER(i, {
            if (i != hit) continue;
            SurfaceDistance here = distance_to(i, flight.position);
            normal = here.normal;
            restitution = scene.colliders.list[i].restitution;
            friction = scene.colliders.list[i].friction;
            if (is_field(i)) {
                flight.position = onto_surface(i, flight.position, here);
                if (here.gap > 0.5 * load_collider(i).cell) normal = vec3(0);
            }
        })
        if (dot(flight.velocity, normal) < -REST_SPEED) {
            bounces++;
            latest_impact = vec4(flight.position, duration - left);
            last_normal = normal * float(bounces == last_bounce);
            arrival = flight.velocity * float(bounces == last_bounce);
            flight.velocity = bounce(flight.velocity, normal, restitution, friction);
            // A bounce ends any sliding.
            flight.acceleration = free_acceleration;
            resting_on = 0;
            resting = vec3(0);
        } else if (left > 0 && normal != vec3(0)) {
            flight.acceleration = free_acceleration;
            flight = slide(flight, normal, resting, friction, left);
            resting_on |= 1u << hit;
            resting = normal;
        }
    }
    push_out(flight.position, flight.velocity);
    float time = mix(duration - left, duration, bounces < last_bounce);
    return Movement(flight.position, flight.velocity, time, bounces, last_normal, arrival, latest_impact,
        resting_on != 0);
}

Flight in_world(Flight flight) {
    if (!LOCAL_SPACE) return flight;
    vec3 position = world_position(flight.position);
    return Flight(position, from_local_space(flight.velocity), from_local_space(flight.acceleration), flight.drag);
}

// The same for a flight in the particles' own space. Colliders are in world space, so a local flight is converted. Only
// the displacement is converted back, because far from the origin a world position has fewer digits than a local one.
Movement integrate_in_own_space(Flight flight, float duration, uint last_bounce) {
    if (!LOCAL_SPACE || COLLIDER_COUNT == 0) return integrate(flight, duration, last_bounce);
    Flight converted = in_world(flight);
    Movement movement = integrate(converted, duration, last_bounce);
    precise vec3 displacement = movement.position - converted.position;
    movement.position = flight.position + into_local_space(displacement);
    movement.impact.xyz = flight.position + into_local_space(movement.impact.xyz - converted.position);
    movement.velocity = into_local_space(movement.velocity);
    return movement;
}

// The first `until` seconds of a particle's path through a step of `dt`. One whose formula fails goes nowhere.
Movement move_with_forces(Particle particle, float dt, float until, uint last_bounce) {
    Flight flight = following_matter(flight_of(particle, dt, 0.5 * dt));
    return integrate_in_own_space(flight, mix(until, 0, has_failed), last_bounce);
}

// True only if a flight in the particles' own space cannot touch any collider within `duration`.
bool is_clear(Flight flight, float duration) {
    Parabola path = path_of(in_world(flight), duration);
    uint clear_of = 0;
    FOR_EACH_COLLIDER(i, { clear_of += uint(stays_clear(i, path, damped_time(flight, duration))); })
    return clear_of == COLLIDER_COUNT;
}

// Whether the latest `rewind` needed the solver.
bool was_near = false;

// Where a particle was `lag` seconds ago. It is integrated backward with collisions, because a straight line back
// could end inside a collider. Only the few particles that are near one need the solver for that. A shader that
// defines ONLY_CLEAR has no solver, and must ignore the result for those.
Movement rewind(Particle particle, float lag) {
    Flight flight = flight_of(particle, lag, -0.5 * lag);
    // The push of other particles is not known here. Without it, gravity would lift a particle that rests on others.
    if (INTERACTS) flight = Flight(flight.position, flight.velocity, vec3(0), 0);
    // Backward, drag speeds a particle up and magnifies any error. So strong drag is weakened, and the acceleration
    // with it, which keeps the terminal velocity.
    float share = HAS_DRAG ? 2 / max(flight.drag * lag, 2) : 1;
    Flight backward = Flight(flight.position, -flight.velocity, share * flight.acceleration, -share * flight.drag);
    float duration = clamp(particle.age, 0, lag);
    Movement movement = move_freely(backward, duration);
    if (COLLIDER_COUNT > 0) {
        was_near = !is_clear(backward, duration);
#ifndef ONLY_CLEAR
        if (was_near) movement = integrate_in_own_space(backward, duration, ANY_BOUNCES);
#endif
    }
    movement.velocity = -movement.velocity;
    return movement;
}

// The seconds that a particle lives of the next `dt`. A life often ends exactly with a step. The margin counts it as
// ended whichever way its age has been rounded.
float time_alive(Particle particle, float dt, out bool dies) {
    float lifetime = lifetime_of(particle.id);
    precise float left = lifetime - particle.age;
    precise float with_margin = dt + (min(dt, 2e-6) + 5e-7 * lifetime);
    dies = left <= with_margin;
    return clamp(left, 0, dt);
}

// The particle after a step. A dead one keeps the position where it died. Its age becomes -1, minus the seconds from
// its death to the end of the step.
Particle after_movement(Particle particle, Movement movement, float dt, bool dies) {
    precise float age = dies ? -1 - (dt - movement.time) : accumulate(vec3(particle.age), vec3(dt)).x;
    add_bounces(particle, movement.bounces);
    if (IS_MATTER) {
        movement.velocity += matter_step.last_change;
        particle.matter = matter_step.state;
    }
    if (KEEPS_HEADING) keep_heading(particle, movement.velocity);
    if (TRAILS_OUTLIVE) particle.age_at_death = particle.age + movement.time;
    if (STEP_FORMULA) particle.custom = stepped_custom;
    if (KEEPS_TRAVELLED && TRAIL_POINTS > 0) {
        vec3 corner = mix(particle.position, movement.impact.xyz, bvec3(movement.bounces > 0));
        float length_of_step = distance(particle.position, corner) + distance(corner, movement.position);
        particle.travelled = accumulate(vec3(particle.travelled), vec3(length_of_step)).x;
    }
    if (STOPS_SPINNING) {
        bool has_landed = any(bvec2(movement.is_supported, particle.bounces > 0));
        bool lies_still = all(bvec3(has_landed, !is_moving(particle.velocity), !is_moving(movement.velocity)));
        particle.time_at_rest += max(age - particle.age, 0) * float(lies_still);
    }
    return moved_to(particle, movement.position, age, movement.velocity);
}

// The number of further bounces at which a particle dies.
uint fatal_bounce(Particle particle) {
    uint limit = motion.max_bounces;
    return mix(ANY_BOUNCES, limit - min(particle.bounces, limit - 1), limit > 0);
}

// The trail's point at the latest bounce of a movement that began at `age`. Its sign marks it as a corner.
vec4 corner_point(Movement movement, float age) {
    return vec4(movement.impact.xyz, -max(age + movement.impact.w, 1e-9));
}

// Advances a living particle by `dt`.
Movement advance(inout Particle particle, float dt) {
    bool dies;
    float until = time_alive(particle, dt, dies);
    uint last_bounce = fatal_bounce(particle);
    Movement movement = move_with_forces(particle, dt, until, last_bounce);
    particle = after_movement(particle, movement, dt, any(bvec3(dies, has_failed, movement.bounces >= last_bounce)));
    return movement;
}

// Advances a particle by a whole step, ignoring colliders. Returns false if it may have hit one.
bool advance_if_clear(inout Particle particle) {
    bool dies;
    float dt = motion.dt, until = time_alive(particle, dt, dies);
    Flight flight = following_matter(flight_of(particle, dt, 0.5 * dt));
    particle = after_movement(particle, move_freely(flight, mix(until, 0, has_failed)), dt, dies || has_failed);
    return is_clear(flight, until) || has_failed;
}

#endif
