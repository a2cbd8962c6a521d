// The emitter's uniforms, and the instance that a particle belongs to.
//
// All instances of an effect keep their particles in the same buffers, so one dispatch serves them all. The upper bits
// of a particle's id say which instance it belongs to, and the lower ones count that instance's births. A kernel calls
// `enter_instance` before it does anything else with a particle. Without INSTANCED, none of this costs anything.
#ifndef INSTANCE_GLSL
#define INSTANCE_GLSL
#include "common/quaternion.glsl"

layout(binding = BINDING_MOTION) uniform MotionBlock { MotionUniforms motion; };
// For each instance, its `InstancePlacement` and then its properties. The CPU writes these only when they change.
layout(binding = BINDING_PLACEMENTS) readonly restrict buffer Placements { uvec4 placements[]; };
// Instances that keep the same time form a cohort, and share one record of what they do in this step.
layout(binding = BINDING_COHORTS) readonly restrict buffer Cohorts { CohortStep cohorts[]; };

uint instance_index;
InstancePlacement placement;
CohortStep instance;

uint listed_instances() { return placements.length() / (PLACEMENT_VECTORS + PROPERTIES); }
uvec4 placement_bits(uint vector) { return placements[instance_index * (PLACEMENT_VECTORS + PROPERTIES) + vector]; }
vec4 placement_floats(uint vector) { return uintBitsToFloat(placement_bits(vector)); }

// A value that each instance has for itself, and that an effect with no instances has in its uniforms.
#define OWN(field) (INSTANCED ? instance.field : motion.field)

uint instance_of(uint id) { return id >> motion.id_bits; }
uint birth_number(uint id) { return INSTANCED ? id & ((1u << motion.id_bits) - 1) : id; }
uint id_of_birth(uint number) { return INSTANCED ? instance_index << motion.id_bits | birth_number(number) : number; }

// A dead particle may name an instance that is no longer listed, so the index is clamped.
void enter_instance(uint index) {
    if (!INSTANCED) return;
    instance_index = min(index, listed_instances() - 1);
    vec4 place = placement_floats(0), origin = placement_floats(3);
    uvec4 last = placement_bits(4);
    placement = InstancePlacement(place.xyz, place.w, placement_floats(1), placement_floats(2), origin.xyz, origin.w,
                                  last.x, last.y, last.z, uintBitsToFloat(last.w));
    instance = cohorts[placement.cohort];
    instance.origin = instance.has_origin != 0 ? instance.origin : placement.origin;
    instance.scatter_speed *= placement.scatter_scale;
}

// Whether the particles that the instance had before this step stay as they are.
bool is_frozen() { return INSTANCED && instance.dt == 0; }
bool is_gone() { return INSTANCED && instance.is_gone != 0; }

// Vectors, between the space that the effect is written in and the world.
vec3 from_instance(vec3 v) { return INSTANCED ? placement.scale * rotate(placement.rotation, v) : v; }
vec3 into_instance(vec3 v) {
    return INSTANCED ? rotate(placement.rotation * vec4(1, 1, 1, -1), v) / placement.scale : v;
}

#endif
