// One member's range of its draw group's sprites, and of the mask with a bit for each one to draw.
#ifndef SPRITES_OUT_GLSL
#define SPRITES_OUT_GLSL
#include "common/planes.glsl"

layout(binding = BINDING_SPRITES) writeonly restrict buffer Sprites { Block blocks[]; } sprites[PAGES];
layout(binding = BINDING_VISIBLE_MASK) restrict buffer VisibleMask { uint visible[]; };

void store_sprite(uint slot, Sprite sprite) {
    uvec4 first = uvec4(floatBitsToUint(sprite.position), sprite.extent);
    Halves halves = Halves(first, uvec4(sprite.color, sprite.frames, sprite.rotation));
    STORE_HALVES(sprites, slot, halves);
}

#endif
