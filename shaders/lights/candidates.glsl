// A few of an emitter's particles stand in for all as point lights. Each particle has a random *priority* for life, and
// those with the lowest are picked. So a pick stays picked while others are born and die, and the light is steady.
#ifndef CANDIDATES_GLSL
#define CANDIDATES_GLSL
#include "common/prelude.glsl"

layout(push_constant) uniform Push { LightPush push; };

// The share of the particles that become candidates. It leaves well over `push.samples` of them.
float candidate_share(uint alive) { return min(float(2 * push.samples + 64) / float(max(alive, 1)), 1); }

#endif
