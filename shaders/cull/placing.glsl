// Where a particle's sprite is in view space, and how it is turned there.
#ifndef PLACING_GLSL
#define PLACING_GLSL
#include "cull/orientation.glsl"

const bool IS_FLAT_SPRITE = IS_FLAT && FORM == FORM_SPRITE;

struct Placed {
    vec3 center;
    vec2 size;      // in metres, or in pixels with FACING_PIXELS
    vec2 rotation;  // the cosine and sine of its angle on screen
    vec2 mirror;    // -1 for a side that is mirrored, and otherwise 1
};

// The motion across the screen, in metres a second at the particle's depth. Perspective bends it toward the edges.
vec2 screen_velocity(vec3 position, vec3 world_velocity) {
    vec3 velocity = mat3(scene.camera.from_world) * world_velocity;
    return velocity.xy - scene.camera.perspective * position.xy * velocity.z / min(position.z, -1e-6);
}

// Slides a sprite across the screen until it is clear of each plane collider. The slide starts gently, at twice the
// height at which the sprite would touch. Its depth stays the same, and so does the order of drawing.
vec3 lifted(vec3 position, InterpolatedParticle current) {
    float radius = 0.5 * current.appearance.size.y;
    [[unroll]] for (uint i = 0; i < (LIFTS ? PLANES_END : 0); i++) {
        Collider plane = load_collider(i);
        vec3 upward = mat3(scene.camera.from_world) * plane.extent * vec3(1, 1, 0);
        float height = max(dot(current.particle.position - plane.center, plane.extent), 0);
        float nearness = max(1 - height / max(2 * radius * length(upward), 1e-9), 0);
        position += normalize_or(upward, vec3(0)) * radius * nearness * nearness;
    }
    return position;
}

// The directions of its width and of its height.
mat2x3 axes_in_view(InterpolatedParticle current, Placed placed) {
    mat3 from_world = mat3(scene.camera.from_world);
    if (FORM == FORM_MESH) {
        vec4 orientation = mesh_orientation(current);
        return from_world * mat2x3(rotate(orientation, vec3(1, 0, 0)), rotate(orientation, vec3(0, 1, 0)));
    }
    if (IS_FLAT_SPRITE) return from_world * flat_axes(current);
    mat2x3 axes = mat2x3(1, 0, 0, 0, 1, 0);
    if (FACING == FACING_AXIS && FORM == FORM_SPRITE) {
        axes[1] = from_world * rotate(motion.rotation, appearance.material.axis);
        axes[0] = normalize_or(cross(axes[1], toward_camera(placed.center)), axes[0]);
    }
    return axes * turned_by(placed.rotation);
}

// A sprite in the plane of a surface would fight with it for depth. So it is raised by the error of its packed plane,
// and then slides toward the camera and shrinks to match, which leaves its picture the same.
void clear_of_surface(mat2x3 axes, inout Placed placed) {
    vec3 normal = cross(axes[0], axes[1]), eye = toward_camera(placed.center);
    float radius = 0.5 * length(placed.size), distance = max(length(placed.center), 1e-6);
    placed.center += normal * sign(dot(normal, eye)) * PLANE_ERROR * radius;
    float share = min(0.002 + 0.02 * radius / distance, 0.1);
    placed.center += mix(vec3(0, 0, distance), -placed.center, scene.camera.perspective) * share;
    placed.size *= 1 - share * scene.camera.perspective;
}

Placed place(InterpolatedParticle current) {
    vec3 position = lifted(to_view(current.particle.position), current);
    Placed placed = Placed(position, current.appearance.size, on_circle(current.appearance.angle), vec2(1));
    vec2 heading = screen_velocity(position, world_heading(current));
    if (FACING == FACING_VELOCITY) {
        vec3 velocity = current.particle.velocity;
        float speed = length(FORM == FORM_MESH ? velocity : vec3(screen_velocity(position, velocity), 0));
        placed.size.x += speed * appearance.stretch;
        placed.rotation = turned_by(normalize_or(vec3(heading, 0), vec3(1, 0, 0)).xy) * placed.rotation;
    }
    if (FACES_MOTION && heading.x < 0) placed.mirror[FACING == FACING_VELOCITY ? 1 : 0] = -1;

    if (PIVOTS) {
        vec2 size = FORM == FORM_SPHERE ? placed.size.xx : placed.size;
        if (FACING == FACING_PIXELS) size *= metres_per_pixel(to_clip(position));
        placed.center -= axes_in_view(current, placed) * (appearance.pivot * size * placed.mirror);
    }
    if (IS_FLAT_SPRITE) clear_of_surface(axes_in_view(current, placed), placed);
    return placed;
}

#endif
