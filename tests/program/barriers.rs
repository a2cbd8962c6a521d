//! `lutin barriers`, `exercise`, `races`, and `sync` with changes.

use std::process::Command;

use crate::folder::*;

/// The test below holds this file to what the program prints, and building it shows that it compiles.
#[rustfmt::skip]
#[allow(dead_code, unsafe_code)]
#[path = "../fixtures/frame-files/awkward.rs"]
mod awkward;

const AWKWARD: &str = include_str!("../fixtures/frame-files/awkward.toml");
const NO_DRIVER: &[(&str, &str)] = &[("VK_ICD_FILENAMES", "/none"), ("VK_DRIVER_FILES", "/none")];
const NO_LAYER: &[(&str, &str)] = &[("VK_LAYER_PATH", "/none")];

#[test]
fn each_exercise_has_a_fault_a_hint_and_an_exact_solution_with_no_gpu() {
    let folder = Folder::new();
    let list = folder.run_with("exercise", NO_DRIVER);
    let names: Vec<_> = list.lines().skip(1).map_while(|line| line.split_whitespace().nth(1)).collect();
    assert_eq!(
        names.len(),
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/exercises")).unwrap().count()
    );
    for (number, name) in (1..).zip(names) {
        folder.run_with(&format!("exercise {number}"), NO_DRIVER);
        folder.refuses(&format!("exercise {name}"), "already exists");
        assert!(folder.read(&format!("{name}.toml")).contains("\n# Hint: "), "{name}");

        let output = folder
            .command(&format!("barriers {name}.toml --check --json a.json"))
            .envs(NO_DRIVER.iter().copied())
            .output()
            .unwrap();
        let (is_wasteful, found) = (["overwrite", "catch-all", "chain"].contains(&name), folder.json("a.json"));
        assert_eq!(
            (output.status.code(), found["verdict"].as_str()),
            if is_wasteful { (Some(0), Some("wider")) } else { (Some(1), Some("unsafe")) },
            "{name}"
        );
        let place = format!("{name}.toml:{}: ", found["findings"][0]["line"]);
        assert!(String::from_utf8(output.stdout).unwrap().contains(&place), "{name}");

        folder.write("solved.toml", &folder.run_with(&format!("barriers {name}.toml --as toml"), NO_DRIVER));
        assert!(folder.run_with("barriers solved.toml --check", NO_DRIVER).starts_with("exact"), "{name}");
    }
    folder.refuses("exercise 99", "no exercise `99`");
}

#[test]
fn the_code_compiles_and_names_stay_text() {
    let folder = Folder::new();
    folder.write("a.toml", AWKWARD);
    let (rust, fixture) = (
        folder.run("barriers a.toml --svg a.svg"),
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/frame-files/awkward.rs"),
    );
    if std::env::var_os("LUTIN_BLESS").is_some() {
        std::fs::write(fixture, &rust).unwrap();
    }
    assert_eq!(rust, std::fs::read_to_string(fixture).unwrap(), "run this test with LUTIN_BLESS=1");
    assert!(folder.read("a.svg").contains("&lt;b&gt;") && !folder.read("a.svg").contains("<b>"));

    folder.write("a.c", &folder.run("barriers a.toml --as c"));
    let flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-fsyntax-only"];
    let compiled = Command::new("cc").args(flags).arg(folder.path("a.c")).output().unwrap();
    assert!(compiled.status.success(), "{}", String::from_utf8_lossy(&compiled.stderr));
    assert_eq!(folder.read("a.c").matches(".srcStageMask").count(), rust.matches(".src_stage_mask").count());
}

#[test]
fn a_frame_file_opens_as_people_save_it_and_is_never_overwritten() {
    let folder = Folder::new();
    folder.write("a.toml", AWKWARD);
    let utf16 = format!("\u{feff}{}", AWKWARD.replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect::<Vec<_>>();
    std::fs::write(folder.path("b.toml"), utf16).unwrap();
    assert_eq!(folder.run("barriers b.toml"), folder.run("barriers a.toml"));
    folder.refuses("barriers a.toml --svg a.toml", "is the frame file");
    folder.refuses("barriers a.toml --json b.json", "--check");
    folder.refuses("barriers none.toml", "none.toml: no such file");
    folder.refuses("barriers dots.toml", "this is an effect");
}

#[test]
fn a_changed_barrier_of_lutins_own_frame_is_judged_and_drawn_with_no_layer() {
    let folder = Folder::new();
    let verdict = |flags: &str| {
        let text = folder.run_with(&format!("sync dots.toml --size 96x54 --json a.json {flags}"), NO_LAYER);
        (folder.json("a.json")["review"]["verdict"].as_str().unwrap().to_owned(), text)
    };
    for (flags, expected, words) in [
        ("--change tonemap:reads:hdr:dst_stage=FRAGMENT_SHADER", "exact", "nothing to spare"),
        ("--change tonemap:reads:hdr:dst_stage=ALL_COMMANDS -o a.png", "wider", "No pixel differs"),
        ("--change cull:reads:dots.state:src_access=NONE -o a.png", "unsafe", "pixels differ."),
        ("--change tonemap:reads:hdr:dst_stage=COPY", "unsafe", "not valid Vulkan"),
        ("--change tonemap:reads:hdr:old_layout=UNDEFINED", "unsafe", "throw away"),
        (
            "--change tonemap:reads:hdr:dst_stage=COPY --change tonemap:reads:hdr:dst_access=TRANSFER_READ",
            "unsafe",
            "FRAGMENT_SHADER in dst_stage",
        ),
        ("--drop tonemap:reads:hdr -o a.png", "unsafe", "pixels differ."),
        ("--drop update:writes:dots.state --drop cull:reads:dots.state", "unsafe", "between birth and cull"),
        // These are only in a window, or only on another draw path.
        ("--drop overlay:writes:swapchain", "unsafe", "between tonemap and overlay"),
        ("--drop present:reads:swapchain", "unsafe", "the display"),
        ("--drop overlay:reads:atlas", "unsafe", "first-upload"),
    ] {
        let (found, text) = verdict(flags);
        assert!(found == expected && text.contains(words), "{flags}: {text}");
    }
    folder.run("sync dots.toml --draw tiled --json tiled.json");
    let (plain, tiled) = (folder.run("sync dots.toml"), folder.json("tiled.json"));
    let id = tiled["barriers"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["id"].as_str().unwrap())
        .rfind(|id| !plain.contains(id))
        .unwrap();
    assert!(folder.run(&format!("sync dots.toml --drop {id}")).contains("verdict"));

    folder.refuses("sync dots.toml --change tonemap:reads:hdr", "ID:FIELD=VALUE");
    folder.refuses("sync dots.toml --change tonemap:reads:hdr:stage=NONE", "no field");
    folder.refuses("sync dots.toml --change tonemap:reads:hdr:dst_stage=FRAGMENT", "FRAGMENT_SHADER");
    folder.refuses("sync dots.toml --change tonemap:read:hdr:dst_stage=NONE", "did you mean `tonemap:reads:hdr`");
    folder.refuses("sync dots.toml --change host:waits:frame:dst_stage=NONE", "can only be dropped");
    folder.refuses("sync dots.toml --change cull:reads:dots.state:new_layout=GENERAL", "no layout");
}

#[test]
fn the_layer_sees_each_race_and_the_right_barrier_gives_no_wrong_value() {
    let folder = Folder::new();
    let text = folder.run("races --validate --json a.json -o a.png");
    let report = folder.json("a.json");
    let races = report["races"].as_array().unwrap();
    assert_eq!(races.len(), 3 * 3 * 4);
    for race in races {
        let is_safe = race["barrier"] == "right"
            || race["barrier"] == "catch-all"
            || race["barrier"] == "execution" && race["hazard"] == "write-after-read";
        assert!(race["safe"] == is_safe && race["reported"] != is_safe && (!is_safe || race["wrong"] == 0), "{race}");
    }
    assert!(["none", "execution", "right", "catch-all"].iter().all(|it| report["prices_us"][it].as_f64() > Some(0.0)));
    assert!(
        text.contains("is still a race") && text.contains("software driver") == (report["device"]["type"] == "cpu")
    );
    assert!(folder.picture("a.png").width() > 1000);
}
