//! What the planner writes for random frames is exact, by the checker.

use lutin::sync::{FrameFile, Grade, Language};
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};

use crate::writing::*;

/// The first few of each suit the compute queue too.
const OF_BUFFERS: [&str; 13] = [
    "COMPUTE_SHADER SHADER_STORAGE_WRITE",
    "COMPUTE_SHADER SHADER_READ|SHADER_WRITE",
    "DRAW_INDIRECT|COMPUTE_SHADER INDIRECT_COMMAND_READ|UNIFORM_READ",
    "COPY TRANSFER_READ",
    "TRANSFER TRANSFER_WRITE",
    "CLEAR TRANSFER_WRITE discards=true",
    "VERTEX_INPUT INDEX_READ|VERTEX_ATTRIBUTE_READ",
    "TESSELLATION_CONTROL_SHADER SHADER_STORAGE_WRITE",
    "TESSELLATION_EVALUATION_SHADER|GEOMETRY_SHADER UNIFORM_READ",
    "PRE_RASTERIZATION_SHADERS SHADER_SAMPLED_READ",
    "VERTEX_SHADER SHADER_STORAGE_READ",
    "FRAGMENT_SHADER SHADER_STORAGE_READ|SHADER_STORAGE_WRITE",
    "FRAGMENT_SHADER SHADER_STORAGE_READ",
];
const OF_IMAGES: [&str; 10] = [
    "COMPUTE_SHADER SHADER_STORAGE_WRITE GENERAL",
    "COMPUTE_SHADER SHADER_STORAGE_READ GENERAL",
    "COMPUTE_SHADER SHADER_SAMPLED_READ SHADER_READ_ONLY_OPTIMAL",
    "COPY TRANSFER_READ TRANSFER_SRC_OPTIMAL",
    "COPY TRANSFER_WRITE TRANSFER_DST_OPTIMAL",
    "CLEAR TRANSFER_WRITE TRANSFER_DST_OPTIMAL discards=true",
    "FRAGMENT_SHADER SHADER_READ READ_ONLY_OPTIMAL",
    "COLOR_ATTACHMENT_OUTPUT COLOR_ATTACHMENT_READ|COLOR_ATTACHMENT_WRITE ATTACHMENT_OPTIMAL",
    "COLOR_ATTACHMENT_OUTPUT COLOR_ATTACHMENT_READ|COLOR_ATTACHMENT_WRITE ATTACHMENT_OPTIMAL discards=true",
    "BLIT|RESOLVE TRANSFER_WRITE GENERAL",
];

fn random_frame(random: &mut StdRng) -> String {
    let mut frame = String::from(if random.random() { "! repeats=true\n" } else { "" });
    let (has_two_queues, commands) = (random.random::<bool>(), random.random_range(1..8));
    for number in 0..commands {
        let is_compute = has_two_queues && random.random_bool(0.4);
        let mut uses = Vec::new();
        for resource in Vec::from_iter(["a", "b", "c", "x", "y"].sample(random, 2)) {
            let all: &[&str] = if *resource < "x" { &OF_BUFFERS } else { &OF_IMAGES };
            uses.push(format!("{resource} {}", all[..if is_compute { 6 } else { all.len() }].choose(random).unwrap()));
        }
        frame += &match random.random_bool(0.1) {
            true => format!("n{number}: b HOST {}\n", ["HOST_READ", "HOST_WRITE"].choose(random).unwrap()),
            false => {
                format!("n{number} queue={}: {}\n", if is_compute { "compute" } else { "graphics" }, uses.join("; "))
            }
        };
    }
    if random.random_bool(0.3) {
        frame += &format!(
            "draw: screen {}\npresent: screen - - PRESENT_SRC\n",
            [0, 4, 7].map(|it| OF_IMAGES[it]).choose(random).unwrap()
        );
    }
    let shared = ["a", "x"].choose(random).filter(|it| random.random() && frame.contains(&format!(" {it} ")));
    shared.map(|it| format!("! concurrent={it}\n")).unwrap_or_default() + &frame
}

#[test]
fn the_planners_barriers_are_exact_and_plan_to_themselves() {
    let (mut random, mut unsafe_without) = (StdRng::seed_from_u64(28), 0);
    for _ in 0..3000 {
        let frame = random_frame(&mut random);
        let planned = file(&frame).barriers_as(Language::Toml);
        let again = FrameFile::parse("planned", &planned).unwrap_or_else(|error| panic!("{error}\n{planned}"));
        assert_eq!(again.review().findings, [], "{frame}\n{planned}");
        assert_eq!(again.barriers_as(Language::C), file(&frame).barriers_as(Language::C), "{frame}");
        unsafe_without += usize::from(review(&frame).grade == Grade::Unsafe);
    }
    assert!(unsafe_without > 2400, "{unsafe_without}");
}
