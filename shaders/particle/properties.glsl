// The named values of an effect. With INSTANCED, each instance has its own.
#ifndef PROPERTIES_GLSL
#define PROPERTIES_GLSL
#include "particle/instance.glsl"

vec4 property(uint index) {
    if (INSTANCED) return placement_floats(PLACEMENT_VECTORS + index);
    return motion.properties[min(index, MOST_PROPERTIES - 1)];
}

// A property that stands for a range, as its least value and its width.
vec2 range_in_property(uint index) {
    vec2 ends = property(index).xy;
    return vec2(ends.x, ends.y - ends.x);
}

#endif
