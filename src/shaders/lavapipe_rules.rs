//! Tests that keep the shaders clear of two faults in lavapipe 22.3. `prelude.glsl` and `SceneUniforms` describe them.

use std::collections::HashMap;

use rspirv::{
    dr::{Instruction, Operand},
    spirv::{Op, StorageClass, Word},
};

use super::{formulas::linked_examples, table::all_versions};
use crate::vulkan::{DescriptorKind, testing::compute_shader};

/// What a value depends on. A combination of values depends on the greatest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Dependence {
    Constants,
    Uniforms,
    Invocation,
}

fn inputs(instruction: &Instruction) -> impl Iterator<Item = Word> {
    // The first operand of a call to the standard library names that library.
    let skipped = usize::from(instruction.class.opcode == Op::ExtInst);
    instruction.operands.iter().skip(skipped).filter_map(Operand::id_ref_any)
}

/// The branches whose condition depends on uniforms alone, under some specialization or in a loop's first round.
fn uniform_branches(spirv: &[u32]) -> usize {
    let module = rspirv::dr::load_words(spirv).unwrap();
    let mut values = HashMap::new();
    for global in &module.types_global_values {
        let dependence = match global.operands.first() {
            _ if global.class.opcode != Op::Variable => Dependence::Constants,
            Some(Operand::StorageClass(StorageClass::Uniform | StorageClass::PushConstant)) => Dependence::Uniforms,
            _ => Dependence::Invocation,
        };
        values.extend(global.result_id.map(|id| (id, dependence)));
    }

    // For each block where an `if` ends, what its condition depends on.
    let mut merges = HashMap::new();
    let mut found = 0;
    for block in module.functions.iter().flat_map(|function| &function.blocks) {
        let follows_divergence = merges.get(&block.label_id()) == Some(&Dependence::Invocation);
        let mut merge = None;
        for instruction in &block.instructions {
            let known: Vec<_> = inputs(instruction).filter_map(|id| values.get(&id).copied()).collect();
            let dependence = match instruction.class.opcode {
                Op::SelectionMerge => {
                    merge = inputs(instruction).next();
                    continue;
                }
                Op::BranchConditional | Op::Switch => {
                    found += usize::from(known[0] == Dependence::Uniforms);
                    merges.insert(merge, known[0]);
                    continue;
                }
                Op::Undef => Dependence::Constants,
                Op::Variable => Dependence::Invocation,
                Op::Phi if follows_divergence => Dependence::Invocation,
                // One uniform input is enough, because a specialization or a loop's first round can choose it.
                Op::Phi if known.contains(&Dependence::Uniforms) => Dependence::Uniforms,
                _ => known.into_iter().max().unwrap_or(Dependence::Invocation),
            };
            values.extend(instruction.result_id.map(|id| (id, dependence)));
        }
    }
    found
}

#[test]
fn no_shader_branches_on_uniforms_alone() {
    let shaders = all_versions().cloned().chain(linked_examples());
    let counts = shaders.map(|shader| (shader.name, uniform_branches(&shader.spirv)));
    assert_eq!(counts.filter(|(_, count)| *count > 0).collect::<Vec<_>>(), []);
}

#[test]
fn no_shader_has_more_than_three_uniform_blocks() {
    for shader in all_versions() {
        let blocks = shader.descriptor_kinds().filter(|&kind| kind == DescriptorKind::UniformBuffer).count();
        assert!(blocks <= 3, "{}", shader.name);
    }
}

#[test]
fn such_a_branch_would_be_found() {
    let count = |condition: &str| {
        let blocks = "layout(binding = 0) uniform U { float u; }; layout(binding = 1) buffer B { float b; };";
        uniform_branches(&compute_shader(&format!("{blocks} void main() {{ if ({condition}) b = 1; }}")).spirv)
    };
    assert_eq!((count("abs(u) > 1"), count("u > b")), (1, 0));
}
