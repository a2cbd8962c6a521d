// Reads the result of a prefix sum. Define RANKS(name) to prefix the names and RANKS_SLOT, then include this.
//
// After the total, each block of SCAN_BLOCK words has one entry with the sum of all earlier blocks, then one entry
// for each word: the word itself, and the sum of those before it in the block.
#include "common.glsl"

layout(binding = RANKS_SLOT) readonly restrict buffer RANKS(Block) {
    uint RANKS(total);
    uvec2 RANKS(entries)[];
};

// The word, and the sum of all before it.
uvec2 RANKS(word)(uint word) {
    uint block = word / SCAN_BLOCK;
    return RANKS(entries)[word + block + 1] + uvec2(0, RANKS(entries)[block * (SCAN_BLOCK + 1)].y);
}

// How many bits are set before `bit`.
uint RANKS(before)(uint bit, out bool is_set) {
    uvec2 word = RANKS(word)(bit / 32);
    uint mask = 1u << (bit % 32);
    is_set = (word.x & mask) != 0;
    return word.y + bitCount(word.x & (mask - 1));
}

// Which of the first `words` words holds item `rank`, and which of that word's items it is.
uvec2 RANKS(find)(uint rank, uint words) {
    uint low = 0, high = words - 1;
    while (low < high) {
        uint middle = (low + high + 1) / 2;
        if (RANKS(word)(middle).y <= rank) low = middle; else high = middle - 1;
    }
    return uvec2(low, rank - RANKS(word)(low).y);
}

#undef RANKS
#undef RANKS_SLOT
