// The emitter's uniforms, and the instance that a particle belongs to.
//
// All instances of an effect keep their particles in the same buffers, so one dispatch serves them all. The upper bits
// of a particle's id say which instance it belongs to, and the lower ones count that instance's births. A kernel calls
// `enter_instance` before it does anything else with a particle. Without INSTANCED, none of this costs anything.
#ifndef INSTANCE_GLSL
#define INSTANCE_GLSL
#include "common/quaternion.glsl"

layout(binding = BINDING_MOTION) uniform MotionBlock { MotionUniforms motion; };
layout(binding = BINDING_INSTANCES) readonly restrict buffer Instances { InstanceStep instances[]; };

uint instance_index;
InstanceStep instance;

// A value that each instance has for itself, and that an effect with no instances has in its uniforms.
#define OWN(field) (INSTANCED ? instance.field : motion.field)

uint instance_of(uint id) { return id >> motion.id_bits; }
uint birth_number(uint id) { return INSTANCED ? id & ((1u << motion.id_bits) - 1) : id; }
uint id_of_birth(uint number) { return INSTANCED ? instance_index << motion.id_bits | birth_number(number) : number; }

// A dead particle may name an instance that is no longer listed, so the index is clamped.
void enter_instance(uint index) {
    if (!INSTANCED) return;
    instance_index = min(index, instances.length() - 1);
    instance = instances[instance_index];
}

// Whether the particles that the instance had before this step stay as they are.
bool is_frozen() { return INSTANCED && instance.dt == 0; }
bool is_gone() { return INSTANCED && instance.is_gone != 0; }

// Vectors, between the space that the effect is written in and the world.
vec3 from_instance(vec3 v) { return INSTANCED ? instance.scale * rotate(instance.rotation, v) : v; }
vec3 into_instance(vec3 v) { return INSTANCED ? rotate(instance.rotation * vec4(1, 1, 1, -1), v) / instance.scale : v; }

#endif
