use std::collections::HashMap;

use super::{access::*, code::ShaderCode, interface::*, specialization::*};
use crate::vulkan::{Quirks, testing::compute_shader};

const ON: ConstantId = ConstantId(0);
const COUNT: ConstantId = ConstantId(1);

fn shader(body: &str) -> ShaderCode {
    compute_shader(&format!(
        "layout(local_size_x = 8, local_size_y = 4) in;
        layout(constant_id = 0) const bool ON = false;
        layout(constant_id = 1) const uint COUNT = 1;
        layout(binding = 0) buffer A {{ uint a[]; }};
        layout(binding = 1) buffer B {{ uint b[]; }};
        layout(binding = 2) uniform U {{ uint u; }};
        layout(binding = 3) uniform sampler2D flat_texture;
        layout(binding = 4) uniform sampler2DArray array_texture;
        layout(binding = 5) buffer P {{ uint items[]; }} paged[COUNT];
        void main() {{ {body} }}"
    ))
}

/// What the shader does with `a`, under each of four specializations. Pruning must leave just that.
fn access_to_a(body: &str) -> [Option<ShaderAccess>; 4] {
    let shader = shader(body);
    [(false, 0u32), (true, 0), (false, 3), (true, 3)].map(|(on, count)| {
        let constants = Constants::default().with(ON, on).with(COUNT, count);
        let access = shader.accesses(&constants).get(&BindingNumber(0)).copied();
        // With no constant known, every access that pruning has left counts.
        let pruned = rspirv::dr::load_words(shader.for_driver(&constants, &Quirks::default())).unwrap();
        assert_eq!(accesses(&pruned, &HashMap::new()).get(&BindingNumber(0)).copied(), access, "{body}");
        access
    })
}

#[test]
fn the_interface_has_each_kind_of_binding_and_leaves_out_unused_ones() {
    let body = "paged[0].items[u] = a[0] + uint(textureLod(flat_texture, vec2(0), 0).r + textureLod(array_texture, vec3(0), 0).r);";
    let interface = shader(body).interface;
    let expected = [
        (0, DescriptorKind::StorageBuffer),
        (2, DescriptorKind::UniformBuffer),
        (3, DescriptorKind::Texture),
        (4, DescriptorKind::TextureArray),
        (5, DescriptorKind::PagedStorageBuffer { pages: COUNT }),
    ];
    assert_eq!(interface.bindings, expected.map(|(number, kind)| (BindingNumber(number), kind)).into());
    assert_eq!((interface.workgroup_size, interface.stage), (Some(32), ash::vk::ShaderStageFlags::COMPUTE));
}

#[test]
fn accesses_follow_the_constants() {
    let [read, write, both] = [ShaderAccess::READ, ShaderAccess::WRITE, ShaderAccess::READ_WRITE].map(Some);
    for (body, expected) in [
        ("b[0] = a[0];", [read; 4]),
        ("atomicAdd(a[0], 1);", [both; 4]),
        ("b[0] = a.length();", [Some(ShaderAccess::default()); 4]),
        ("if (ON) a[0] = 1;", [None, write, None, write]),
        ("b[0] = a[0]; if (ON) a[1] = 1;", [read, both, read, both]),
        ("if (b[0] > 0) a[0] = 1;", [write; 4]),
        ("if (ON && b[0] > 0) a[0] = 1;", [None, write, None, write]),
        ("if (b[0] > 0 || ON) return; a[0] = 1;", [write, None, write, None]),
        ("for (uint i = 0; i < COUNT; i++) a[i] = 1;", [None, None, write, write]),
        ("switch (COUNT) { case 3: a[0] = 1; break; default: b[0] = a[0]; }", [read, read, write, write]),
        // The condition is false in a loop's first round, and true only after it.
        ("uint n = 0; for (uint i = 0; i < COUNT; i++) n += b[i]; if (n > 0) a[0] = 1;", [None, None, write, write]),
        ("for (uint i = 0; i < COUNT; i++) if (i == 2) a[0] = 1;", [None, None, write, write]),
    ] {
        assert_eq!(access_to_a(body), expected, "{body}");
    }
}

#[test]
fn freezing_builds_the_constants_in() {
    let shader = shader("if (ON && COUNT + 1 == 4) a[0] = 1;");
    for (count, writes) in [(3u32, true), (2, false)] {
        let constants = Constants::default().with(ON, true).with(COUNT, count);
        let frozen = ShaderCode::new("frozen", shader.for_driver(&constants, &Quirks::swiftshader())).unwrap();
        assert_eq!(frozen.interface.constants, []);
        assert_eq!(frozen.accesses(&Constants::default()).contains_key(&BindingNumber(0)), writes);
    }
}

#[test]
fn pruning_keeps_the_code_behind_a_constant_that_is_not_given() {
    let pruned = shader("if (ON) a[0] = 1; if (COUNT > 1) b[0] = 1;")
        .for_driver(&Constants::default().with(COUNT, 1u32), &Quirks::default());
    let left = accesses(&rspirv::dr::load_words(pruned).unwrap(), &HashMap::new());
    assert_eq!(Vec::from_iter(left.into_keys()), [BindingNumber(0)]);
}

#[test]
fn the_work_of_an_invocation_follows_its_constants_and_its_cheaper_branches() {
    let work = |body: &str, count: u32| {
        let body = format!("float x = uintBitsToFloat(a[0]); {body} b[0] = floatBitsToUint(x);");
        shader(&body).work(&Constants::default().with(ON, false).with(COUNT, count))
    };
    let operations = |body, count| work(body, count).operations;
    assert_eq!(operations("x = x * x + 2;", 0), 2);
    assert_eq!(operations("x = sin(x);", 0), 8);
    assert_eq!(operations("if (ON) x = sin(x);", 0), 0);
    assert_eq!(
        [0, 1, 50].map(|count| operations("for (uint i = 0; i < COUNT; i++) x = x * x + 2;", count)),
        [0, 2, 100]
    );
    // The comparison is two, and the side without a sine is the cheaper.
    assert_eq!(operations("if (x > 0) { x = sin(x); a[1] = 1; }", 0), 2);

    let moved = work("for (uint i = 0; i < COUNT; i++) x += uintBitsToFloat(a[i + 1]); if (x > 0) b[1] = 1;", 3);
    assert_eq!((moved.read, moved.written), ([(BindingNumber(0), 16)].into(), [(BindingNumber(1), 8)].into()));
    assert!(work("x += textureLod(flat_texture, vec2(x), 0).r;", 0).samples && !moved.samples);
}
