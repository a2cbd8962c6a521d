// Adds the light that was splatted to the target.
#version 460
#include "view.glsl"

layout(binding = SLOT_SPLATS) readonly restrict buffer Splats { uvec4 splats[]; };
layout(location = 0) out vec4 out_color;

void main() {
    uvec4 sums = splats[uint(gl_FragCoord.y) * uint(world.view.size.x) + uint(gl_FragCoord.x)];
    bvec3 overflowed = notEqual(sums.www & uvec3(1, 2, 4), uvec3(0));
    out_color = vec4(mix(min(vec3(sums.rgb) / 65536, 65000), vec3(65000), overflowed), 0);
}
