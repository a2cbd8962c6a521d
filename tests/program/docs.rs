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
        "verdict covered",
        "SHADER_READ_ONLY_OPTIMAL",
    ];
    assert_eq!(outputs.len(), expected.len());
    for (output, words) in outputs.iter().zip(expected) {
        assert!(output.contains(words) && !output.contains("No pixel differs"), "{output}");
    }
}
