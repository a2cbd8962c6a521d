// What a particle remembers of its motion, so that it does not snap to a new pose when it stops or loops.
//
// A *heading* is a direction of motion in the particles' own space. The *roll* is the angle about it from upright. A
// stored heading of zero stands for a particle that has never moved.
#ifndef HEADING_GLSL
#define HEADING_GLSL
#include "common/packing.glsl"
#include "particle/spaces.glsl"

// What rests on a collider or on other particles still trembles.
bool is_moving(vec3 velocity) {
    return length(velocity) > (COLLIDER_COUNT > 0 || FLOCKS || SOFT_COLLISIONS ? REST_SPEED : 1e-6);
}

// That of its `velocity` in the world or, at rest, the last that it had.
vec3 heading_of(Particle particle, vec3 velocity) {
    vec3 moving = normalize_or(LOCAL_SPACE ? into_local_space(velocity) : velocity, vec3(1, 0, 0));
    return mix(unpack_direction(particle.heading), moving, bvec3(is_moving(velocity)));
}

// The two directions across `heading`: the one that is nearest to +Y, and the level one.
mat2x3 upright_frame(vec3 heading) {
    vec3 level = normalize_or(heading * vec3(1, 0, 1), vec3(1, 0, 0)), side = vec3(-level.z, 0, level.x);
    return mat2x3(cross(side, heading), side);
}

// Its roll once it has turned to `heading` by the shortest way. So over the top of a loop it stays upside down. It
// rights itself only as it turns sideways, and at once when it turns back, as in a bounce.
float roll_at(Particle particle, vec3 heading) {
    vec3 before = unpack_direction(particle.heading), up = upright_frame(before) * on_circle(particle.roll);
    float alignment = dot(before, heading) * float(particle.heading != 0);
    vec2 carried = (up - dot(up, heading) / max(1 + alignment, 1) * (before + heading)) * upright_frame(heading);
    float roll = atan(carried.y, carried.x), righting = 2 * abs(dot(heading, cross(before, up)));
    return mix(0, sign(roll) * max(abs(roll) - righting, 0), alignment > 0);
}

// For a step in which its velocity, in its own space, becomes `velocity`.
void keep_heading(inout Particle particle, vec3 velocity) {
    vec3 after = world_velocity(velocity);
    vec3 latest = mix(world_velocity(particle.velocity), after, bvec3(is_moving(after)));
    uint word = mix(particle.heading, pack_direction(heading_of(particle, latest)), is_moving(latest));
    bool has_turned = word != particle.heading;
    if (KEEPS_ROLL) particle.roll = mix(particle.roll, roll_at(particle, unpack_direction(word)), has_turned);
    particle.heading = word;
}

#endif
