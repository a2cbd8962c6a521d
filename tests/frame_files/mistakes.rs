//! Files that are wrong, too large, or damaged at random.

use lutin::ErrorKind;
use lutin::sync::{FrameFile, Language};
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};

use crate::writing::*;

#[track_caller]
fn refuses(text: &str, start: &str, cause: &str) {
    let error = FrameFile::parse("f", text).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Input && error.to_string().starts_with(start) && error.to_string().contains(cause),
        "{error}"
    );
}

#[test]
fn a_mistake_has_its_line_and_its_cause() {
    let good = "one: a COPY TRANSFER_WRITE; x COPY TRANSFER_WRITE GENERAL";
    for (frame, line, cause) in [
        (
            "two: a VERTEX_SHADER VERTEX_ATTRIBUTE_READ",
            7,
            "VERTEX_SHADER cannot make VERTEX_ATTRIBUTE_READ, which happens at VERTEX_ATTRIBUTE_INPUT",
        ),
        ("| a COPY SHADER_WRITE\ntwo:", 11, "COPY cannot make SHADER_WRITE"),
        ("| a - - TOP_OF_PIPE UNIFORM_READ\ntwo:", 11, "cannot make UNIFORM_READ"),
        ("two: a COMPUTE SHADER_READ", 7, "did you mean `COMPUTE_SHADER`"),
        ("two: a COMPUTE_SHADER|COPY SHADER_READ", 7, "COPY makes none"),
        ("two: a COPY MEMORY_READ", 7, "really makes"),
        ("two: a COPY TRANSFER_READ discards=true", 7, "only a use that writes"),
        ("two: x COPY TRANSFER_READ TRANSFER_DST_OPTIMAL", 7, "does not allow TRANSFER_READ"),
        ("two: x COPY TRANSFER_READ", 7, "in every use"),
        ("two: b COLOR_ATTACHMENT_OUTPUT COLOR_ATTACHMENT_WRITE", 7, "needs an image"),
        ("two: x COPY TRANSFER_READ GENERAL; x COPY TRANSFER_READ TRANSFER_SRC_OPTIMAL", 7, "only one layout"),
        ("two: a HOST HOST_READ; b COPY TRANSFER_READ", 7, "a command of its own"),
        ("two queue=compute: a VERTEX_SHADER SHADER_READ", 8, "cannot draw"),
        ("two queue=video:", 7, "`graphics` or `compute`"),
        ("two waits_for=one:", 7, "same queue"),
        ("two waits_for=three:\nthree queue=compute:", 7, "repeats"),
        ("two queue=compute: a HOST HOST_READ", 7, "go on the graphics queue"),
        ("two queue=compute: b COPY TRANSFER_WRITE\ncpu: a HOST HOST_READ; b HOST HOST_READ", 11, "a command for each"),
        ("| a - - HOST src_queue=compute dst_queue=graphics\ntwo:", 10, "owns nothing"),
        ("| x - - - - GENERAL READ_ONLY_OPTIMAL\n| x - - - - READ_ONLY_OPTIMAL GENERAL\ntwo:", 13, "have no order"),
        ("one:", 6, "two commands"),
        ("two use=a:", 7, "did you mean `uses`"),
        ("| aa\ntwo:", 9, "no command uses `aa`"),
        ("| a - - - - GENERAL GENERAL\ntwo:", 10, "has layouts"),
        ("| x - - - - GENERAL UNDEFINED\ntwo:", 11, "no image can be changed"),
        ("| - src_queue=compute dst_queue=graphics\ntwo:", 9, "global"),
        ("two: y - - PRESENT_SRC", 5, "drawn first"),
    ] {
        refuses(&text(&format!("{good}\n{frame}")), &format!("f:{line}: "), cause);
    }
    refuses("format = 2", "f:1: ", "format 1");
    refuses("format = 1\n[[command]", "f:2: ", "not TOML");
    refuses("format = 1\n[[emitter]]", "f:1: ", "lutin sync");
    refuses("format = 1\n[[command]]\nname = \"a\\nb\"", "f:3: ", "on one line");
}

#[test]
fn the_limits_are_as_documented() {
    let commands = |count: usize, uses: usize| {
        let command = |number| format!("n{number}: {}\n", "a COPY TRANSFER_READ;".repeat(uses));
        text(&String::from_iter((0..count).map(command)))
    };
    let resources =
        |count| text(&format!("one: {}", String::from_iter((0..count).map(|it| format!("r{it} COPY TRANSFER_READ;")))));
    let barriers = |count| text(&format!("{}one: a COPY TRANSFER_READ", "| -\n".repeat(count)));
    for largest in [commands(100, 4), resources(50), barriers(400)] {
        FrameFile::parse("f", &largest).unwrap().review();
    }
    refuses(&commands(101, 0), "f:", "1 to 100");
    refuses(&commands(1, 401), "f:", "at most 400 uses");
    refuses(&resources(51), "f:", "at most 50 resources");
    refuses(&barriers(401), "f:", "at most 400 barriers");
    refuses(&"#".repeat((1 << 20) + 1), "f:", "1 MiB");
}

#[test]
fn a_damaged_file_is_refused_or_judged_and_its_plan_is_right() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/exercises")).unwrap();
    let mut texts: Vec<_> = folder.map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap()).collect();
    texts.sort();
    texts.extend(texts.clone().iter().map(|text| FrameFile::parse("f", text).unwrap().barriers_as(Language::Toml)));
    let all_lines: Vec<_> = texts.iter().flat_map(|text| text.lines()).filter(|line| !line.starts_with('#')).collect();
    let names: Vec<_> = all_lines.iter().flat_map(|line| line.split('"').skip(1).step_by(2)).collect();
    let (mut random, mut accepted) = (StdRng::seed_from_u64(1), 0);
    for _ in 0..20_000 {
        let mut lines: Vec<_> = texts.choose(&mut random).unwrap().lines().map(String::from).collect();
        for _ in 0..random.random_range(1..4) {
            let at = random.random_range(0..lines.len());
            let mut parts: Vec<_> = lines[at].split('"').collect();
            let (part, cut) = (random.random_range(0..parts.len()), random.random_range(0..=lines[at].len()));
            match random.random_range(0..6) {
                0 => drop(lines.remove(at)),
                1 => lines.insert(at, all_lines.choose(&mut random).unwrap().to_string()),
                2 => {
                    let cut = lines[at].floor_char_boundary(cut);
                    lines[at]
                        .insert_str(cut, ["\"", "[", "{", "é", "\\", "=", "\0", "1e999"].choose(&mut random).unwrap());
                }
                _ => {
                    parts[part] = if part % 2 == 1 { names.choose(&mut random).unwrap() } else { parts[part] };
                    lines[at] = parts.join("\"");
                }
            }
        }
        let text = lines.join("\n");
        match FrameFile::parse("f", &text) {
            Err(error) => assert!(error.to_string().starts_with("f:") && error.kind() == ErrorKind::Input),
            Ok(file) => {
                accepted += 1;
                assert!(
                    file.review().findings.iter().all(|it| it.line.is_some() && !it.explanation.is_empty()),
                    "{text}"
                );
                assert!(!file.barriers_as(Language::Ash).is_empty());
                let planned = file.barriers_as(Language::Toml);
                let again = FrameFile::parse("planned", &planned).unwrap_or_else(|error| panic!("{error}\n{text}"));
                assert_eq!(again.review().findings, [], "{text}\n{planned}");
            }
        }
    }
    assert!((4000..16_000).contains(&accepted), "{accepted}");
}
