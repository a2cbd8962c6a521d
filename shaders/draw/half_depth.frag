// The depth of the half-resolution picture. Of the four pixels under each one, it takes the least depth and the
// greatest by turns, like a chessboard. So along an edge, the surfaces in front and behind both have samples nearby.
#version 460
#include "common/prelude.glsl"

layout(binding = BINDING_DEPTH) uniform sampler2D scene_depth;

void main() {
    vec4 depths = textureGather(scene_depth, 2 * gl_FragCoord.xy / textureSize(scene_depth, 0));
    vec2 least = min(depths.xy, depths.zw), greatest = max(depths.xy, depths.zw);
    uvec2 pixel = uvec2(gl_FragCoord.xy);
    gl_FragDepth = (pixel.x + pixel.y) % 2 == 0 ? min(least.x, least.y) : max(greatest.x, greatest.y);
}
