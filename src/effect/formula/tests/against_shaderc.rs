//! Random text means the same here as to shaderc, which works out a constant expression as it compiles.

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus, seq::IndexedRandom};
use rspirv::{dr::Operand, spirv::Op};

use super::*;

/// Patterns of tokens, in which `F` is a float, `I` an int, `U` a uint and `B` a bool. shaderc works in double
/// precision, so no step, such as a comparison's, depends on a float that has been rounded.
const PATTERNS: [(&str, &str, &str); 4] = [
    (
        "F",
        "1.5, .25, 2., 1e-3, 1E+1, 3e0f, 0.5F, 00.75, 1.e-1, 09.5",
        "F + F, F - F, F * F, F / 4., - F, + F, ( F ), F + ( ( I ) & 7 ), ( ( U ) & 3u ) * .5 - F, \
         abs ( F ), min ( F ; 2 ), max ( F ; F ), mix ( F ; F ; .25 ), mix ( F ; F ; B ), ( B ? F : 1 ), float ( B ), \
         mod ( ( I ) & 255 ; 41. ), vec2 ( F ; F ) . y, sign ( abs ( F ) + 1 ), clamp ( F ; 0 ; 1.5 )",
    ),
    (
        "I",
        "0, 3, 017, 0x1e, 0XfF, 0x9e3779b9, 2147483647, 4294967293, 0xe",
        "I + I, I - I, I * I, I / 7, - I, ~ I, ( I ), ( I ^ I | I & I ), ( ( I ) >> 3 ), ( ( I ) << 2 ), \
         sign ( I ) / 2, sign ( I ), abs ( ( I ) >> 1 ) / 2, min ( I ; I ), max ( I ; I ), clamp ( I ; - 5 ; 9 ) / 2, int ( U ), \
         mix ( I ; I ; B ), ( B ? I : I ), int ( - 2.5 )",
    ),
    (
        "U",
        "1u, 7U, 010u, 0xeu, 4294967295u",
        "U + I, U - U, U * U, ( U ) % 13u, ( U ) / 3, ( ( U ) >> 28 ), ~ U, max ( U ; I ), uint ( I )",
    ),
    ("B", "true, false", "I < I, I >= U, ( I ) == ( I ), U != U, B && B, B || B, B ^^ B, ! ( B ), bool ( I )"),
];

/// With nothing between them, two tokens can run together as a third, or start a comment.
const GAPS: &[&str] = &["", "", "", " ", " ", "\n", "\t", "\r\n", "\\\n"];
const COMMENTS: &[&str] = &["/**/", "/***/", "/** 1 **/", "/*/ + */", "/* // */", "// /* +\n", "// \\\n + 1\n"];

fn expand(random: &mut Xoshiro256PlusPlus, pattern: &str, depth: u32) -> String {
    let mut text = String::new();
    for token in pattern.split_whitespace() {
        match PATTERNS.iter().find(|it| it.0 == token) {
            Some(&(_, leaves, branches)) => {
                let choices = if depth == 0 || random.random_bool(0.2) { leaves } else { branches };
                let choice = *Vec::from_iter(choices.split(',')).choose(random).unwrap();
                text += &expand(random, choice, depth.saturating_sub(1));
            }
            None => {
                text += &token.replace(';', ",");
                text += if random.random_bool(0.1) { COMMENTS } else { GAPS }.choose(random).unwrap();
            }
        }
    }
    text
}

/// The constant that `statement` stores, or NaN if shaderc leaves it to be computed, as it does a `mix` of integers.
/// `None` if shaderc refuses it.
fn by_shaderc(compiler: &shaderc::Compiler, statement: &str) -> Option<f32> {
    let start = "#version 460\nlayout(binding = 0) buffer B { vec3 acceleration; };\nvoid main() {";
    let source = format!("{start}{statement}}}");
    let spirv = compiler.compile_into_spirv(&source, shaderc::ShaderKind::Compute, "a", "main", None).ok()?;
    let module = rspirv::dr::load_words(spirv.as_binary()).unwrap();
    // Any earlier store is to a temporary.
    let last_store = module.all_inst_iter().filter(|it| it.class.opcode == Op::Store).last().unwrap();
    let stored = last_store.operands[1].unwrap_id_ref();
    let constant = module.types_global_values.iter().find(|it| it.result_id == Some(stored));
    let Some([Operand::LiteralBit32(bits)]) = constant.map(|it| &it.operands[..]) else { return Some(f32::NAN) };
    Some(f32::from_bits(*bits))
}

#[test]
fn random_text_is_refused_by_both_or_has_the_same_value() {
    let (compiler, mut random) = (shaderc::Compiler::new().unwrap(), Xoshiro256PlusPlus::seed_from_u64(1));
    let mut agreed = 0;
    for pattern in ["F", "( I ) & 1023", "( I ) >> 22", "( U ) % 1021u", "B"].repeat(120) {
        let statement = format!("acceleration.x = float({}\n);", expand(&mut random, pattern, 3));
        let Some(expected) = by_shaderc(&compiler, &statement) else {
            assert!(compile(&statement).is_err(), "only shaderc refuses {statement}");
            continue;
        };
        let found = run(&statement).x;
        if expected.is_nan() {
            continue;
        }
        assert!((found - expected).abs() < 1e-4 * expected.abs().max(1.0), "{statement}: {found}, not {expected}");
        agreed += 1;
    }
    assert!((300..600).contains(&agreed), "{agreed}");
}
