//! `--queues`, `--in-flight` and `--trace`. `LUTIN_INTERLEAVE` gives any driver a second queue to plan for.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::folder::*;
use crate::session::Session;

fn list<'a>(document: &'a Value, key: &str) -> &'a [Value] {
    document[key].as_array().unwrap()
}

#[test]
fn two_queues_render_the_same_bytes() {
    let folder = Folder::new();
    let line = "render dots.toml --time 0.7 --duration 0.1 --size 64x48 --validate";
    folder.run(&format!("{line} --out one.png --dump one.csv"));
    folder.run_with(&format!("{line} --queues 2 --in-flight 4 --out two.png --dump two.csv"), TWO_QUEUES);
    assert!(folder.read("one.csv") == folder.read("two.csv") && folder.picture("one.png") == folder.picture("two.png"));
    for line in ["--queues 3", "--queues 0", "--in-flight 0", "--in-flight 5"] {
        folder.refuses(&format!("sync dots.toml {line}"), line.split(' ').next().unwrap());
    }
}

#[test]
fn each_command_says_when_it_falls_back_to_one_queue() {
    let folder = Folder::new();
    folder.write("depth.toml", &format!("{DOTS}[[collider]]\nkind = 'depth'\n"));
    for line in ["render depth.toml --time 0 --out a.png", "sync depth.toml", "bench depth.toml --counts 9 --frames 1"]
    {
        let mut command = folder.command(&format!("{line} --queues 2 --size 32x32"));
        let output = command.envs(TWO_QUEUES.iter().copied()).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.success() && text.contains("one queue: a depth collider"), "{line}: {text}");
        assert!(!text.contains("against one"), "{text}");
    }
}

#[test]
fn sync_shows_and_judges_both_queues() {
    let folder = Folder::new();
    let text = folder.run_with("sync dots.toml --queues 2 --prove --json a.json --svg a.svg", TWO_QUEUES);
    assert!(text.contains("pass simulate, on the compute queue") && text.contains("semaphore graphics:waits:compute"));
    assert!(["compute queue", "graphics:waits:compute"].iter().all(|words| folder.read("a.svg").contains(words)));

    let plan = folder.json("a.json");
    let halves = |half: &str, queue: &str| -> Vec<_> {
        let found = list(&plan, "barriers").iter().filter(|it| it["transfer"] == half && it["queue"] == queue);
        let mut resources: Vec<_> = found.map(|it| it["resource"].as_str().unwrap()).collect();
        resources.sort_unstable();
        resources.dedup();
        resources
    };
    for (half, queue) in
        [("release", "compute"), ("acquire", "graphics"), ("release", "graphics"), ("acquire", "compute")]
    {
        assert_eq!(halves(half, queue), ["dots.counters", "dots.state"], "{half} on {queue}");
    }
    let semaphores = list(&plan, "semaphores");
    assert_eq!(semaphores.len(), 5);
    for semaphore in semaphores {
        assert!(["witnessed", "invisible"].iter().any(|name| semaphore["verdict"] == *name), "{semaphore}");
        assert!(text.contains(semaphore["why"].as_str().unwrap()) && semaphore["checker"].is_string());
    }
}

#[test]
fn a_dropped_dependency_is_drawn_beside_the_right_picture() {
    let folder = Folder::new();
    // A step that is caught half done shows only if it has particles to add after the update.
    folder.write("dots.toml", &DOTS.replace("population = 50", "rate = 100\nshape = { kind = 'sphere', radius = 2 }"));
    let halves = |id: &str| {
        let text =
            folder.run_with(&format!("sync dots.toml --queues 2 --size 200x100 --drop {id} -o a.png"), TWO_QUEUES);
        let sheet = folder.picture("a.png");
        assert!(sheet.width() == 400 && sheet.height() > 120 && text.contains("This is a model"), "{text}");
        let [right, wrong] = [0, 200].map(|left| image::imageops::crop_imm(&sheet, left, 0, 200, 100).to_image());
        (right, wrong, text)
    };
    let (right, same, text) = halves("host:reads:readback");
    assert!(right == same && text.contains("Only the CPU reads this") && text.contains("No pixel differs"), "{text}");
    for id in
        ["blended:reads:dots.sprites", "graphics:waits:compute", "compute:waits:graphics", "cull:acquires:dots.state"]
    {
        let (left, wrong, text) = halves(id);
        assert!(left == right && wrong != right && text.contains("pixels differ"), "{id}: {text}");
    }
    folder.refuses("sync dots.toml --out b.png", "--drop");
    folder.refuses("sync dots.toml --drop host:waits:frame --out b.gif", ".png");
}

/// The names of the slices on each named track. No two slices of a track may overlap, and each arrow has two ends.
fn tracks(trace: &Value) -> BTreeMap<String, Vec<String>> {
    let events = list(trace, "traceEvents");
    let of_phase = |phase: &'static str| events.iter().filter(move |event| event["ph"] == phase);
    assert!(of_phase("s").count() > 0 && of_phase("s").map(|it| &it["id"]).eq(of_phase("f").map(|it| &it["id"])));
    let mut tracks = BTreeMap::new();
    for track in of_phase("M").filter(|event| event["name"] == "thread_name") {
        let (mut names, mut end) = (Vec::new(), 0.0);
        for slice in of_phase("X").filter(|slice| slice["tid"] == track["tid"]) {
            let [start, length] = ["ts", "dur"].map(|key| slice[key].as_f64().unwrap());
            assert!(start >= end && length >= 0.0, "{slice}");
            end = start + length;
            names.push(slice["name"].as_str().unwrap().to_owned());
        }
        tracks.insert(track["args"]["name"].as_str().unwrap().split([' ', ',']).next().unwrap().to_owned(), names);
    }
    tracks
}

fn count(names: &[String], name: &str) -> usize {
    names.iter().filter(|it| *it == name).count()
}

#[test]
fn the_benchmark_times_each_queue_and_traces_its_frames() {
    let folder = Folder::new();
    let line = "bench dots.toml --counts 100 --frames 4 --size 64x48 --validate --json a.json --trace trace.json";
    let text = folder.run_with(&format!("{line} --queues 2 --in-flight 3 --html a.html"), TWO_QUEUES);
    assert!(text.contains("simulate (compute)") && text.contains("--queues 2, --in-flight 3"), "{text}");
    assert!(text.contains("Two queues against one") && folder.read("a.html").contains("Two queues against one"));
    let row = &folder.json("a.json")["results"][0];
    let median = |time: &Value| time["median_ms"].as_f64().unwrap();
    assert!(
        [&row["queues"]["compute"], &row["queues"]["graphics"], &row["wall_on_one_queue"]]
            .iter()
            .all(|it| median(it) > 0.0)
    );
    assert!(
        folder.run("bench dots.toml --counts 100 --frames 1 --size 64x48 --baseline a.json").contains("other settings")
    );

    let traced = tracks(&folder.json("trace.json"));
    assert_eq!([count(&traced["compute"], "simulate"), count(&traced["graphics"], "draw")], [4, 4]);
    assert_eq!(["build", "record", "submit to compute"].map(|name| count(&traced["CPU"], name)), [4; 3]);

    assert!(!folder.run(line).contains("queue"));
    let traced = tracks(&folder.json("trace.json"));
    assert!(count(&traced["graphics"], "simulate") == 4 && !traced.contains_key("compute"));
}

#[test]
fn a_window_runs_on_two_queues_and_writes_its_trace() {
    let line = "test.toml --size 160x120 --frames 12 --queues 2 --in-flight 3 --trace trace.json";
    let mut session = Session::launch(line, TWO_QUEUES);
    session.expect_success();
    let timings = session.read("stdout");
    assert!(["simulate (compute)", "compute queue", "latency"].iter().all(|row| timings.contains(row)), "{timings}");
    let traced = tracks(&serde_json::from_str(&session.read("trace.json")).unwrap());
    assert_eq!([count(&traced["graphics"], "tonemap"), count(&traced["CPU"], "acquire image")], [12, 12]);
    assert!(count(&traced["CPU"], "present") > 0 && count(&traced["compute"], "simulate") > 0);
}
