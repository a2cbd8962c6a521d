// One workgroup moves one tile's pairs to their places.
//
// It first sorts the tile in shared memory. Neighbouring invocations then hold pairs that go to neighbouring places, so
// the stores come in runs, and not as one small store for each pair.
#version 460
#include "algorithms/radix_sort.glsl"
#include "algorithms/scan_workgroup.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_PAIRS_OUT) writeonly restrict buffer PairsOut { uvec2 pairs_out[]; };

// Each subgroup has a stretch of the tile, and counts its digits in a *row* of SORT_DIGITS counters. There are enough
// rows for subgroups of 32. Smaller ones share a row with their neighbours, and take turns in it.
const uint ROWS = 8;

// It holds the rows, then the sorted keys, and then the sorted values. Every device has 16 KiB of shared memory, which
// is too little for all at once.
shared uint words[TILE];
// Added to a pair's place in the sorted tile, this gives its place in the list.
shared uint digit_offsets[SORT_DIGITS];

// A bit for each invocation of the subgroup that has the same digit as this one.
uvec4 peers_with(uint digit) {
    uvec4 peers = subgroupBallot(true);
    [[unroll]] for (uint bit = 1; bit < SORT_DIGITS; bit *= 2) {
        bool is_set = (digit & bit) != 0;
        peers &= subgroupBallot(is_set) ^ uvec4(is_set ? 0 : ~0u);
    }
    return peers;
}

// Counts a pair for each invocation of the subgroup. Returns how many with the same digit the row had before this one.
uint count_in_row(uint row, uint digit) {
    uvec4 peers = peers_with(digit);
    uint among_peers = subgroupBallotExclusiveBitCount(peers), earlier = 0;
    if (among_peers == 0) earlier = atomicAdd(words[row * SORT_DIGITS + digit], subgroupBallotBitCount(peers));
    subgroupMemoryBarrierShared();
    return subgroupShuffle(earlier, subgroupBallotFindLSB(peers)) + among_peers;
}

// Replaces each row's count of `digit` with where those pairs start in the sorted tile, and sets the digit's offset.
// `total` counts the digit in the whole list, and `in_earlier_tiles` in the part before this tile.
void place_digit(uint digit, uint total, uint in_earlier_tiles) {
    uint in_earlier_rows[ROWS], in_tile = 0;
    [[unroll]] for (uint row = 0; row < ROWS; row++) {
        in_earlier_rows[row] = in_tile;
        in_tile += words[row * SORT_DIGITS + digit];
    }
    uint start = workgroup_scan(in_tile).before;
    [[unroll]] for (uint row = 0; row < ROWS; row++) words[row * SORT_DIGITS + digit] = start + in_earlier_rows[row];
    digit_offsets[digit] = workgroup_scan(total).before + in_earlier_tiles - start;
}

void main() {
    uint tile = workgroup_index(), lane = local_index();
    if (tile >= tile_count()) return;

    // The last tile is filled up with pairs that sort last.
    uvec2 pairs[PAIRS_EACH];
    uint first = tile * TILE + SUBGROUP_ID * SUBGROUP_SIZE * PAIRS_EACH + SUBGROUP_LANE, end = tile_end(tile);
    [[unroll]] for (uint i = 0; i < PAIRS_EACH; i++) {
        uint index = first + i * SUBGROUP_SIZE;
        pairs[i] = mix(uvec2(~0u), pair_at(min(index, end - 1)), bvec2(index < end));
    }
    uint total = digit_totals[lane], in_earlier_tiles = digit_counts[count_index(lane, tile)];
    [[unroll]] for (uint row = 0; row < ROWS; row++) words[row * SORT_DIGITS + lane] = 0;
    barrier();

    uint places[PAIRS_EACH];
    uint turns = max(WORKGROUP_SIZE / ROWS / SUBGROUP_SIZE, 1), row = SUBGROUP_ID / turns;
    for (uint turn = 0; turn < turns; turn++) {
        if (SUBGROUP_ID % turns == turn) {
            [[unroll]] for (uint i = 0; i < PAIRS_EACH; i++) places[i] = count_in_row(row, digit_of(pairs[i].x));
        }
        barrier();
    }
    place_digit(lane, total, in_earlier_tiles);
    barrier();
    [[unroll]] for (uint i = 0; i < PAIRS_EACH; i++) places[i] += words[row * SORT_DIGITS + digit_of(pairs[i].x)];
    barrier();

    uint sorted_keys[PAIRS_EACH];
    [[unroll]] for (uint i = 0; i < PAIRS_EACH; i++) words[places[i]] = pairs[i].x;
    barrier();
    [[unroll]] for (uint i = 0; i < PAIRS_EACH; i++) sorted_keys[i] = words[i * WORKGROUP_SIZE + lane];
    barrier();
    [[unroll]] for (uint i = 0; i < PAIRS_EACH; i++) words[places[i]] = pairs[i].y;
    barrier();
    [[unroll]] for (uint i = 0; i < PAIRS_EACH; i++) {
        uint place = i * WORKGROUP_SIZE + lane, key = sorted_keys[i];
        if (tile * TILE + place < end) pairs_out[digit_offsets[digit_of(key)] + place] = uvec2(key, words[place]);
    }
}
