//! Turns specialization constants into plain ones, for SwiftShader.
//!
//! It gives the constants their values but does not fold them, so it compiles and runs every feature that is off.
//! That takes seconds for each pipeline, and it crashes on a descriptor index in a loop that no lane enters.

use std::collections::HashMap;

use super::{HEADER_WORDS, OP_DECORATE, SPEC_ID, instructions};

const OP_TYPE_BOOL: u32 = 20;
const OP_FALSE: u32 = 42;
const OP_TRUE: u32 = 41;
const OP_CONSTANT: u32 = 43;
const OP_SPEC_TRUE: u32 = 48;
const OP_SPEC_FALSE: u32 = 49;
const OP_SPEC_CONSTANT: u32 = 50;
const OP_SPEC_OPERATION: u32 = 52;

/// `given` returns the value for a constant id, or `None` for its default. What cannot be folded is left as it is.
pub fn freeze(words: &[u32], given: impl Fn(u32) -> Option<u32>) -> Vec<u32> {
    let mut frozen = words[..HEADER_WORDS].to_vec();
    let mut emit = |opcode: u32, operands: &[u32]| {
        frozen.push((operands.len() as u32 + 1) << 16 | opcode);
        frozen.extend(operands);
    };
    // By result id. A value that was given is here before its declaration is reached.
    let mut values = HashMap::new();
    let mut bool_type = None;
    for (opcode, operands) in instructions(words) {
        let value = match (opcode, operands) {
            (OP_DECORATE, &[target, SPEC_ID, id]) => {
                values.extend(given(id).map(|value| (target, value)));
                continue;
            }
            (OP_TYPE_BOOL, &[id]) => {
                bool_type = Some(id);
                None
            }
            (OP_TRUE | OP_SPEC_TRUE, _) => Some(1),
            (OP_FALSE | OP_SPEC_FALSE, _) => Some(0),
            (OP_CONSTANT | OP_SPEC_CONSTANT, &[_, _, value]) => Some(value),
            (OP_SPEC_OPERATION, [_, _, operation, inputs @ ..]) => inputs
                .iter()
                .map(|id| values.get(id).copied())
                .collect::<Option<Vec<_>>>()
                .and_then(|it| fold(*operation, &it)),
            _ => None,
        };
        match (value, operands) {
            (Some(default), &[kind, id, ..]) => match *values.entry(id).or_insert(default) {
                value if Some(kind) != bool_type => emit(OP_CONSTANT, &[kind, id, value]),
                value => emit(if value == 0 { OP_FALSE } else { OP_TRUE }, &[kind, id]),
            },
            _ => emit(opcode, operands),
        }
    }
    frozen
}

/// The unsigned and logical operations, by opcode.
fn fold(operation: u32, inputs: &[u32]) -> Option<u32> {
    Some(match (operation, inputs) {
        (128, &[a, b]) => a.wrapping_add(b),
        (130, &[a, b]) => a.wrapping_sub(b),
        (132, &[a, b]) => a.wrapping_mul(b),
        (164 | 170, &[a, b]) => (a == b).into(),
        (165 | 171, &[a, b]) => (a != b).into(),
        (166 | 197, &[a, b]) => a | b,
        (167 | 199, &[a, b]) => a & b,
        (168, &[a]) => (a == 0).into(),
        (169, &[condition, a, b]) => [b, a][usize::from(condition != 0)],
        (172, &[a, b]) => (a > b).into(),
        (174, &[a, b]) => (a >= b).into(),
        (176, &[a, b]) => (a < b).into(),
        (178, &[a, b]) => (a <= b).into(),
        (194, &[a, b]) => a.checked_shr(b)?,
        (196, &[a, b]) => a.checked_shl(b)?,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_left_to_specialize() {
        for ((name, _), module) in super::super::FILES.iter().zip(super::super::Library::embedded().0.iter()) {
            let frozen = freeze(&module.words, |_| None);
            let left: Vec<_> = instructions(&frozen)
                .filter(|(opcode, _)| (OP_SPEC_TRUE..=OP_SPEC_OPERATION).contains(opcode))
                .collect();
            assert_eq!(left, [], "{name}");
        }
    }
}
