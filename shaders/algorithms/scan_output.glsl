// Reads the output of a prefix sum. Before including this, define SCAN_BINDING as its binding, and SCAN(name) to give
// the names below a prefix. A shader can then read several scans. With SCAN_WITHOUT_TEXELS it declares no texel view.
//
// The buffer starts with the total. Then, for each block of SCAN_BLOCK input words, it has:
// - one entry with the sum of the block, and the sum of all earlier blocks;
// - one entry for each word, with the word itself, and the sum of the earlier words in the block.
#include "common/texel_loads.glsl"

layout(binding = SCAN_BINDING) readonly restrict buffer SCAN(Block) {
    uint SCAN(total);
    uvec2 SCAN(entries)[];
};
#ifdef SCAN_WITHOUT_TEXELS
uvec2 SCAN(entry)(uint index) { return SCAN(entries)[index]; }
#else
TEXEL_VIEW(SCAN(texels), SCAN_BINDING, rg32ui);

uvec2 SCAN(entry)(uint index) {
    if (TEXEL_LOADS) return imageLoad(SCAN(texels), int(index + 1)).xy;
    return SCAN(entries)[index];
}
#endif

// The word, and the sum of all before it.
uvec2 SCAN(word)(uint word) {
    uint block = word / SCAN_BLOCK;
    return SCAN(entry)(word + block + 1) + uvec2(0, SCAN(entry)(block * (SCAN_BLOCK + 1)).y);
}

// How many bits are set before `bit`.
uint SCAN(before)(uint bit, out bool is_set) {
    uvec2 word = SCAN(word)(bit / 32);
    uint mask = 1u << (bit % 32);
    is_set = (word.x & mask) != 0;
    return word.y + bitCount(word.x & (mask - 1));
}

// A binary search for item number `rank` among the first `words` words. Returns the index of the word that counts it,
// and its number among that word's items.
uvec2 SCAN(find)(uint rank, uint words) {
    uint low = 0, high = words - 1;
    while (low < high) {
        uint middle = (low + high + 1) / 2;
        if (SCAN(word)(middle).y <= rank) low = middle; else high = middle - 1;
    }
    return uvec2(low, rank - SCAN(word)(low).y);
}

#undef SCAN
#undef SCAN_BINDING
#undef SCAN_WITHOUT_TEXELS
