// The draw list: the visible sprites, in the order that they are drawn.
#ifndef SPRITE_LIST_GLSL
#define SPRITE_LIST_GLSL
#include "draw/sprites.glsl"

layout(binding = BINDING_DRAW_LIST) readonly restrict buffer DrawList { uvec2 draw_list[]; };  // key, slot
layout(binding = BINDING_DRAW_COUNTERS) readonly restrict buffer DrawCountersBlock { DrawCounters draw_counters; };

PAIR_LOADER(list_entry, draw_list, BINDING_DRAW_LIST)

uint list_length() { return draw_counters.sort.pairs; }
uint listed_slot(uint index) { return list_entry(index).y; }

// The part of the list that this draw of flat sprites takes. An opaque group has a second part, for the faint ones.
uint draw_length() { return LEVELS > 1 ? draw_counters.draws[FAINT ? 1 : 0].items : list_length(); }

uint drawn_slot(uint index) {
    if (FAINT && LEVELS > 1) index += draw_counters.draws[1].first;
    return listed_slot(index);
}

#endif
