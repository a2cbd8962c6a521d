// The draw list: the visible sprites, in the order that they are drawn.
#ifndef SPRITE_LIST_GLSL
#define SPRITE_LIST_GLSL
#include "draw/sprites.glsl"

layout(binding = BINDING_DRAW_LIST) readonly restrict buffer DrawList { uvec2 draw_list[]; };  // key, slot

Sprite listed_sprite(uint index) { return load_sprite(draw_list[index].y); }

#endif
