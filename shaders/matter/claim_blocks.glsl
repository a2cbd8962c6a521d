// Enters the blocks that a particle will need in the table of the next substep.
//
// A table in which the first to come wins would differ from run to run, and so would the blocks that find no room. Here
// the greater key keeps a place, and the lesser moves on to the next. The table then ends the same in any order.
#ifndef CLAIM_BLOCKS_GLSL
#define CLAIM_BLOCKS_GLSL
#include "common/subgroup.glsl"
#include "matter/sparse_grid.glsl"

layout(binding = BINDING_BLOCKS_OUT) restrict buffer BlocksOut { uint blocks_out[]; };

void claim(uint key, uint owner) {
    for (uint place = home_of(key, owner); key != 0 && place < home_of(key, owner) + MOST_PROBES; place++) {
        uint earlier = atomicMax(blocks_out[place], key);
        key = earlier == key ? 0 : min(earlier, key);
    }
}

// The whole subgroup must call it. Its particles mostly share their blocks, so one invocation claims for many.
void claim_blocks(Stencil stencil, uint owner) {
    [[dont_unroll]] for (uint corner = 0; corner < 8; corner++) {
        uvec2 own = uvec2(key_at_corner(stencil, corner), owner);
        uint leader = min(subgroupBallotFindLSB(subgroupBallot(own.x != 0)), SUBGROUP_SIZE - 1);
        bool is_served = all(bvec3(equal(subgroupShuffle(own, leader), own), SUBGROUP_LANE != leader));
        claim(is_served ? 0 : own.x, owner);
    }
    SHOW_AS_WRITTEN(blocks_out[0]);
}

#endif
