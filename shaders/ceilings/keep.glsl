// Makes a result count, so that the driver cannot remove the work that led to it.
#ifndef KEEP_GLSL
#define KEEP_GLSL
#include "common/dispatch.glsl"

layout(binding = BINDING_RECORDS) writeonly restrict buffer Results { vec4 results[]; };

// No result is negative, so nothing is ever stored.
void keep(vec4 result) {
    if (result.x + result.y + result.z + result.w < 0) results[0] = result;
}

#endif
