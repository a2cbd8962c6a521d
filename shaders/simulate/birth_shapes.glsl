// Where in its emitter's shape a particle is born: uniform by volume, or by area on the surface.
#ifndef BIRTH_SHAPES_GLSL
#define BIRTH_SHAPES_GLSL
#include "simulate/mesh_shape.glsl"

// The axis that one of a box's faces lies across, picked by area.
bvec3 face_of_box(vec3 size, float pick) {
    vec3 areas = size.yzx * size.zxy;
    float at = pick * (areas.x + areas.y + areas.z);
    return bvec3(at < areas.x, at >= areas.x && at < areas.x + areas.y, at >= areas.x + areas.y);
}

vec3 on_box(vec3 size, vec3 u, float pick) { return (mix(u, step(0.5, u), face_of_box(size, pick)) - 0.5) * size; }

// Three numbers in [0, 1). Random places would clump, and matter that starts in clumps bursts apart. So its births step
// through the cube by the three-dimensional golden ratios, which spreads any run of them evenly.
vec3 place_in_cube(uint id) {
    vec3 at_random = vec3(random(id, RANDOM_SHAPE_U), random(id, RANDOM_SHAPE_V), random(id, RANDOM_SHAPE_W));
    if (MATTER == MATTER_NONE) return at_random;
    uint step = birth_number(id) + (INSTANCED ? placement.seed : motion.seed);
    vec3 evenly = vec3(step * GOLDEN_STEP >> 8) / 16777216.0;
    if (SHAPE == SHAPE_BOX) return evenly;
    // A round shape would stretch that lattice into stripes, so each point is shaken by about the gap to the next.
    float gap = pow(float(max(INSTANCED ? motion.instance_capacity : motion.capacity, 1)), -1.0 / 3);
    return min(1 - abs(1 - abs(evenly + (at_random - 0.5) * gap)), 0.9999999);
}

vec3 place_in_shape(uint id) {
    vec3 u = place_in_cube(id);
    vec3 size = motion.shape_a;
    float cube_root = pow(1 - u.z, 1.0 / 3);
    vec2 in_disc = on_circle(TAU * u.x) * (ON_SURFACE ? 1 : sqrt(u.y));
    switch (SHAPE) {
    case SHAPE_SPHERE: return direction_at(-1, u.xy) * size.x * (ON_SURFACE ? 1 : cube_root);
    case SHAPE_CONE: return vec3(in_disc.x, 1, in_disc.y) * size * (ON_SURFACE ? sqrt(u.z) : cube_root);
    case SHAPE_BOX: return ON_SURFACE ? on_box(size, u, random(id, RANDOM_SHAPE_FACE)) : (u - 0.5) * size;
    case SHAPE_DISC: return vec3(in_disc.x, 0, in_disc.y) * size.x;
    case SHAPE_LINE: return mix(motion.shape_a, motion.shape_b, u.x);
    case SHAPE_GRID: {
        uint side = motion.grid_side, number = birth_number(id);
        return vec3(vec2(number % side, number / side % side) - 0.5 * float(side - 1), 0) * size;
    }
    case SHAPE_MESH:
    case SHAPE_CLOUD: return position_on_mesh(point_on_mesh(id)) * size.x;
    }
    return vec3(0);
}

// The outward normal at a particle's `place` in the shape. It is +Y where there is no surface.
vec3 normal_in_shape(uint id, vec3 place) {
    vec3 up = vec3(0, 1, 0), size = motion.shape_a;
    if (SHAPE == SHAPE_SPHERE || SHAPE == SHAPE_CLOUD) return normalize_or(place, up);
    if (SHAPE == SHAPE_GRID) return vec3(0, 0, 1);
    if (SHAPE == SHAPE_MESH && SHAPE_DETAILS) return normal_on_mesh(point_on_mesh(id));
    if (SHAPE == SHAPE_CONE && ON_SURFACE) {
        return normalize_or(normalize_or(place * vec3(1, 0, 1), vec3(0)) * size.y - up * size.x, up);
    }
    if (SHAPE == SHAPE_BOX && ON_SURFACE) {
        return normalize_or(sign(place) * vec3(face_of_box(size, random(id, RANDOM_SHAPE_FACE))), up);
    }
    return up;
}

#endif
