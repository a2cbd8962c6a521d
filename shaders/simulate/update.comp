// Advances every particle by one step, from one state buffer into the other, and compacts them on the way.
//
// The particles that died in the previous step left holes. The prefix sum of that step's death mask says how many
// holes come before each survivor, and so where it goes. Survivors keep their order. A particle that may hit a
// collider is only copied, and `collide.comp` advances it.
#version 460
#define UNROLL_COLLIDERS
#include "common/dispatch.glsl"
#include "particle/near_list.glsl"
#include "particle/state_in.glsl"
#include "particle/state_out.glsl"
#include "simulate/deaths.glsl"
#include "simulate/integration.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_COUNTERS) readonly restrict buffer Counters { EmitterCounters counters; };
// The same buffer, of which only `failed` is used. It is bound apart, so the counters are otherwise read-only.
layout(binding = BINDING_FAILURES) restrict buffer Failures { EmitterCounters failures; };
layout(binding = BINDING_TRAIL_IN) readonly restrict buffer TrailIn { vec4 trail_in[]; };
layout(binding = BINDING_TRAIL_OUT) writeonly restrict buffer TrailOut { vec4 trail_out[]; };

// Trails are stored point by point, newest first, so that neighbouring invocations touch neighbouring memory. A point
// is a position, and the particle's age when it was taken. At a bounce, that age is negated.
void carry_trail(uint from, uint to, Particle particle) {
    uint slots_in = trail_in.length() / TRAIL_POINTS, slots_out = trail_out.length() / TRAIL_POINTS;
    uint shift = OWN(trail_advances);
    for (uint i = 0; i < TRAIL_POINTS; i++) {
        vec4 point = trail_in[(max(i, shift) - shift) * slots_in + from];
        trail_out[i * slots_out + to] = mix(point, vec4(particle.position, particle.age), bvec4(i < shift));
    }
}

// If the particles interact, each entry is followed by the particle's old slot.
void queue_for_collide(bool is_near, uint slot, uint old_slot) {
    uint entry = take_near_entry(is_near);
    if (is_near) near_list[INTERACTS ? 2 * entry : entry] = slot;
    if (INTERACTS && is_near) near_list[2 * entry + 1] = old_slot;
}

void main() {
    uint slots = counters.dispatches[DISPATCH_SLOTS].count;
    uint kept = counters.kept, refilled = counters.refilled, holes = counters.holes;
    uint from = clamped_index(slots);

    // Slots from `kept` on hold the previous step's births, which come after every hole. Below `kept`, the first
    // `refilled` of the dead have been replaced by births, so only the later ones are holes.
    uint to = from - holes;
    bool is_hole = false;
    if (from < (holes > 0 ? kept : 0)) {
        bool marked;
        uint dead_before = deaths_before(from, marked);
        to = from - (dead_before - min(dead_before, refilled));
        is_hole = marked && dead_before >= refilled;
    }
    bool fits = to < motion.capacity;

    Particle particle = load_particle(from);
    enter_instance(instance_of(particle.id));
    if (is_gone()) particle.age = -1;
    load_interaction(from);
    scatter(particle);
    Particle before = particle;
    bool has_advanced = advance_if_clear(particle);
    // A particle that died in the step of its birth is still here, and is copied unchanged and marked now.
    bool stays = is_dead(before) || is_frozen();
    if (!has_advanced || stays) particle = before;

    bool is_kept = item_index() < slots && !is_hole && fits;
    if (is_kept) {
        store_particle(to, particle);
        mark_if_dead(to, particle);
        if (TRAIL_POINTS > 0) carry_trail(from, to, before);
        if (STEP_FORMULA) {
            if (has_failed && !stays) atomicAdd(failures.failed, 1);
            SHOW_AS_WRITTEN(failures.failed);
        }
    }
    if (COLLIDER_COUNT > 0) queue_for_collide(is_kept && !has_advanced && !stays, to, from);
}
