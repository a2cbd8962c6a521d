//! Plants each kind of wrong declaration, and sees that planning refuses it.

use super::*;
use crate::{
    error::ErrorKind,
    vulkan::{
        resources::{Buffer, Contents},
        shaders::{BindingName, BindingNumber, ConstantId, ShaderId},
        testing::{shader_set, validated_device},
    },
};

const INPUT: BindingName = BindingName { number: BindingNumber(0), name: "Input" };
const OUTPUT: BindingName = BindingName { number: BindingNumber(1), name: "Output" };
const TOTAL: BindingName = BindingName { number: BindingNumber(2), name: "Total" };
const SUMS: ConstantId = ConstantId(0);

const SOURCE: &str = "layout(local_size_x = 1) in;
    layout(constant_id = 0) const bool SUMS = false;
    layout(binding = 0) buffer Input { uint source; };
    layout(binding = 1) buffer Output { uint target; };
    layout(binding = 2) buffer Total { uint total; };
    void main() { target = source; if (SUMS) atomicAdd(total, source); }";

#[test]
fn a_declaration_that_the_shader_contradicts_is_refused() {
    let device = validated_device();
    let (mut shaders, placeholders) = (shader_set(SOURCE), Placeholders::new(&device).unwrap());
    let [a, b, c] = ["a", "b", "c"].map(|name| Buffer::new(&device, name, 4, Contents::Zeros).unwrap());
    let call = |sums: bool| Call::new([ShaderId(0)]).constant(SUMS, sums);
    let right = |sums| call(sums).reads(INPUT, &a).writes(OUTPUT, &b);

    for is_edited in [false, true] {
        shaders.is_edited = is_edited;
        let too_much = |problem| (!is_edited).then_some(problem);
        for (call, expected) in [
            (right(false), None),
            (right(true).reads_and_writes(TOTAL, &c), None),
            (call(false).reads(INPUT, &a).reads(OUTPUT, &b), Some("writes Output, but is declared as `reads`")),
            (call(false).writes(INPUT, &a).writes(OUTPUT, &b), Some("reads Input, but is declared as `writes`")),
            (right(true).writes(TOTAL, &c), Some("reads and writes Total, but is declared as `writes`")),
            (right(true), Some("reads and writes binding 2, which is not declared")),
            (
                call(false).reads(INPUT, &a).writes(OUTPUT, Bound::Upload(0..4)),
                Some("writes Output, which is an upload"),
            ),
            (right(false).reads(TOTAL, &c), too_much("never uses Total, but is declared as `reads`")),
            (right(false).writes(INPUT, &a), too_much("only reads Input, but is declared as `reads and writes`")),
        ] {
            let mut graph = FrameGraph::new(&device, &shaders, &placeholders);
            graph.add_node(Pass("test"), "planted", [call.dispatch_items(1)]);
            let error = graph.plan(FrameOptions::default(), &mut Default::default()).err();
            assert!(error.as_ref().is_none_or(|error| error.kind() == ErrorKind::Validation));
            let expected = expected
                .map(|problem| format!("a declared use does not match its shader: in `planted`, test.comp {problem}"));
            assert_eq!(error.map(|error| error.to_string()), expected);
        }
    }
}
