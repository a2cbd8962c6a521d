//! The program on AMD's driver, which compiles shaders with no card. `scripts/test` runs these once for each chip.

use std::fs;

use lutin::Effect;
use serde_json::Value;

use crate::folder::*;

/// For any shader of a built-in scene. With these registers, even the oldest chip runs two subgroups at once.
const MOST_REGISTERS: u64 = 96;
const MOST_INSTRUCTIONS: u64 = 4500;

fn shaders(folder: &Folder, effect: &str) -> Vec<Value> {
    folder.run(&format!("shaders {effect} --json a.json --validate"));
    let document = folder.json("a.json");
    assert!(document["device"]["name"].as_str().unwrap().contains("RADV"), "{}", document["device"]);
    document["shaders"].as_array().unwrap().clone()
}

fn figure(shader: &Value, name: &str) -> u64 {
    shader["statistics"][name].as_u64().unwrap_or_else(|| panic!("no {name} in {shader}"))
}

#[test]
#[ignore = "needs RADV"]
fn every_scene_keeps_to_its_budget_with_no_spill() {
    let folder = Folder::new();
    for name in Effect::built_in_names() {
        for shader in shaders(&folder, name) {
            let spills = ["Spilled VGPRs", "Spilled SGPRs", "Scratch size"].map(|name| figure(&shader, name));
            let fits =
                figure(&shader, "VGPRs") <= MOST_REGISTERS && figure(&shader, "Instructions") <= MOST_INSTRUCTIONS;
            assert!(spills == [0; 3] && fits, "{name}: {shader}");
        }
    }
}

#[test]
#[ignore = "needs RADV"]
fn the_tiled_mesh_and_half_resolution_shaders_do_not_spill() {
    let folder = Folder::new();
    let mut runs = vec![
        ("fire --draw tiled", "tiled_blend.comp"),
        ("billboards --draw tiled", "tiled_blend.comp"),
        ("fire --set emitter.1.half_resolution=true", "half_upsample.frag"),
    ];
    if lutin::Gpu::devices().unwrap()[0].mesh_shaders {
        runs.push(("billboards --draw mesh", "mesh.mesh"));
    }
    for (line, wanted) in runs {
        let all = shaders(&folder, line);
        assert!(all.iter().any(|shader| shader["name"].as_str().unwrap().ends_with(wanted)), "{line}");
        for shader in all {
            let spills = ["Spilled VGPRs", "Spilled SGPRs", "Scratch size"].map(|name| figure(&shader, name));
            assert_eq!(spills, [0; 3], "{line}: {shader}");
        }
    }
}

#[test]
#[ignore = "needs RADV"]
fn thirty_two_colliders_compile_to_under_6000_instructions() {
    let folder = Folder::new();
    let kinds = ["kind = 'box'", "kind = 'sphere'", "kind = 'plane'", "kind = 'mesh'\nfile = 'builtin:torus'"];
    for mixed in [1, kinds.len()] {
        let colliders = kinds[..mixed].iter().cycle().take(32).map(|kind| format!("[[collider]]\n{kind}\n"));
        let forces = "modifier = [{ kind = 'gravity' }, { kind = 'drag' }]\n";
        folder.write("many.toml", &format!("{DOTS}{forces}{}", colliders.collect::<String>()));
        for shader in shaders(&folder, "many.toml") {
            assert!(figure(&shader, "Instructions") < 6000 && figure(&shader, "Scratch size") == 0, "{shader}");
        }
    }
}

#[test]
#[ignore = "needs RADV"]
fn the_table_and_the_machine_code_are_the_compilers() {
    let folder = Folder::new();
    let table = folder.run("shaders fire");
    let headings = ["VGPRs", "Spilled VGPRs", "LDS size", "Subgroups per SIMD", "Instructions"];
    assert!(headings.iter().all(|heading| table.contains(heading)), "{table}");

    let code = folder.run("shaders fire --code 1 --validate");
    let instructions = code.lines().filter(|line| line.starts_with('\t')).count() as u64;
    let counted = figure(&shaders(&folder, "fire")[0], "Instructions");
    assert!(code.contains("s_endpgm") && instructions.abs_diff(counted) < counted / 10, "{instructions}, {counted}");
    assert!(folder.run("shaders fire --code tonemap.frag").contains("image_load"));
    folder.refuses("shaders fire --code update", "2 (update.comp, which writes smoke.state)");
}

#[test]
#[ignore = "needs RADV"]
fn compiled_pipelines_are_kept_and_a_damaged_cache_is_ignored() {
    let folder = Folder::new();
    let cache_after = |effect: &str| {
        folder.run_with(&format!("shaders {effect} --validate"), &[("LUTIN_CACHE", "cache")]);
        let files: Vec<_> = fs::read_dir(folder.path("cache")).unwrap().map(|entry| entry.unwrap().path()).collect();
        assert_eq!(files.len(), 1);
        (files[0].clone(), fs::read(&files[0]).unwrap())
    };
    let (file, small) = cache_after("dots.toml");
    let (_, mut both) = cache_after("fire");
    // A run that started from nothing would write only its own pipelines. The driver's padding varies a little.
    let is_about = |size: usize, expected: usize| size.abs_diff(expected) < expected / 100;
    assert!(small.len() > 10_000 && both.len() > 2 * small.len());
    assert!(is_about(cache_after("dots.toml").1.len(), both.len()));

    both[small.len()] ^= 1;
    fs::write(file, both).unwrap();
    assert!(is_about(cache_after("dots.toml").1.len(), small.len()));
}

#[test]
#[ignore = "needs RADV"]
#[cfg(feature = "fault-injection")]
fn on_two_real_families_the_layer_sees_a_missing_release_or_semaphore() {
    let folder = Folder::new();
    for (dropped, report) in [
        ("", None),
        ("to-graphics:releases:dots.state", Some("no matching release")),
        ("to-compute:releases:dots.state", Some("no matching release")),
        ("graphics:waits:compute", Some("RACING")),
        ("compute:waits:graphics", Some("RACING")),
    ] {
        let mut command = folder.command("bench dots.toml --counts 100 --frames 5 --queues 2 --in-flight 4 --validate");
        let output = command.env("LUTIN_DROP", dropped).output().unwrap();
        match report {
            Some(words) => assert_fails(&output, 1, words),
            // Nothing ran, so no gain may be claimed.
            None => assert!(output.status.success() && !String::from_utf8_lossy(&output.stdout).contains("gain")),
        }
    }
}

#[test]
#[ignore = "needs RADV"]
fn the_two_queue_example_is_clean_on_two_real_families() {
    let (_, text) = crate::examples::run("two_queues", &["--validate"]).unwrap();
    assert!(text.contains("stepping on queue family 1"), "{text}");
}

#[test]
#[ignore = "needs RADV"]
fn a_benchmark_says_that_nothing_ran() {
    let table = Folder::new().run("bench dots.toml --counts 100 --frames 2 --validate");
    assert!(table.contains("may not have run the frames"), "{table}");
}
