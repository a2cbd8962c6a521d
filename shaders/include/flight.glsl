// One particle's way through one step: forces, impacts and death.
#ifndef FLIGHT_GLSL
#define FLIGHT_GLSL
#include "forces.glsl"
#include "sweeps.glsl"

const uint ANY_BOUNCES = 0xffffffffu;

struct Flight {
    vec3 position;
    vec3 velocity;
    float time;
    uint bounces;
};

// Takes up to `loss` from a speed without reversing it.
vec3 slow_down(vec3 velocity, float loss) { return velocity * max(1 - loss / max(length(velocity), 1e-20), 0); }

// Coulomb friction: the impulse along the surface is `friction` times the impulse across it.
vec3 rebound(vec3 velocity, vec3 normal, float restitution, float friction) {
    float into = -dot(velocity, normal);
    return slow_down(velocity + into * normal, friction * (1 + restitution) * into) + restitution * into * normal;
}

// The arc of a particle that slides on a surface for `duration`. If that presses it into the one that it already
// slides on, only the crease between them is left.
Arc slide(Arc arc, vec3 normal, vec3 other_normal, float friction, float duration) {
    float pressure = max(-dot(arc.acceleration, normal), 0);
    vec3 velocity = arc.velocity - min(dot(arc.velocity, normal), 0) * normal;
    vec3 at_end = velocity + (arc.acceleration + pressure * normal) * duration;
    if (dot(at_end, other_normal) < -1e-6) {
        vec3 crease = normalize_or(cross(normal, other_normal), vec3(0));
        velocity = dot(velocity, crease) * crease;
        at_end = dot(at_end, crease) * crease;
    }
    return Arc(arc.position, velocity, (slow_down(at_end, friction * pressure * duration) - velocity) / duration);
}

// Puts back a particle that is on the wrong side: born there, left by rounding, or passed by a collider that moved.
// An ellipsoid's gap is exact only near its surface, so from far outside the particle is drawn in along the radius.
void settle(inout vec3 position, inout vec3 velocity) {
    [[unroll]] for (uint i = DEPTHS_END; i > 0; i--) {
        Collider collider = load_collider(i - 1);
        Probe here = probe(i - 1, position);
        bool is_wrong = here.gap < 0;
        vec3 offset = position - collider.center;
        position -= min(here.gap, 0) * here.normal;
        if (is_ellipsoid(i - 1)) {
            vec3 drawn_in = collider.center + offset / length(to_local(collider, offset) / grown_extent(collider));
            position = mix(position, drawn_in, bvec3(max(here.gap, collider.side) < 0));
        }
        float into = max(-dot(velocity, here.normal), 0) * float(is_wrong);
        bool springs = any(bvec2(into > REST_SPEED, collider.restitution == 1));
        velocity += into * (1 + collider.restitution * float(springs)) * here.normal;
    }
}

// Follows `arc` in world space for `duration`, or until bounce number `last_bounce`.
Flight fly(Arc arc, float duration, uint last_bounce) {
    if (DEPTHS_END == 0) return Flight(position_at(arc, duration), velocity_at(arc, duration), duration, 0);

    float left = duration;
    uint bounces = 0;
    uint resting_on = 0;  // one bit for each collider
    vec3 resting = vec3(0), free_acceleration = arc.acceleration;
    for (uint impact = 0; impact < MAX_IMPACTS && left > 0 && bounces < last_bounce; impact++) {
        float time = left;
        uint hit = DEPTHS_END;
        [[unroll]] for (uint i = 0; i < DEPTHS_END; i++) {
            float t = sweep(i, arc, left, (resting_on >> i & 1) != 0 ? resting : vec3(0));
            if (t < time) {
                time = t;
                hit = i;
            }
        }
        arc = Arc(position_at(arc, time), velocity_at(arc, time), arc.acceleration);
        left -= time;
        if (hit == DEPTHS_END) break;

        vec3 normal;
        float restitution, friction;
        [[unroll]] for (uint i = 0; i < DEPTHS_END; i++) {
            if (i != hit) continue;
            normal = probe(i, arc.position).normal;
            restitution = world.colliders.list[i].restitution;
            friction = world.colliders.list[i].friction;
        }
        if (dot(arc.velocity, normal) < -REST_SPEED) {
            arc.velocity = rebound(arc.velocity, normal, restitution, friction);
            bounces++;
            // It is in free flight again, until it next meets what it slid on.
            arc.acceleration = free_acceleration;
            resting_on = 0;
            resting = vec3(0);
        } else if (left > 0 && normal != vec3(0)) {
            arc = slide(Arc(arc.position, arc.velocity, free_acceleration), normal, resting, friction, left);
            resting_on |= 1u << hit;
            resting = normal;
        }
    }
    settle(arc.position, arc.velocity);
    return Flight(arc.position, arc.velocity, bounces < last_bounce ? duration : duration - left, bounces);
}

Arc world_arc(Arc arc) {
    mat3 outward = LOCAL_SPACE ? mat3(motion.to_world) : mat3(1);
    return Arc(world_position(arc.position), outward * arc.velocity, outward * arc.acceleration);
}

// Flies in the particles' own space. Colliders stand in the world.
Flight fly_in_own_space(Arc arc, float duration, uint last_bounce) {
    if (!LOCAL_SPACE || DEPTHS_END == 0) return fly(arc, duration, last_bounce);
    Flight flight = fly(world_arc(arc), duration, last_bounce);
    flight.position = (motion.from_world * vec4(flight.position, 1)).xyz;
    flight.velocity = mat3(motion.from_world) * flight.velocity;
    return flight;
}

// The first `until` seconds of a particle's path through a step of `dt`.
Flight travel(Particle particle, float dt, float until, uint last_bounce) {
    vec3 acceleration = apply_forces(particle.position, particle.velocity, particle.id, dt, 0.5 * dt);
    return fly_in_own_space(Arc(particle.position, particle.velocity, acceleration), until, last_bounce);
}

// Where a particle was `lag` seconds ago. Flying backward, unlike a straight line, never ends inside a surface.
Flight rewind(Particle particle, float lag) {
    vec3 acceleration = apply_forces(particle.position, particle.velocity, particle.id, lag, -0.5 * lag);
    Arc backward = Arc(particle.position, -particle.velocity, acceleration);
    Flight flight = fly_in_own_space(backward, min(lag, particle.age), ANY_BOUNCES);
    flight.velocity = -flight.velocity;
    return flight;
}

// The scattering of an emitter that was just put out.
void kick(inout Particle particle) {
    if (SCATTERS) particle.velocity += motion.kick * random_direction(-1, particle.id, FOR_KICK_U, FOR_KICK_V);
}

float life_left(Particle particle) {
    precise float left = lifetime_of(particle.id) - particle.age;
    return left;
}

// One that dies stays where it died.
Particle after_flight(Particle particle, Flight flight, float dt, bool dies) {
    precise float age = dies ? -1 - (dt - flight.time) : particle.age + dt;
    return Particle(flight.position, age, flight.velocity, particle.id);
}

// Moves a living particle on by `dt`.
Flight advance(inout Particle particle, inout uint tag, float dt) {
    float left = life_left(particle);
    uint limit = motion.max_bounces;
    uint last_bounce = mix(ANY_BOUNCES, limit - min(bounces_in(tag), limit - 1), limit > 0);
    Flight flight = travel(particle, dt, clamp(left, 0, dt), last_bounce);
    particle = after_flight(particle, flight, dt, left <= dt || flight.bounces >= last_bounce);
    tag = add_bounces(tag, flight.bounces);
    return flight;
}

// The same for a whole step, as if there were no colliders. Returns whether that is surely right.
bool advance_if_clear(inout Particle particle) {
    float dt = motion.dt, left = life_left(particle), until = clamp(left, 0, dt);
    vec3 acceleration = apply_forces(particle.position, particle.velocity, particle.id, dt, 0.5 * dt);
    Arc arc = Arc(particle.position, particle.velocity, acceleration);
    Flight flight = Flight(position_at(arc, until), velocity_at(arc, until), until, 0);
    particle = after_flight(particle, flight, dt, left <= dt);

    uint clear_of = 0;
    [[unroll]] for (uint i = 0; i < DEPTHS_END; i++) clear_of += uint(stays_clear(i, world_arc(arc), until));
    return clear_of == DEPTHS_END;
}

#endif
