// Levels of detail for particles drawn as spheres.
#ifndef SPHERES_GLSL
#define SPHERES_GLSL
#include "common/prelude.glsl"

// Rings from pole to pole. There are twice as many meridians.
uint sphere_rings(uint level) { return 3u << level; }
uint sphere_vertices(uint level) { return 12 * sphere_rings(level) * sphere_rings(level); }

// The coarsest level whose outline is within half a pixel of a circle.
// A chord falls short of its arc by radius * (pi / rings)² / 8.
uint sphere_level(float radius_in_pixels) {
    float rings = TAU / 4 * sqrt(radius_in_pixels);
    return uint(clamp(ceil(log2(max(rings / 3, 1))), 0, SPHERE_LEVELS - 1));
}

#endif
