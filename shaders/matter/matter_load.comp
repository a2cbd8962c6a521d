// Makes the working copy of each particle, in sorted order. Its forces are found once, and hold for all substeps.
#version 460
#define WRITES_POINTS
#include "matter/claim_blocks.glsl"
#include "matter/points.glsl"
#include "particle/state_in.glsl"
#include "simulate/forces.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_PAIRS_IN) readonly restrict buffer PairsIn { uvec2 pairs_in[]; };

void main() {
    Particle particle = load_particle(pairs_in[clamped_index(arguments.pairs)].y);
    enter_instance(instance_of(particle.id));
    scatter(particle);
    Flight flight = flight_of(particle, motion.dt, 0.5 * motion.dt);

    bool is_in_range = item_index() < arguments.pairs;
    bool has_time = motion.dt > 0.99 * rules.substep;
    bool takes_part = all(bvec4(is_in_range, !is_dead(particle), !is_gone() && !is_frozen(), has_time));
    float per_metre_a_second = rules.substep / rules.cell;
    Point point;
    point.start = (point_in_effect_space(flight.position) - rules.origin) / rules.cell;
    point.owner = mix(NO_OWNER, INSTANCED ? instance_index : 0, takes_part);
    point.acceleration = into_effect_space(flight.acceleration * damped_time(flight, rules.substep));
    point.acceleration *= per_metre_a_second;
    point.undragged_share = exp(-flight.drag * rules.substep);
    point.moved = vec3(0);
    point.velocity = into_effect_space(flight.velocity) * per_metre_a_second;
    point.state = rescaled(unpack_matter(particle.matter), rules.substep_share);

    if (is_in_range) store_point(item_index(), point);
    claim_blocks(stencil_at(point.start, point.owner), point.owner);
}
