// Cuts indirect draws into pieces. The CPU has planned the pieces for the most that each draw could hold, and this
// trims each piece to what its draw holds in this frame.
#version 460
#include "common/dispatch.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_PIECES) readonly restrict buffer Pieces { DrawPiece pieces[]; };
// Each is a VkDrawIndirectCommand: the vertices, the instances, the first vertex and the first instance.
layout(binding = BINDING_WHOLE_DRAWS) readonly restrict buffer WholeDraws { uvec4 whole_draws[]; };
layout(binding = BINDING_PIECE_DRAWS) writeonly restrict buffer PieceDraws { uvec4 piece_draws[]; };

void main() {
    if (item_index() >= pieces.length()) return;
    DrawPiece piece = pieces[item_index()];
    uvec4 whole = whole_draws[piece.draw];
    bool is_instanced = piece.is_instanced != 0;
    uint total = is_instanced ? whole.y : whole.x;
    uint count = min(total - min(total, piece.first), piece.count);
    piece_draws[item_index()] = is_instanced ? uvec4(whole.x, count, 0, piece.first) : uvec4(count, 1, piece.first, 0);
}
