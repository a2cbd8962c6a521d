// For a shader that produces the pairs to sort: the arguments that the radix sort reads.
#ifndef RADIX_SORT_ARGUMENTS_GLSL
#define RADIX_SORT_ARGUMENTS_GLSL
#include "common/dispatch.glsl"

SortArguments sort_arguments_for(uint pairs) {
    SortArguments arguments;
    arguments.dispatches[SORT_TILES] = dispatch_for(pairs, SORT_TILE);
    arguments.dispatches[SORT_SERIAL_TILES] = dispatch_for(pairs, SORT_SERIAL_TILE * SORT_LANES);
    arguments.pairs = pairs;
    arguments.pad0 = 0;
    arguments.pad1 = vec2(0);
    return arguments;
}

#endif
