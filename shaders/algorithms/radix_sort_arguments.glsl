// For a shader that produces the pairs to sort: the arguments that the radix sort reads.
#ifndef RADIX_SORT_ARGUMENTS_GLSL
#define RADIX_SORT_ARGUMENTS_GLSL
#include "common/dispatch.glsl"

SortArguments sort_arguments_for(uint pairs) {
    uint tiles = divide_up(pairs, SORT_TILE);
    SortArguments arguments;
    arguments.dispatches[SORT_TILES] = dispatch_for(tiles, 1);
    arguments.dispatches[SORT_SERIAL_TILES] = dispatch_for(tiles, SORT_LANES);
    arguments.dispatches[SORT_SCAN] = dispatch_for(tiles * SORT_DIGITS, SCAN_BLOCK);
    arguments.pairs = pairs;
    arguments.pad0 = 0;
    arguments.pad1 = vec2(0);
    return arguments;
}

#endif
