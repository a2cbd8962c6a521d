//! Keeps the shaders clear of two faults in lavapipe 22.3, which `common.glsl` and `layout::World` describe.

use std::collections::HashMap;

use super::*;

/// What a value depends on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    Constants,
    Uniforms,
    More,
}

/// The branches whose condition depends on uniforms alone, under some specialization or in a loop's first round.
fn uniform_branches(words: &[u32]) -> usize {
    let mut sources = HashMap::new();
    // For each block where an `if` ends, what its condition depends on.
    let (mut merges, mut merge, mut block, mut found) = (HashMap::new(), 0, 0, 0);
    for (opcode, operands) in instructions(words) {
        let of = |id: &u32| sources.get(id).copied().unwrap_or(Source::More);
        let all = |ids: &[u32]| ids.iter().map(of).max().unwrap_or(Source::More);
        let source = match opcode {
            // Constants of all kinds, and undefined values.
            1 | 41..=52 => Source::Constants,
            // A variable in a uniform buffer or the push constants.
            59 if [2, 9].contains(&operands[2]) => Source::Uniforms,
            // A call to the standard library, a load or extraction, a shuffle or insertion, and plain arithmetic.
            12 => all(&operands[4..]),
            61 | 81 => of(&operands[2]),
            79 | 82 => all(&operands[2..4]),
            65 | 77 | 80 | 83 | 84 | 109..=205 | 400 => all(&operands[2..]),
            // A phi. Its values from later in a loop are not known yet.
            245 if merges.get(&block) != Some(&Source::More) => {
                let values: Vec<_> =
                    operands[2..].iter().step_by(2).filter_map(|id| sources.get(id).copied()).collect();
                if values.contains(&Source::Uniforms) {
                    Source::Uniforms
                } else {
                    values.into_iter().max().unwrap_or(Source::More)
                }
            }
            245 | 59 | 86..=108 | 207..=215 | 227..=242 | 68 => Source::More,
            _ => {
                match opcode {
                    247 => merge = operands[0],
                    248 => block = operands[0],
                    250 | 251 => {
                        found += usize::from(of(&operands[0]) == Source::Uniforms);
                        merges.insert(std::mem::take(&mut merge), of(&operands[0]));
                    }
                    _ => {}
                }
                continue;
            }
        };
        sources.insert(operands[1], source);
    }
    found
}

#[test]
fn no_shader_branches_on_uniforms_alone() {
    let library = Library::embedded();
    let counts = FILES.iter().zip(library.0.iter()).map(|((name, _), module)| (*name, uniform_branches(&module.words)));
    assert_eq!(counts.filter(|(_, count)| *count > 0).collect::<Vec<_>>(), []);
}

#[test]
fn no_shader_has_more_than_three_uniform_blocks() {
    for ((name, _), module) in FILES.iter().zip(Library::embedded().0.iter()) {
        assert!(
            module.slots.iter().filter(|slot| slot.kind() == crate::layout::SlotKind::Uniform).count() <= 3,
            "{name}"
        );
    }
}

#[test]
fn such_a_branch_would_be_found() {
    let count = |condition: &str| {
        let source = format!(
            "#version 460\nlayout(binding = 0) uniform U {{ float u; }};\nlayout(binding = 1) buffer B {{ float b; }};
            void main() {{ if ({condition}) b = 1; }}"
        );
        let mut options = shaderc::CompileOptions::new().unwrap();
        options.set_target_env(shaderc::TargetEnv::Vulkan, shaderc::EnvVersion::Vulkan1_2 as u32);
        let compiled = shaderc::Compiler::new().unwrap().compile_into_spirv(
            &source,
            shaderc::ShaderKind::Compute,
            "",
            "main",
            Some(&options),
        );
        uniform_branches(compiled.unwrap().as_binary())
    };
    assert_eq!((count("abs(u) > 1"), count("u > b")), (1, 0));
}
