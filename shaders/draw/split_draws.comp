// Cuts indirect draws into pieces. The CPU has planned the pieces for the most that each draw could hold, and this
// trims each piece to what its draw holds in this frame.
#version 460
#include "draw/list_command.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_PIECES) readonly restrict buffer Pieces { DrawPiece pieces[]; };
// Each starts with the number of vertices or indices, and the number of instances.
layout(binding = BINDING_WHOLE_DRAWS) readonly restrict buffer WholeDraws { uvec4 whole_draws[]; };
layout(binding = BINDING_PIECE_DRAWS) writeonly restrict buffer PieceDraws { DrawArguments piece_draws[]; };

void main() {
    if (item_index() >= pieces.length()) return;
    DrawPiece piece = pieces[item_index()];
    uvec4 whole = whole_draws[piece.draw];
    uint total = piece.kind == LIST_VERTICES ? whole.x : whole.y;
    uint count = min(total - min(total, piece.first), piece.count);

    DrawArguments arguments = draw_arguments(uvec4(whole.x, count, 0, piece.first), 0);
    if (piece.kind == LIST_VERTICES) arguments = draw_arguments(uvec4(count, 1, piece.first, 0), 0);
    if (piece.kind == LIST_INDEXED_INSTANCES) arguments = draw_arguments(uvec4(whole.x, count, 0, 0), piece.first);
    piece_draws[item_index()] = arguments;
}
