// The point lights of this frame: the particles that were sampled as lights, and then the host's.
#ifndef POINT_LIGHTS_GLSL
#define POINT_LIGHTS_GLSL
#include "common/prelude.glsl"

layout(binding = BINDING_LIGHTS) uniform LightsBlock { Light lights[MAX_LIGHTS]; };

// Added to the square of a light's distance, so that the inverse square law levels off within about 10 cm.
const float LIGHT_CORE = 0.01;

#endif
