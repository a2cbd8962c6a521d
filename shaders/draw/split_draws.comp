// Cuts indirect draws into pieces. The CPU has planned the pieces for the most that each draw could hold, and this
// trims each piece to what its draw holds in this frame.
#version 460
#include "common/dispatch.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_PIECES) readonly restrict buffer Pieces { DrawPiece pieces[]; };
// Each starts with the number of vertices or indices, and the number of instances.
layout(binding = BINDING_WHOLE_DRAWS) readonly restrict buffer WholeDraws { uvec4 whole_draws[]; };
layout(binding = BINDING_PIECE_DRAWS) writeonly restrict buffer PieceDraws { uint piece_words[]; };

void main() {
    if (item_index() >= pieces.length()) return;
    DrawPiece piece = pieces[item_index()];
    uvec4 whole = whole_draws[piece.draw];
    uint total = piece.kind == LIST_VERTICES ? whole.x : whole.y;
    uint count = min(total - min(total, piece.first), piece.count);

    uvec4 words = uvec4(whole.x, count, 0, piece.first);
    if (piece.kind == LIST_VERTICES) words = uvec4(count, 1, piece.first, 0);
    if (piece.kind == LIST_INDEXED_INSTANCES || piece.kind == LIST_MESHES) {
        // An indexed draw has its first instance in a fifth word.
        words.w = 0;
        piece_words[piece.first_word + 4] = piece.first;
    }
    [[unroll]] for (uint i = 0; i < 4; i++) piece_words[piece.first_word + i] = words[i];
}
