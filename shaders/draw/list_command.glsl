// The indirect draw of a list. `ListCommand::arguments` is its twin.
#ifndef LIST_COMMAND_GLSL
#define LIST_COMMAND_GLSL
#include "common/dispatch.glsl"

// `vertices` is the number of vertices, or of indices, that each item has.
uvec4 draw_list_words(uint items, uint vertices) {
    uvec4 words = uvec4(vertices * items, 1, 0, 0);
    if (LIST_KIND == LIST_INSTANCES || LIST_KIND == LIST_MESHES) words = uvec4(vertices, items, 0, 0);
    if (LIST_KIND == LIST_INDEXED_INSTANCES) {
        words = uvec4(vertices * min(items, PULLED_SPRITES), divide_up(items, PULLED_SPRITES), 0, 0);
    }
    if (LIST_KIND == LIST_MESH_TASKS) words = uvec4(dispatch_for(items, MESH_SPRITES).workgroups, 0);
    return words;
}

#endif
