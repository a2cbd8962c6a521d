//! The synchronization guide against the program. `LUTIN_BLESS=1` rewrites its table and diagram.

use std::{fs, path::Path};

use crate::folder::Folder;

const COMMAND: &str = "sync bubble --set emitter.0.sort=false --draw pulled";
const HEADING: &str = "| Barrier | Hazard | Waits for | From | To |\n|---|---|---|---|---|\n";

#[test]
fn the_guides_table_and_diagram_are_the_programs() {
    let folder = Folder::new();
    assert!(folder.command(&format!("{COMMAND} --json plan.json --svg plan.svg")).output().unwrap().status.success());
    let plan = folder.json("plan.json");
    let mut table = HEADING.to_owned();
    for barrier in plan["stages"].as_array().unwrap().iter().flat_map(|stage| stage["barriers"].as_array().unwrap()) {
        let barrier = plan["barriers"].as_array().unwrap().iter().find(|it| it["id"] == *barrier).unwrap();
        let text = |key: &str| barrier[key].as_str().unwrap();
        let scope = |key: &str| {
            ["stages", "access"].map(|part| barrier[key][part].as_str().unwrap().replace(" | ", ", ")).join(" / ")
        };
        let earlier = if barrier["crosses_frames"] == true { ", earlier frame" } else { "" };
        table += &format!(
            "| `{}` | {} | {}{earlier} | {} | {} |\n",
            text("id"),
            text("hazard"),
            text("after"),
            scope("source"),
            scope("destination")
        );
    }

    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let guide = fs::read_to_string(docs.join("synchronization.md")).unwrap();
    let start = guide.find(HEADING).unwrap();
    let current = [&guide[..start], &table, &guide[start + guide[start..].find("\n\n").unwrap() + 1..]].concat();
    for (path, expected) in [("synchronization.md", current), ("frame.svg", folder.read("plan.svg"))] {
        if std::env::var_os("LUTIN_BLESS").is_some() {
            fs::write(docs.join(path), &expected).unwrap();
        }
        assert!(
            fs::read_to_string(docs.join(path)).unwrap() == expected,
            "docs/{path} is out of date; run this test with LUTIN_BLESS=1"
        );
    }
    assert!(guide.contains(COMMAND));
}
