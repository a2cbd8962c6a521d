//! Random formulas give the same on the GPU as on the CPU.

use lutin::{Particle, Simulation};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus, seq::IndexedRandom};

use crate::rig::*;

/// In a pattern, `F` is a float, `V` a vec3, `I` an int, `U` a uint and `B` a bool. Each float and vector stays small,
/// and away from where its function is undefined or steep.
const PATTERNS: [(char, &[&str], &[&str]); 5] = [
    (
        'F',
        &["position.x", "position.z", "k", "a", "0.7", "random(2)"],
        &[
            "(F + F)",
            "(F - F)",
            "(F * F * 0.5)",
            "(F / (1.0 + abs(F)))",
            "(-F)",
            "(B ? F : F)",
            "sign(F)",
            "floor(F)",
            "ceil(F)",
            "trunc(F)",
            "round(F)",
            "fract(F)",
            "mod(F, 1.3)",
            "min(F, F)",
            "max(F, F)",
            "clamp(F, -0.5, 0.6)",
            "mix(F, F, 0.3)",
            "step(F, F)",
            "smoothstep(-1.0, 1.5, F)",
            "sqrt(0.2 + abs(F))",
            "inversesqrt(0.5 + abs(F))",
            "pow(0.5 + abs(F), 0.7)",
            "pow(sin(F), 3.0)",
            "exp(-abs(F))",
            "exp2(cos(F))",
            "log(1.0 + abs(F))",
            "log2(0.5 + abs(F))",
            "sin(3.0 * F)",
            "tan(sin(F))",
            "asin(0.8 * sin(F))",
            "acos(0.8 * cos(F))",
            "atan(F)",
            "atan(F, 0.3 + abs(F))",
            "tanh(F)",
            "(0.3 * dot(V, V))",
            "length(V)",
            "distance(V, V)",
            "V.y",
            "V[2]",
            "(float(I % 5) * 0.4)",
            "(float(U & 7u) * 0.2)",
            "float(B)",
            "random(I)",
        ],
    ),
    (
        'V',
        &["position", "wind", "b", "position.zxy"],
        &[
            "(V + V)",
            "(V * F)",
            "(F - V)",
            "vec3(F, V.zx)",
            "vec3(F)",
            "(0.5 * cross(V, V))",
            "normalize(abs(V) + 0.3)",
            "reflect(V, vec3(0.6, 0, 0.8))",
            "noise(V)",
            "sin(V)",
            "max(V, F)",
            "mix(V, V, 0.6)",
            "(B ? V : V)",
        ],
    ),
    (
        'I',
        &["int(id)", "(int(id) - 100)", "3", "n"],
        &[
            "(I + I)",
            "(I - I)",
            "(I * I)",
            "(I / I)",
            "(I % I)",
            "(-I)",
            "(~I)",
            "(I >> 2)",
            "(I ^ I)",
            "min(I, I)",
            "abs(I)",
            "int(3.0 * F)",
            "int(U)",
            "(B ? I : I)",
        ],
    ),
    (
        'U',
        &["id", "5u"],
        &["(U * 2654435761u)", "(U / U)", "(U >> I)", "(U << I)", "(U | U)", "max(U, U)", "uint(3.0 * F)", "uint(I)"],
    ),
    (
        'B',
        &["(k > 0.0)", "(position.y < 0.1)", "true"],
        &[
            "(F < F + 0.01)",
            "(F >= F - 0.01)",
            "(I == I)",
            "(I < I)",
            "(U > U)",
            "(U != U)",
            "(B && B)",
            "(B || B)",
            "(B ^^ B)",
            "(!B)",
            "(floor(V) == vec3(0))",
        ],
    ),
];

struct Writer {
    random: Xoshiro256PlusPlus,
    /// For each type, the patterns that are still to be used in this round. So every one is soon tried.
    unused: [Vec<&'static str>; 5],
}

impl Writer {
    fn expand(&mut self, pattern: &str, depth: u32) -> String {
        let mut text = String::new();
        for letter in pattern.chars() {
            let Some(kind) = PATTERNS.iter().position(|&(name, ..)| name == letter) else {
                text.push(letter);
                continue;
            };
            let ((_, leaves, branches), unused) = (PATTERNS[kind], &mut self.unused[kind]);
            if depth == 0 {
                text += leaves.choose(&mut self.random).unwrap();
                continue;
            }
            if unused.is_empty() {
                unused.extend(branches);
            }
            let branch = unused.swap_remove(self.random.random_range(..unused.len()));
            text += &self.expand(branch, depth - 1);
        }
        text
    }

    fn formula(&mut self) -> String {
        let start = "float a = 0.2; vec3 b = vec3(0.1); int n = 1; n = I; a = F; b = V;";
        let branches = "if (B) { a += F; b.zx = V.xy; } else if (B) n -= I; else b *= sin(F);";
        self.expand(&format!("{start} {branches} color = vec4(5.0 + V + 0.1 * b, 1); size = 5.0 + F + 0.1 * a;"), 3)
    }
}

/// A rounding error can put a value on the other side of a step, such as that of `floor`, so a few may differ.
fn differing(gpu: &[Particle], cpu: &[Particle]) -> usize {
    let results = |it: &Particle| [it.color[0], it.color[1], it.color[2], it.size];
    // Vulkan allows a sine to be off by 0.0005.
    let differs =
        |(a, b): &(&Particle, &Particle)| results(a).iter().zip(results(b)).any(|(a, b)| (a - b).abs() > 0.01);
    gpu.iter().zip(cpu).filter(differs).count()
}

#[test]
fn the_gpu_and_the_cpu_agree() {
    let count = std::env::var("LUTIN_RANDOM_EFFECTS").map_or(12, |count| count.parse().unwrap());
    let text = "properties = { k = 0.4, wind = [0.3, -0.8, 0.5] }
        [[emitter]]
        burst = 300
        shape = { kind = 'box', size = [3, 3, 3] }
        modifier = [{ kind = 'formula', at = 'draw', code = '' }]";
    let mut rigs = Simulation::ALL.iter().map(|&way| Rig::with(&effect(text), settings(|it| it.simulation = way)));
    let mut rigs = [rigs.next().unwrap(), rigs.next().unwrap()];
    let mut writer = Writer { random: Xoshiro256PlusPlus::seed_from_u64(1), unused: Default::default() };
    let mut previous = Vec::new();
    for _ in 0..count {
        let code = writer.formula();
        let [gpu, cpu] = rigs.each_mut().map(|rig| {
            rig.edit("emitter.0.modifier.0.code", code.as_str());
            rig.particles().unwrap()
        });
        assert!(gpu.len() == 300 && differing(&gpu, &cpu) <= 6, "{} differ: {code}", differing(&gpu, &cpu));
        assert!(gpu.iter().all(|it| it.color[3] == 1.0), "a result is not finite: {code}");
        assert!(previous.is_empty() || differing(&gpu, &previous) > 150, "the comparison is blind: {code}");
        previous = cpu;
    }
}
