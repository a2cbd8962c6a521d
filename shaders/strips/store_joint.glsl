// Stores the joints of trails and ribbons among a draw group's sprites.
#ifndef STORE_JOINT_GLSL
#define STORE_JOINT_GLSL
#include "common/combined_atomics.glsl"
#include "cull/sprites_out.glsl"
#include "strips/strip_style.glsl"

// The whole workgroup must call it. It leaves no trace of a joint that does not exist.
void store_joint(uint slot, Joint joint, bool exists, bool starts_piece) {
    if (exists) store_sprite(slot, pack_joint(joint, strip.material_index));
    SET_BIT(visible, slot, exists && starts_piece);
    SHOW_AS_WRITTEN(visible[0]);
}

#endif
