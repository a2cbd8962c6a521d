// The farthest of a pixel's depths. At the edge of an object, the depth test already hides a soft particle in the
// samples that the object covers. It must fade by what the other samples see, or the edge would get a dark outline.
#version 460
#include "common/prelude.glsl"

layout(binding = BINDING_DEPTH) uniform sampler2DMS scene_depth;

void main() {
    float farthest = REVERSED_DEPTH ? 1 : 0;
    [[unroll]] for (uint i = 0; i < SAMPLES; i++) {
        float depth = texelFetch(scene_depth, ivec2(gl_FragCoord.xy), int(i)).r;
        farthest = REVERSED_DEPTH ? min(farthest, depth) : max(farthest, depth);
    }
    gl_FragDepth = farthest;
}
