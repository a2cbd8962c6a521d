// What the kernels of a race share. No address and no loop in them depends on a value that they read, so they stay in
// their buffers and come to an end in whatever order they run.
#ifndef WORDS_GLSL
#define WORDS_GLSL
#include "common/dispatch.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(push_constant) uniform Push { RacePush push; };

// The word that this invocation works on.
uint word() { return (item_index() ^ push.flip) & (push.count - 1); }

#endif
