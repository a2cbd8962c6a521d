// The spatial hash. Space is cut into cubic cells as wide as the farthest that particles see, and each cell is hashed
// to a bucket of a table. Sorting the particles by bucket then puts those of one cell side by side.
#ifndef GRID_GLSL
#define GRID_GLSL
#include "particle/attributes.glsl"

// The key of a particle that takes no part. It sorts after every bucket.
uint no_bucket() { return 1u << motion.neighbourhood.table_bits; }

// Forces are sampled halfway through the step, as in `forces.glsl`.
vec3 position_in_grid(Particle particle) {
    float to_middle = 0.5 * motion.dt;
    return point_in_force_space(particle.position + (ANCHORED ? vec3(0) : particle.velocity * to_middle), to_middle);
}

ivec3 cell_of(vec3 position) {
    return ivec3(floor(clamp(position * motion.neighbourhood.cells_per_metre, -1e9, 1e9)));
}

// A row of cells along X gets a run of buckets, so neighbours are near in memory too. The factors for Y and Z are the
// two-dimensional golden ratios, which keep the rows around any cell over a twentieth of the table apart. So the 27
// cells around a particle always have 27 different buckets, and no neighbour is met twice.
uint bucket_of(ivec3 cell, uint owner) {
    uint row = uint(cell.y) * 0xc13fa9a9u + uint(cell.z) * 0x91e10da5u + hash(owner);
    return ((row >> (32 - motion.neighbourhood.table_bits)) + uint(cell.x)) & (no_bucket() - 1);
}

#endif
