// The distance from each particle of a ribbon to the next, in repeats of its texture and in fixed point.
#version 460
#include "ribbons/ribbon_order.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_RIBBON_LENGTHS) writeonly restrict buffer Lengths { uint lengths[]; };

void main() {
    uint rank = item_index();
    if (rank + 1 >= arguments.pairs) return;
    TrailHead head = head_at(rank);
    enter_instance(head.instance);
    // A piece can tell up to 512 repeats apart.
    float repeats = min(distance(head.position, head_at(rank + 1).position) / tile_length(), 511);
    lengths[rank] = uint(repeats * TEXTURE_LENGTH + 0.5);
}
