// Sums the pull of every body on each of an emitter's particles.
//
// A workgroup reads the bodies into shared memory, one tile at a time, and all its invocations use each. An invocation
// has two particles, so that one read there serves two pairs. What remains is arithmetic: twelve operations and an
// inverse square root for a pair. Every run adds in the same order, and gives the same bytes.
#version 460
#include "common/dispatch.glsl"
#include "particle/attributes.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(push_constant) uniform Push { GravityPush push; };
layout(binding = BINDING_COUNTERS) readonly restrict buffer Counters { EmitterCounters counters; };
layout(binding = BINDING_BODIES) readonly restrict buffer Bodies { vec4 bodies[]; };
layout(binding = BINDING_BODY_OWNERS) readonly restrict buffer BodyOwners { uint owners[]; };
layout(binding = BINDING_INTERACTIONS) restrict buffer Interactions { vec4 accelerations[]; };

shared vec4 tile[WORKGROUP_SIZE];
shared uint tile_owners[WORKGROUP_SIZE];

struct Pulled {
    uint slot;
    vec3 position;
    uint owner;
    vec3 sum;
};

Pulled pulled_at(uint slot) {
    uint index = min(push.first_body + slot, bodies.length() - 1), owner = 0;
    if (INSTANCED) owner = owners[index];
    return Pulled(slot, bodies[index].xyz, owner, vec3(0));
}

// The softening also makes a body's pull on itself zero, with no test for it.
void add_pull(vec4 body, uint owner, float softness_squared, inout Pulled pulled) {
    vec3 toward = body.xyz - pulled.position;
    float squared = fma(toward.x, toward.x, fma(toward.y, toward.y, fma(toward.z, toward.z, softness_squared)));
    float nearness = inversesqrt(squared);
    float strength = INSTANCED ? body.w * float(owner == pulled.owner) : body.w;
    pulled.sum += toward * (strength * nearness * (nearness * nearness));
}

// It adds to what the neighbours pass has found, if that has run.
void store(Pulled pulled) {
    enter_instance(pulled.owner);
    vec4 acceleration = vec4(into_force_space(from_effect_space(pulled.sum)), 0);
    if (pulled.slot >= counters.dispatches[DISPATCH_SLOTS].count) return;
    if (FLOCKS || SOFT_COLLISIONS) acceleration += accelerations[pulled.slot];
    accelerations[pulled.slot] = acceleration;
}

void main() {
    uint lane = gl_LocalInvocationIndex, first_slot = workgroup_index() * BODIES_PER_WORKGROUP;
    Pulled first = pulled_at(first_slot + lane), second = pulled_at(first_slot + WORKGROUP_SIZE + lane);
    float softness_squared = push.softness_squared;

    // A workgroup whose slots are all unused has nothing to do.
    uint end = first_slot < counters.dispatches[DISPATCH_SLOTS].count ? push.pulling_bodies : 0;
    for (uint start = 0; start < end; start += WORKGROUP_SIZE) {
        tile[lane] = bodies[start + lane];
        if (INSTANCED) tile_owners[lane] = owners[start + lane];
        barrier();
        [[dont_unroll]] for (uint run = 0; run < WORKGROUP_SIZE; run += 16) {
            [[unroll]] for (uint i = 0; i < 16; i++) {
                vec4 body = tile[run + i];
                uint owner = INSTANCED ? tile_owners[run + i] : 0;
                add_pull(body, owner, softness_squared, first);
                add_pull(body, owner, softness_squared, second);
            }
        }
        barrier();
    }
    store(first);
    store(second);
}
