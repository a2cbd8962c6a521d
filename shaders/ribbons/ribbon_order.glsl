// The heads of an emitter's ribbons, by their *rank* in the order of birth. The dead come last.
#ifndef RIBBON_ORDER_GLSL
#define RIBBON_ORDER_GLSL
#include "common/dispatch.glsl"
#include "strips/strip_style.glsl"

layout(binding = BINDING_PAIRS_IN) readonly restrict buffer Pairs { uvec2 pairs[]; };  // key, slot
layout(binding = BINDING_SORT_ARGUMENTS) readonly restrict buffer Arguments { SortArguments arguments; };

const uint DEAD = ~0u;

TrailHead head_at(uint rank) { return heads[pairs[rank].y]; }

#endif
