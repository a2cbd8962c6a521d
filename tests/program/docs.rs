//! The synchronization guide against the program. `LUTIN_BLESS=1` rewrites its table and diagrams.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::folder::{Folder, TWO_QUEUES};

const COMMAND: &str = "sync bubble --set emitter.0.sort=false --draw pulled";
const HEADING: &str = "| Barrier | Hazard | Waits for | From | To | Layouts |\n|---|---|---|---|---|---|\n";

fn page(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(name)
}

fn assert_is_current(name: &str, expected: &str) {
    if std::env::var_os("LUTIN_BLESS").is_some() {
        fs::write(page(name), expected).unwrap();
    }
    assert!(
        fs::read_to_string(page(name)).unwrap() == expected,
        "docs/{name} is out of date; run this test with LUTIN_BLESS=1"
    );
}

fn row(barrier: &Value) -> String {
    let text = |key: &str| barrier[key].as_str().unwrap();
    let [from, to] = ["source", "destination"].map(|side| {
        ["stages", "access"].map(|part| barrier[side][part].as_str().unwrap().replace(" | ", ", ")).join(" / ")
    });
    let earlier = if barrier["crosses_frames"] == true { ", earlier frame" } else { "" };
    let layouts = match ["source", "destination"].map(|side| barrier[side]["layout"].as_str()) {
        [Some(old), Some(new)] if old == new => format!("stays {old}"),
        [Some(old), Some(new)] => format!("{old} to {new}"),
        _ => String::new(),
    };
    format!("| `{}` | {} | {}{earlier} | {from} | {to} | {layouts} |\n", text("id"), text("hazard"), text("after"))
}

#[test]
fn the_guides_table_and_diagram_are_the_programs() {
    let folder = Folder::new();
    folder.run(&format!("{COMMAND} --json plan.json --svg plan.svg"));
    let plan = folder.json("plan.json");
    let ids = plan["stages"].as_array().unwrap().iter().flat_map(|stage| stage["barriers"].as_array().unwrap());
    let barriers = ids.map(|id| plan["barriers"].as_array().unwrap().iter().find(|it| it["id"] == *id).unwrap());
    let table = HEADING.to_owned() + &barriers.map(row).collect::<String>();

    let guide = fs::read_to_string(page("synchronization.md")).unwrap();
    let start = guide.find(HEADING).unwrap();
    let current = [&guide[..start], &table, &guide[start + guide[start..].find("\n\n").unwrap() + 1..]].concat();
    assert_is_current("synchronization.md", &current);
    assert_is_current("frame.svg", &folder.read("plan.svg"));
    assert!(guide.contains(COMMAND));
}

#[test]
#[cfg(feature = "fault-injection")]
fn the_guides_diagram_of_two_queues_is_the_programs() {
    let folder = Folder::new();
    folder.run_with(&format!("{COMMAND} --queues 2 --svg plan.svg"), TWO_QUEUES);
    assert_is_current("two-queues.svg", &folder.read("plan.svg"));
}

#[test]
fn each_lesson_that_drops_a_barrier_shows_what_it_says() {
    let guide = fs::read_to_string(page("synchronization.md")).unwrap();
    let lessons = guide.lines().filter_map(|line| line.strip_prefix("lutin ")).filter(|line| line.contains("--drop"));
    let outputs: Vec<_> =
        lessons.map(|line| Folder::new().run(&format!("{line} --particles 500 --size 96x54"))).collect();
    let expected = [
        "COMPUTE_SHADER / SHADER_STORAGE_WRITE\n      to      COMPUTE_SHADER / SHADER_STORAGE_READ\n",
        "between update of an earlier frame and update\n      chain   update uses it at COMPUTE_SHADER\n",
        "Why the names differ",
    ];
    assert_eq!(outputs.len(), expected.len());
    for (output, words) in outputs.iter().zip(expected) {
        assert!(output.contains(words) && !output.contains("No pixel differs"), "{output}");
    }
}

#[test]
fn the_guides_first_frame_and_its_changes_show_what_it_says() {
    let (folder, guide) = (Folder::new(), fs::read_to_string(page("synchronization.md")).unwrap());
    folder.write("three commands.toml", include_str!("../../examples/frame.toml"));
    let code = folder.command("barriers --svg a.svg").arg("three commands.toml").output().unwrap().stdout;
    assert_eq!(String::from_utf8(code).unwrap().matches("MemoryBarrier2::default").count(), 2);
    assert_is_current("three-commands.svg", &folder.read("a.svg"));

    let commands = guide.lines().filter_map(|line| line.strip_prefix("lutin ")?.split('#').next());
    let outputs: Vec<_> = commands.filter(|line| line.contains("--change")).map(|line| folder.run(line)).collect();
    assert!(
        outputs.len() == 2 && outputs[0].contains("FRAGMENT_SHADER in dst_stage") && outputs[1].contains("the display")
    );
    for name in folder.run("exercise").lines().skip(1).map_while(|line| line.split_whitespace().nth(1)) {
        assert!(guide.contains(&format!("{name}`")), "no lesson has the exercise {name}");
    }

    let reference = fs::read_to_string(page("frame-files.md")).unwrap();
    folder.write("a.toml", reference.split("```").nth(1).unwrap().trim_start_matches("toml"));
    assert!(folder.run("barriers a.toml --check").starts_with("exact"));
}

#[test]
#[cfg(feature = "fault-injection")]
fn each_example_of_a_blind_spot_is_invisible() {
    let (folder, proof) = (Folder::new(), fs::read_to_string(page("proof.md")).unwrap());
    let examples = proof
        .lines()
        .filter_map(|line| line.strip_prefix("| `")?.split(" | ").next())
        .filter(|cell| cell.contains(':'));
    let mut count = 0;
    for cell in examples {
        let queues = if cell.contains("--queues 2") { 2 } else { 1 };
        for id in cell.split('`').filter(|part| part.contains(':')) {
            let text = folder.run_with(&format!("sync --queues {queues} --drop {id}"), TWO_QUEUES);
            assert!(text.contains("verdict invisible"), "{text}");
            count += 1;
        }
    }
    assert_eq!(count, 7);
}
