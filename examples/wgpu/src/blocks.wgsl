// A floor, a pedestal on it, and a ring of pillars. Each is one instance of a cube.

struct Corner {
    @builtin(position) clip: vec4f,
    @location(0) world: vec3f,
    @location(1) normal: vec3f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) block: u32) -> Corner {
    // Six corners make a face, and two faces lie across each axis.
    let face = index / 6;
    // A bit of each mask says on which side a corner is. An array here would become SPIR-V that the layer rejects.
    let corner = vec2f((vec2u(0x16, 0x34) >> vec2u(index % 6)) & vec2u(1)) * 2 - 1;
    var normal = vec3f();
    normal[face / 2] = f32(face % 2) * 2 - 1;
    let unit = normal + corner.x * abs(normal.yzx) + corner.y * abs(normal.zxy);

    let angle = f32(block) * 6.2832 / 7 + 0.05;
    var half_size = vec3f(0.22, 0.55 + 0.25 * f32(block % 3), 0.22);
    var center = vec3f(2.3 * cos(angle), half_size.y, 2.3 * sin(angle));
    if block == 7 {
        half_size = vec3f(0.7, 0.25, 0.7);
        center = vec3f(0, 0.25, 0);
    } else if block == 8 {
        half_size = vec3f(3.4, 0.1, 3.4);
        center = vec3f(0, -0.1, 0);
    }
    let world = center + unit * half_size;
    return Corner(TO_CLIP * vec4f(world, 1), world, normal);
}

@fragment
fn fragment(corner: Corner) -> @location(0) vec4f {
    let to_flame = vec3f(0, 1.4, 0) - corner.world;
    let flame = max(dot(corner.normal, normalize(to_flame)), 0) / (0.5 + dot(to_flame, to_flame));
    let moon = 0.25 + max(dot(corner.normal, normalize(vec3f(0.3, 0.6, 0.75))), 0);
    return vec4f(flame * vec3f(0.5, 0.2, 0.05) + moon * vec3f(0.018, 0.026, 0.05), 1);
}
