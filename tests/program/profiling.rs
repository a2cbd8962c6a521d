//! `bench` as a profiler: `--detail`, `--time`, `--against` and `--fail-above`.

use serde_json::Value;

use crate::folder::*;

const SMALL: &str = "--size 64x64 --frames 3";
/// One large emitter and one small, whose name is markup.
const TWO: &str = "format = 1\n[[emitter]]\nname = 'fog'\npopulation = 600\nsize = 9\nalpha = 0.1\n\
    [[emitter]]\nname = '<b>&'\npopulation = 20\nsize = 0.05\n";

fn milliseconds<'a>(nodes: impl Iterator<Item = &'a Value>) -> f64 {
    nodes.map(|node| node["median_ms"].as_f64().unwrap()).sum()
}

#[test]
fn the_detail_adds_up_and_names_the_heavy_emitter_in_every_output() {
    let folder = Folder::new();
    folder.write("two.toml", TWO);
    let outputs = "--json a.json --html a.html --trace t.json --validate";
    let text = folder.run(&format!("bench two.toml --counts 620 --detail --draw pulled {SMALL} {outputs}"));
    let row = &folder.json("a.json")["results"][0];
    let nodes = row["nodes"].as_array().unwrap();
    for (name, pass) in row["passes"].as_object().unwrap() {
        let sum = milliseconds(nodes.iter().filter(|node| node["pass"] == *name));
        assert!((sum - pass["median_ms"].as_f64().unwrap()).abs() < 1e-4, "{name}: {sum} and {pass}");
    }
    let limits = ["memory", "fill", "arithmetic", "latency", "unknown"];
    assert!(nodes.iter().all(|node| node["name"].is_string() && limits.iter().any(|limit| node["limit"] == *limit)));
    assert!(nodes.iter().any(|node| node["name"] == "tonemap" && node["emitter"].is_null()));
    // The two share a draw, so this follows from their areas, and not from the clock.
    let drawing = |emitter| milliseconds(nodes.iter().filter(|it| it["pass"] == "draw" && it["emitter"] == emitter));
    assert!(drawing("fog") > 100.0 * drawing("<b>&") && drawing("<b>&") > 0.0);

    let html = folder.read("a.html");
    for sentence in ["Synchronization takes", "Measuring in detail", "The CPU", "Memory: ", "ceilings: memory"] {
        assert!(text.contains(sentence) && html.contains(sentence), "{sentence}: {text}");
    }
    assert!(html.contains("&lt;b&gt;&amp;") && !html.contains("<b>&") && !html.contains("NaN"));
    assert_eq!(html.contains("Roofline"), !text.contains("pipeline statistics"));
    assert!(folder.read("t.json").contains("fog"));

    let text = folder.run(&format!("bench two.toml --counts 620 --draw tiled {SMALL} --baseline a.json --json b.json"));
    let row = &folder.json("b.json")["results"][0];
    assert!(text.contains("not counted") && row["fragments"].is_null() && row["nodes"].is_null(), "{text}");
}

#[test]
#[cfg(feature = "fault-injection")]
fn the_detail_covers_both_queues() {
    let folder = Folder::new();
    let line = format!("bench dots.toml --counts 100 --detail --queues 2 {SMALL} --json a.json --validate");
    folder.run_with(&line, TWO_QUEUES);
    let report = folder.json("a.json");
    for name in ["update", "to-graphics", "cull"] {
        assert!(report["results"][0]["nodes"].as_array().unwrap().iter().any(|node| node["name"] == name), "{name}");
    }
}

#[test]
fn a_one_shot_is_timed_at_a_moment_with_its_own_counts() {
    let folder = Folder::new();
    let emitter = |count, delay| format!("[[emitter]]\nburst = {count}\nlifetime = 0.5\ndelay = {delay}\n");
    folder.write("pop.toml", &format!("format = 1\n{}{}", emitter(70, 0), emitter(300, 1)));
    // `auto` must come to the end of its search, though the effect is started again and again.
    for (time, alive) in [(0.25, 70), (1.25, 300)] {
        folder.run(&format!("bench pop.toml --time {time} --size 64x64 --frames 12 --json a.json"));
        let results = folder.json("a.json")["results"].clone();
        assert!(results[0]["alive"] == alive && results[0]["time_s"] == time && results[1].is_null(), "{results}");
    }
    let output = folder.command(&format!("bench pop.toml --time 0.75 {SMALL}")).output().unwrap();
    assert_fails(&output, 2, "no particle is alive at 0.75 s");
}

#[test]
fn a_rival_with_a_thousand_times_the_work_is_slower_and_can_fail_a_job() {
    let folder = Folder::new();
    let run = |rival: &str, more: &str| {
        let line = format!("bench dots.toml --counts 30 --draw pulled {SMALL} --json a.json {more} --against");
        folder.command(&line).arg(rival).output().unwrap()
    };
    assert_fails(&run("--particles 30k", "--fail-above 10"), 1, "slower with the flags of --against");
    let against = &folder.json("a.json")["results"][0]["against"];
    let [low, ratio, high] = ["low", "ratio", "high"].map(|key| against[key].as_f64().unwrap());
    assert!(against["differs"] == true && 1.0 < low && low < ratio && ratio < high, "{against}");

    for (rival, cause) in [
        ("--no-such-flag", "--no-such-flag"),
        ("--set 'a", "a quote is not closed"),
        ("--device 0", "outside the quotes"),
        ("--draw all", "just one path"),
        ("--particles 0", "nothing to time"),
        ("missing.toml", "missing.toml"),
    ] {
        assert_fails(&run(rival, ""), 2, cause);
    }
    folder.refuses("bench --fail-above 5", "--baseline");
    folder.refuses("bench --against=--no-trim --fail-above -5", "--fail-above");
}

#[test]
fn a_baseline_fails_a_job_only_on_a_slowdown() {
    let folder = Folder::new();
    let line = format!("bench dots.toml --counts 100 --draw pulled {SMALL}");
    folder.run(&format!("{line} --json a.json"));
    let with_wall = |milliseconds: f64| {
        let mut report = folder.json("a.json");
        report["results"][0]["wall"] = serde_json::json!({ "median_ms": milliseconds, "p95_ms": milliseconds });
        folder.write("b.json", &report.to_string());
    };
    with_wall(1e6);
    assert!(folder.run(&format!("{line} --baseline b.json --fail-above 0")).contains("allows for drift"));
    // With one frame, the run has no spread of its own to hide a change in.
    with_wall(1e-6);
    let slower = format!("{} --baseline b.json --fail-above 50", line.replace("--frames 3", "--frames 1"));
    assert_fails(&folder.command(&slower).output().unwrap(), 1, "slower than the baseline");
    assert_fails(&folder.command(&slower.replace("100", "200")).output().unwrap(), 2, "nothing to judge");
}
