// Where in its emitter's shape a particle is born: uniform by volume, or by area on the surface.
#ifndef BIRTH_SHAPES_GLSL
#define BIRTH_SHAPES_GLSL
#include "particle/attributes.glsl"

layout(binding = BINDING_TRIANGLES) readonly restrict buffer Triangles { Triangle triangles[]; };

vec3 on_box(vec3 size, vec3 u, float pick) {
    vec3 areas = size.yzx * size.zxy;
    float at = pick * (areas.x + areas.y + areas.z);
    bvec3 face = bvec3(at < areas.x, at >= areas.x && at < areas.x + areas.y, at >= areas.x + areas.y);
    return (mix(u, step(0.5, u), face) - 0.5) * size;
}

vec3 on_mesh(vec2 u, float pick) {
    uint low = 0, high = triangles.length() - 1;
    while (low < high) {
        uint middle = (low + high) / 2;
        if (triangles[middle].area_so_far > pick) high = middle; else low = middle + 1;
    }
    Triangle triangle = triangles[low];
    return mix(triangle.a, mix(triangle.b.xyz, triangle.c.xyz, u.y), sqrt(u.x));
}

vec3 place_in_shape(uint id) {
    vec3 u = vec3(random(id, RANDOM_SHAPE_U), random(id, RANDOM_SHAPE_V), random(id, RANDOM_SHAPE_W));
    vec3 size = motion.shape_a;
    float cube_root = pow(1 - u.z, 1.0 / 3);
    vec2 in_disc = on_circle(TAU * u.x) * (ON_SURFACE ? 1 : sqrt(u.y));
    switch (SHAPE) {
    case SHAPE_SPHERE:
        return random_direction(-1, id, RANDOM_SHAPE_U, RANDOM_SHAPE_V) * size.x * (ON_SURFACE ? 1 : cube_root);
    case SHAPE_CONE: return vec3(in_disc.x, 1, in_disc.y) * size * (ON_SURFACE ? sqrt(u.z) : cube_root);
    case SHAPE_BOX: return ON_SURFACE ? on_box(size, u, random(id, RANDOM_SHAPE_FACE)) : (u - 0.5) * size;
    case SHAPE_DISC: return vec3(in_disc.x, 0, in_disc.y) * size.x;
    case SHAPE_LINE: return mix(motion.shape_a, motion.shape_b, u.x);
    case SHAPE_GRID: {
        uint side = motion.grid_side, number = birth_number(id);
        return vec3(vec2(number % side, number / side % side) - 0.5 * float(side - 1), 0) * size;
    }
    case SHAPE_MESH: return on_mesh(u.xy, u.z) * size.x;
    }
    return vec3(0);
}

#endif
