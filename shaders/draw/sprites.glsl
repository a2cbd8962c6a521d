// The sprites that the cull pass wrote, by slot.
#ifndef SPRITES_GLSL
#define SPRITES_GLSL
#include "common/paged.glsl"

layout(binding = BINDING_SPRITES) readonly restrict buffer Sprites { Sprite items[]; } sprites[PAGES];

Sprite load_sprite(uint slot) {
    Sprite sprite;
    ON_PAGE(slot, sprite = sprites[page].items[at]);
    return sprite;
}

#endif
