//! What scripts rely on: the commands, flags, JSON keys and CSV columns that have been released.
//!
//! The lists are in `tests/fixtures/released/`. A release adds lines to them, and no line is ever changed or removed.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::folder::{Folder, TWO_QUEUES};

/// A line is a command, one of its flags, and the flag's named values. `*` is every command, and `window` is none.
const FLAGS: &str = include_str!("../fixtures/released/flags.txt");
/// A line is the path to a value, with `*` for any item of a list, and the value's type.
const BENCH_KEYS: &str = include_str!("../fixtures/released/bench-keys.txt");
const SYNC_KEYS: &str = include_str!("../fixtures/released/sync-keys.txt");
/// The further keys that flags such as `--queues 2` bring.
const BENCH_FLAG_KEYS: &str = include_str!("../fixtures/released/bench-flag-keys.txt");
const BENCH_DETAIL_KEYS: &str = include_str!("../fixtures/released/bench-detail-keys.txt");
const SYNC_FLAG_KEYS: &str = include_str!("../fixtures/released/sync-flag-keys.txt");
const SHADERS_KEYS: &str = include_str!("../fixtures/released/shaders-keys.txt");
const BARRIERS_KEYS: &str = include_str!("../fixtures/released/barriers-keys.txt");
const RACES_KEYS: &str = include_str!("../fixtures/released/races-keys.txt");
const DUMP_COLUMNS: &str = "id,emitter,x,y,z,vx,vy,vz,age,lifetime,r,g,b,a,size,bounces";
const BUILT_IN_EFFECTS: &str = "bubble fountain fire attractor billboards fireworks lanterns battlefield lorenz murmuration volcano \
    explosion storm dissolve dam hourglass galaxies";

/// The lines of a help page that describe `flag`, if it has them.
fn entry_of<'a>(help: &'a str, flag: &str) -> Option<Vec<&'a str>> {
    let starts_entry = |line: &str| line.trim_start().starts_with('-');
    let names_flag = |line: &str| line.split_whitespace().take(2).any(|word| word.trim_end_matches(',') == flag);
    let mut lines = help.lines().skip_while(|line| !(starts_entry(line) && names_flag(line)));
    let first = lines.next()?;
    Some([first].into_iter().chain(lines.take_while(|line| !starts_entry(line))).collect())
}

#[test]
fn every_released_command_and_flag_exists() {
    let folder = Folder::new();
    let lines: Vec<Vec<&str>> = FLAGS.lines().map(|line| line.split_whitespace().collect()).collect();
    let commands: BTreeSet<&str> = lines.iter().map(|line| line[0]).filter(|&command| command != "*").collect();
    for command in commands {
        let help = folder.run(&format!("{} --help", command.replace("window", "")));
        assert!(entry_of(&help, "--no-such-flag").is_none());
        for line in lines.iter().filter(|line| ["*", command].contains(&line[0])) {
            let entry = entry_of(&help, line[1]).unwrap_or_else(|| panic!("`{command}` has lost {}", line[1])).concat();
            let words: Vec<&str> = entry.split(|letter: char| !letter.is_alphanumeric()).collect();
            for value in &line[2..] {
                assert!(words.contains(value), "{} has lost the value `{value}`", line[1]);
            }
        }
    }
}

/// Every value in `json`, as a line of the key lists.
fn keys(json: &Value, path: &str) -> Vec<String> {
    let own = |kind: &str| vec![format!("{path} {kind}")];
    match json {
        Value::Null => Vec::new(),
        Value::Bool(_) => own("boolean"),
        Value::Number(_) => own("number"),
        Value::String(_) => own("string"),
        Value::Array(items) => {
            items.iter().flat_map(|item| keys(item, &format!("{path}/*"))).chain(own("array")).collect()
        }
        Value::Object(fields) => fields.iter().flat_map(|(key, value)| keys(value, &format!("{path}/{key}"))).collect(),
    }
}

#[track_caller]
fn assert_has_keys(json: &Value, released: &str) {
    let found = keys(json, "");
    let lost: Vec<&str> = released.lines().filter(|line| !found.iter().any(|key| key == line)).collect();
    assert!(lost.is_empty(), "these keys are gone, or have another type: {lost:#?}");
}

#[test]
fn the_benchmark_writes_every_released_key() {
    let folder = Folder::new();
    folder.run("bench dots.toml --counts 100 --frames 2 --size 32x32 --json bench.json");
    let report = folder.json("bench.json");
    // A device that cannot count fragments says so, and writes `null` for them.
    let counts_fragments = !report["device"]["missing"].as_array().unwrap().contains(&"fragment counts".into());
    let released: Vec<&str> = BENCH_KEYS.lines().filter(|key| counts_fragments || !key.contains("fragments")).collect();
    assert_has_keys(&report, &released.join("\n"));

    let flags = "--queues 2 --in-flight 3 --overlap --msaa --instances 2 --sprite-sizes 2";
    folder.run_with(&format!("bench dots.toml --counts 100 --frames 2 --size 32x32 {flags} --json b.json"), TWO_QUEUES);
    assert_has_keys(&folder.json("b.json"), BENCH_FLAG_KEYS);

    folder.run("bench dots.toml --counts 100 --frames 2 --size 32x32 --detail --json detail.json");
    assert_has_keys(&folder.json("detail.json"), BENCH_DETAIL_KEYS);
}

#[test]
fn sync_writes_every_released_key() {
    let folder = Folder::new();
    folder.run("sync dots.toml --prove --json sync.json");
    assert_has_keys(&folder.json("sync.json"), SYNC_KEYS);
    folder.run_with("sync dots.toml --queues 2 --prove --json queues.json", TWO_QUEUES);
    assert_has_keys(&folder.json("queues.json"), SYNC_FLAG_KEYS);
}

#[test]
fn shaders_writes_every_released_key() {
    let folder = Folder::new();
    folder.run("shaders dots.toml --json shaders.json");
    assert_has_keys(&folder.json("shaders.json"), SHADERS_KEYS);
}

#[test]
fn barriers_and_races_write_every_released_key() {
    let folder = Folder::new();
    folder.run("exercise two-dispatches -o unsolved.toml");
    let checked = folder.command("barriers unsolved.toml --check --json verdict.json").output().unwrap();
    assert_eq!(checked.status.code(), Some(1));
    assert_has_keys(&folder.json("verdict.json"), BARRIERS_KEYS);
    folder.run("races --json races.json");
    assert_has_keys(&folder.json("races.json"), RACES_KEYS);
}

#[test]
fn a_dump_starts_with_the_released_columns() {
    let dump = Folder::new().run("render dots.toml --time 1 --dump -");
    assert!(dump.starts_with(DUMP_COLUMNS), "{dump}");
}

#[test]
fn every_released_effect_is_built_in() {
    for name in BUILT_IN_EFFECTS.split(' ') {
        assert!(lutin::Effect::built_in(name).is_ok(), "{name}");
    }
}
