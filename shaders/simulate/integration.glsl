// Advances one particle through one step: forces, collisions and death.
#ifndef INTEGRATION_GLSL
#define INTEGRATION_GLSL
#include "simulate/collider_sweep.glsl"
#include "simulate/forces.glsl"

const uint ANY_BOUNCES = 0xffffffffu;
const uint NO_HIT = 0xffffffffu;

// The result of moving a particle: where it ends up, after how many seconds and how many bounces.
struct Movement {
    vec3 position;
    vec3 velocity;
    float time;
    uint bounces;
};

// Takes up to `loss` from a speed without reversing it.
vec3 reduce_speed(vec3 velocity, float loss) { return velocity * max(1 - loss / max(length(velocity), 1e-20), 0); }

// Coulomb friction: the impulse along the surface is `friction` times the impulse across it.
vec3 bounce(vec3 velocity, vec3 normal, float restitution, float friction) {
    float into = -dot(velocity, normal);
    return reduce_speed(velocity + into * normal, friction * (1 + restitution) * into) + restitution * into * normal;
}

// The path of a particle that slides on a surface for `duration`. If it already slides on another surface and would be
// pressed into that one, it moves along the crease between the two.
Parabola slide(Parabola path, vec3 normal, vec3 other_normal, float friction, float duration) {
    float pressure = max(-dot(path.acceleration, normal), 0);
    vec3 velocity = path.velocity - min(dot(path.velocity, normal), 0) * normal;
    vec3 at_end = velocity + (path.acceleration + pressure * normal) * duration;
    if (dot(at_end, other_normal) < -1e-6) {
        vec3 crease = normalize_or(cross(normal, other_normal), vec3(0));
        velocity = dot(velocity, crease) * crease;
        at_end = dot(at_end, crease) * crease;
    }
    at_end = reduce_speed(at_end, friction * pressure * duration);
    return Parabola(path.position, velocity, (at_end - velocity) / duration);
}

// Moves a particle that is on the wrong side of a collider back to its surface. It may have been born there, or left
// there by rounding or by a collider that moved. The distance to an ellipsoid is exact only near its surface, so a
// particle far outside one is moved toward its centre instead of along the normal.
void push_out(inout vec3 position, inout vec3 velocity) {
    [[unroll]] for (uint i = COLLIDER_COUNT; i > 0; i--) {
        Collider collider = load_collider(i - 1);
        SurfaceDistance here = distance_to(i - 1, position);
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

// Follows `path` in world space for `duration`, or until bounce number `last_bounce`.
Movement integrate(Parabola path, float duration, uint last_bounce) {
    if (COLLIDER_COUNT == 0) return Movement(position_at(path, duration), velocity_at(path, duration), duration, 0);

    float left = duration;
    uint bounces = 0;
    uint resting_on = 0;  // one bit for each collider
    vec3 resting = vec3(0), free_acceleration = path.acceleration;
    for (uint impact = 0; impact < MAX_IMPACTS && left > 0 && bounces < last_bounce; impact++) {
        float time = left;
        uint hit = NO_HIT;
        [[unroll]] for (uint i = 0; i < COLLIDER_COUNT; i++) {
            float t = sweep(i, path, left, (resting_on >> i & 1) != 0 ? resting : vec3(0));
            if (t < time) {
                time = t;
                hit = i;
            }
        }
        path = Parabola(position_at(path, time), velocity_at(path, time), path.acceleration);
        left -= time;
        if (hit == NO_HIT) break;

        vec3 normal;
        float restitution, friction;
        [[unroll]] for (uint i = 0; i < COLLIDER_COUNT; i++) {
            if (i != hit) continue;
            normal = distance_to(i, path.position).normal;
            restitution = scene.colliders.list[i].restitution;
            friction = scene.colliders.list[i].friction;
        }
        if (dot(path.velocity, normal) < -REST_SPEED) {
            path.velocity = bounce(path.velocity, normal, restitution, friction);
            bounces++;
            // A bounce ends any sliding.
            path.acceleration = free_acceleration;
            resting_on = 0;
            resting = vec3(0);
        } else if (left > 0 && normal != vec3(0)) {
            path = slide(Parabola(path.position, path.velocity, free_acceleration), normal, resting, friction, left);
            resting_on |= 1u << hit;
            resting = normal;
        }
    }
    push_out(path.position, path.velocity);
    return Movement(path.position, path.velocity, bounces < last_bounce ? duration : duration - left, bounces);
}

Parabola world_path(Parabola path) {
    mat3 outward = LOCAL_SPACE ? mat3(motion.to_world) : mat3(1);
    return Parabola(world_position(path.position), outward * path.velocity, outward * path.acceleration);
}

// The same for a path in the particles' own space. Colliders are in world space, so a local path is converted.
Movement integrate_in_own_space(Parabola path, float duration, uint last_bounce) {
    if (!LOCAL_SPACE || COLLIDER_COUNT == 0) return integrate(path, duration, last_bounce);
    Movement movement = integrate(world_path(path), duration, last_bounce);
    movement.position = (motion.from_world * vec4(movement.position, 1)).xyz;
    movement.velocity = mat3(motion.from_world) * movement.velocity;
    return movement;
}

// The first `until` seconds of a particle's path through a step of `dt`.
Movement move_with_forces(Particle particle, float dt, float until, uint last_bounce) {
    vec3 acceleration = apply_forces(particle.position, particle.velocity, particle.id, dt, 0.5 * dt);
    return integrate_in_own_space(Parabola(particle.position, particle.velocity, acceleration), until, last_bounce);
}

// Where a particle was `lag` seconds ago. It is integrated backward with collisions, because a straight line back
// could end inside a collider.
Movement rewind(Particle particle, float lag) {
    vec3 acceleration = apply_forces(particle.position, particle.velocity, particle.id, lag, -0.5 * lag);
    Parabola backward = Parabola(particle.position, -particle.velocity, acceleration);
    Movement movement = integrate_in_own_space(backward, min(lag, particle.age), ANY_BOUNCES);
    movement.velocity = -movement.velocity;
    return movement;
}

// Adds a random velocity in the step in which the emitter is put out. `scatter_speed` is zero in every other step.
void scatter(inout Particle particle) {
    if (!SCATTERS) return;
    particle.velocity += motion.scatter_speed * random_direction(-1, particle.id, RANDOM_SCATTER_U, RANDOM_SCATTER_V);
}

float life_left(Particle particle) {
    precise float left = lifetime_of(particle.id) - particle.age;
    return left;
}

// The particle after a step. A dead one keeps the position where it died. Its age becomes -1, minus the seconds from
// its death to the end of the step.
Particle after_movement(Particle particle, Movement movement, float dt, bool dies) {
    precise float age = dies ? -1 - (dt - movement.time) : particle.age + dt;
    return Particle(movement.position, age, movement.velocity, particle.id);
}

// Advances a living particle by `dt`.
Movement advance(inout Particle particle, inout uint tag, float dt) {
    float left = life_left(particle);
    uint limit = motion.max_bounces;
    uint last_bounce = mix(ANY_BOUNCES, limit - min(bounces_in(tag), limit - 1), limit > 0);
    Movement movement = move_with_forces(particle, dt, clamp(left, 0, dt), last_bounce);
    particle = after_movement(particle, movement, dt, left <= dt || movement.bounces >= last_bounce);
    tag = add_bounces(tag, movement.bounces);
    return movement;
}

// Advances a particle by a whole step, ignoring colliders. Returns false if it may have hit one.
bool advance_if_clear(inout Particle particle) {
    float dt = motion.dt, left = life_left(particle), until = clamp(left, 0, dt);
    vec3 acceleration = apply_forces(particle.position, particle.velocity, particle.id, dt, 0.5 * dt);
    Parabola path = Parabola(particle.position, particle.velocity, acceleration);
    Movement movement = Movement(position_at(path, until), velocity_at(path, until), until, 0);
    particle = after_movement(particle, movement, dt, left <= dt);

    uint clear_of = 0;
    [[unroll]] for (uint i = 0; i < COLLIDER_COUNT; i++) clear_of += uint(stays_clear(i, world_path(path), until));
    return clear_of == COLLIDER_COUNT;
}

#endif
