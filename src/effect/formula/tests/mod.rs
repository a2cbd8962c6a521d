//! The compiler and the interpreter, with no GPU.

mod against_shaderc;

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use glam::{Vec3, Vec4};
use proptest::{prelude::*, sample::Index, test_runner::RngSeed};

use super::{Compiler, Instruction, Moment, Operation, Program, syntax::Mistake};
use crate::interface::FormulaVariables;

fn compile(code: &str) -> Result<Program, Mistake> {
    let mut compiler = Compiler::new(Moment::Step, &[("k", 1), ("wind", 3)]);
    compiler.add(code).map(|()| compiler.finish())
}

/// The acceleration that `code` gives at (1, 2, 3), with `k` at 0.5 and `id` at 7.
fn run(code: &str) -> Vec3 {
    let mut variables = FormulaVariables { position: Vec3::new(1.0, 2.0, 3.0), id: 7, ..FormulaVariables::default() };
    variables.properties[..2].copy_from_slice(&[Vec4::splat(0.5), Vec4::new(4.0, 5.0, 6.0, 1.0)]);
    compile(code).unwrap_or_else(|mistake| panic!("{code}: {mistake:?}")).run(variables).acceleration
}

#[test]
fn expressions_have_the_values_that_glsl_gives_them() {
    for (expression, expected) in [
        ("1 + 2 * k - -3 / 2.0", 3.5),
        ("7 / 2 + -7 / int(position.y) + int(id) % 4", 3.0),
        ("(id << 2 | 1u) ^ (id >> 1 & 2u)", 31.0),
        ("~int(id) >> 1", -4.0),
        ("id / (id - 7u)", 7.0),
        ("k > 0.0 && !(id == 6u) ? 1 : 2", 1.0),
        ("k >= 1.0 || true ^^ id <= 7 ? 1 : 2", 2.0),
        ("float(position == vec3(1, 2, 3)) + float(position.xy != vec2(1))", 2.0),
        ("position.zyx.xy[1] + vec4(position.bg, wind).w", 7.0),
        ("K", 0.5),
        ("1 /** a **/ + 6 /* b */", 7.0),
        ("1e-3+k", 0.501),
        ("float((id - 6u) * 0x9e3779b9 >> 28)", 9.0),
        ("sign(-3) / 2 + sign(int(id)) * 2 + sign(0)", 2.0),
        ("mix(1, 8, id == 7u) / 3 + mix(k, sqrt(-k), false)", 2.5),
        ("abs(-k) + sign(-k) + floor(-k) + ceil(k) + trunc(-3.0 * k) + round(5.0 * k)", 0.5),
        ("fract(-k / 2.0) + mod(-k, 2.0)", 2.25),
        ("min(k, 2.0) + max(k, 2.0) + clamp(k, 1.0, 2.0) + clamp(int(id), -1, 3) / 2 + abs(-int(id))", 11.5),
        ("mix(2.0, 6.0, k) + step(0.5, k) + step(0.6, k) + smoothstep(0.0, 2.0, k)", 5.156_25),
        ("sqrt(8.0 * k) + inversesqrt(k / 2.0) + pow(-k, 3.0) + pow(4.0, k)", 5.875),
        ("log(exp(k)) + exp2(k * 4.0) + log2(k)", 3.5),
        ("degrees(asin(k)) + radians(180.0 * k)", 30.0 + FRAC_PI_2),
        (
            "sin(k) + cos(k + 100.0) + tan(k) + tanh(k)",
            0.5_f32.sin() + 100.5_f32.cos() + 0.5_f32.tan() + 0.5_f32.tanh(),
        ),
        ("acos(-k) + atan(2.0 * k) + atan(-k, -k) + atan(k - k, k - k)", 2.0 * PI / 3.0 - 2.0 * FRAC_PI_4),
        ("dot(position, wind) + length(wind.xy - vec2(1)) + distance(position, position.xyx)", 39.0),
        ("cross(position, wind).y + normalize(wind.xy - 1.0).x + reflect(position, vec3(0, 1, 0)).y", 4.6),
    ] {
        let found = run(&format!("acceleration.x = {expression};")).x;
        assert!((found - expected).abs() < 1e-4, "{expression} gave {found}, not {expected}");
    }
}

#[test]
fn statements_run_in_order_and_in_their_scopes() {
    for (code, expected) in [
        ("acceleration += k > 0.0 ? -k * position : vec3(0)", [-0.5, -1.0, -1.5]),
        ("vec3 a = position, b; a.zx = a.xz; a.y *= 2; acceleration = a + b;", [3.0, 4.0, 1.0]),
        ("const float a = 1.0; { float a = a + 1.0; acceleration.x = a; } acceleration.y = a;", [2.0, 1.0, 0.0]),
        ("int n = 1; n++; ++n; n <<= 1; n--; acceleration[2] = n;", [0.0, 0.0, 5.0]),
        (
            "if (k > 1.0) acceleration.x = 1; else if (k > 0.0) { acceleration.y = 2; } else acceleration.z = 3;",
            [0.0, 2.0, 0.0],
        ),
        (
            "// The side that is not taken gives NaN.\n if (k < 0.0) acceleration = sqrt(-position); /* Done. */",
            [0.0; 3],
        ),
    ] {
        assert_eq!(run(code), expected.into(), "{code}");
    }
}

/// Vulkan lets a quotient be wrong in its last two or three places.
#[test]
fn mod_stays_in_range_however_a_gpu_rounds_its_division() {
    let program = compile("acceleration.x = mod(position.x, position.y);").unwrap();
    let modulo = |operands: [f32; 2], error: i32| {
        let mut registers: Vec<u32> = Vec::new();
        for (_, instruction) in &program.instructions {
            registers.push(match instruction {
                Instruction::Constant(bits) => *bits,
                Instruction::Read(place) => operands[place.component].to_bits(),
                Instruction::Apply(operation, of) => {
                    let bits = operation.evaluate(std::array::from_fn(|i| of.get(i).map_or(0, |it| registers[it.0])));
                    let is_rounded = *operation == Operation::Divide && f32::from_bits(bits).is_normal();
                    bits.wrapping_add_signed(if is_rounded { error } else { 0 })
                }
            });
        }
        f32::from_bits(registers[program.writes[0].1.0])
    };
    for error in -3..=3 {
        for (x, y) in (-170..170).flat_map(|x: i32| [3, 41, 47, -41].map(|y: i32| (x, y))) {
            assert_eq!(modulo([x as f32, y as f32], error), ((x % y + y) % y) as f32, "mod({x}, {y}), off by {error}");
        }
        for [x, y] in [[-1e-10, 1.0], [4e9, 3.0], [0.3, 0.1], [1e7, 0.7]] {
            assert!((0.0..y).contains(&modulo([x, y], error)), "mod({x}, {y}), off by {error}");
        }
    }
}

#[test]
fn what_changes_nothing_compiles_to_nothing() {
    assert_eq!(
        compile("float a = sin(k); velocity = velocity; if (false) acceleration = wind;").unwrap(),
        Program::default()
    );
}

/// Each mistake starts at the `@`, which is taken out.
#[test]
fn a_mistake_has_a_place_a_cause_and_a_remedy() {
    for (marked, words) in [
        ("acceleration = -@positon;", "did you mean `position`?"),
        ("acceleration = @normalise(position);", "did you mean `normalize`?"),
        ("acceleration = @wnid;", "did you mean `wind`?"),
        ("@birth_position = wind;", "cannot be changed"),
        ("@k = 1.0;", "cannot be changed"),
        ("acceleration = @color.rgb;", "`at = \"draw\"`"),
        ("acceleration = @k;", "`vec3(...)`"),
        ("float a = @wind;", "`.x`"),
        ("int a = @k;", "`int(...)`"),
        ("if (@k) velocity.x = 1;", "compare it"),
        ("velocity.x = position.@xq;", "is not a part"),
        ("velocity.x = position[@id];", "use a constant from 0 to 2"),
        ("velocity.x = @min(k);", "give it 2"),
        ("velocity.x = k @% 2;", "mod(x, y)"),
        ("float a = 1.0 @float b = 2.0;", "is a `;` missing?"),
        ("velocity.x = (1.0@", "ends too soon"),
        ("@for (int i = 0; i < 3; i++) velocity.x += 1.0;", "no loops"),
        ("@while (true) {}", "no loops"),
        ("@return;", "other jump"),
        ("velocity.x = 1.50f; @/* open", "never ends"),
        ("/* é */ velocity.x = 0x10 + \\\n@nothing;", "is unknown"),
        ("float @a[4];", "no arrays"),
        ("@mat3 a;", "do not have this type"),
        ("float a; float @a;", "declared twice"),
        ("const float a = 1.0; @a = 2.0;", "is a constant"),
        ("@velocity.xx = vec2(1);", "twice"),
        ("@velocity == wind;", "not used"),
    ] {
        let Mistake { offset, problem } = compile(&marked.replace('@', "")).unwrap_err();
        assert!(problem.contains(words) && problem.contains("; "), "{marked}: {problem}");
        assert_eq!(Some(offset), marked.find('@'), "{marked}: {problem}");
    }
}

#[test]
fn length_nesting_and_work_are_bounded_and_nothing_is_preprocessed() {
    for (code, words) in [
        (" ".repeat(4097), "shorten it to 4096"),
        (format!("velocity.x = {}k;", "- ".repeat(2000)), "nested over 64"),
        (format!("velocity.x = {}k;", "~".repeat(4000)), "nested over 64"),
        (format!("velocity.x = k{};", "+k".repeat(2000)), "nested over 64"),
        (format!("{}{}", "{".repeat(2000), "}".repeat(2000)), "nested over 64"),
        (format!("velocity{} = 1;", ".x".repeat(2000)), "nested over 64"),
        ("velocity = noise(velocity);".repeat(20), "4096 operations"),
        ("\n#define A 1\nvelocity.x = A;".into(), "#define"),
        ("\n#include \"other.glsl\"\n".into(), "#include"),
        ("} void main() {".into(), "out of place"),
    ] {
        let problem = compile(&code).unwrap_err().problem;
        assert!(problem.contains(words), "{code:.40}: {problem}");
    }
    assert_eq!(run(&format!("acceleration.x = {}k{};", "(".repeat(2000), ")".repeat(2000))).x, 0.5);
}

const SAMPLE: &str = "const vec3 up = vec3(0, 1, 0); int n = int(id) % 3;\nif (n == 1 && age < lifetime) { \
    velocity.xz *= exp(-k * dt); } else acceleration += k > 0.0 ? cross(up, noise(position)) : wind[1] * up; // end";
const PATCHES: &[&str] = &[
    "",
    " ",
    ";",
    ",",
    ".",
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    "?",
    ":",
    "=",
    "-",
    "!",
    "~",
    "*",
    "/*",
    "//",
    "#",
    "\\\n",
    "\"",
    "0",
    "09",
    "0x",
    "1e99",
    "1.0lf",
    "99999999999",
    "4294967295u",
    "é",
    "\u{a0}",
    "\0",
    "x",
    "id",
    "true",
    "vec4",
    "uint",
    "void",
    "struct",
    "if",
    "else",
    "const",
    "()",
    ".xyzw",
    "++",
    "<<",
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 600, ..ProptestConfig::default() })]

    #[test]
    fn a_mutated_formula_is_refused_or_runs(
        edits in prop::collection::vec((any::<Index>(), 0..6usize, prop::sample::select(PATCHES)), 1..4),
    ) {
        let mut code = SAMPLE.to_owned();
        for (at, length, patch) in edits {
            let start = code.floor_char_boundary(at.index(code.len()));
            code.replace_range(start..code.floor_char_boundary(start + length), patch);
        }
        match compile(&code) {
            Ok(program) => prop_assert_eq!(program.run(FormulaVariables::default()).position, Vec3::ZERO),
            Err(Mistake { offset, problem }) => prop_assert!(offset <= code.len() && problem.contains("; "), "{problem}"),
        }
    }
}
