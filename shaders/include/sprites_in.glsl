// The sprites that the cull pass wrote, and the list of those to draw, in order.
#ifndef SPRITES_IN_GLSL
#define SPRITES_IN_GLSL
#include "paged.glsl"

layout(binding = SLOT_SPRITES) readonly restrict buffer Sprites { Sprite items[]; } sprites[PAGES];
layout(binding = SLOT_LIST_IN) readonly restrict buffer ListIn { uvec2 list_in[]; };  // key, slot

Sprite load_sprite(uint slot) {
    Sprite sprite;
    ON_PAGE(slot, sprite = sprites[page].items[at]);
    return sprite;
}

Sprite listed_sprite(uint index) { return load_sprite(list_in[index].y); }

#endif
