//! The `lutin` program as a user or a script meets it: its contracts, its refusals and its files.

use image::AnimationDecoder;
use serde_json::Value;
use std::fs;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::time::{Duration, Instant};

use crate::folder::*;

#[test]
fn the_short_commands_describe_the_program() {
    let folder = Folder::new();
    let list = folder.run("list");
    assert!(lutin::Effect::built_in_names().all(|name| list.lines().any(|line| line.starts_with(name))), "{list}");
    let devices = folder.run("devices");
    assert!(devices.starts_with("0  ") && devices.contains("geometry shaders"), "{devices}");
    assert!(serde_json::from_str::<Value>(&folder.run("schema")).unwrap()["properties"]["emitter"].is_object());
    for shell in ["bash", "zsh", "fish"] {
        assert!(folder.run(&format!("completions {shell}")).contains("baseline"));
    }
    assert!(folder.run("completions bash").contains("lanterns"));
    assert!(folder.run("--version").contains(env!("CARGO_PKG_VERSION")));
}

#[test]
fn every_flag_and_command_is_documented() {
    let (folder, docs) = (Folder::new(), include_str!("../../docs/controls.md"));
    for command in [
        "",
        "render",
        "bench",
        "sync",
        "barriers",
        "exercise",
        "races",
        "check",
        "new",
        "list",
        "devices",
        "schema",
        "completions",
    ] {
        assert!(docs.contains(&format!("`lutin {command}")), "{command}");
        let help = folder.run(&format!("{command} --help"));
        for flag in help.split([' ', ',', ';', '\n']).filter(|word| word.starts_with("--")) {
            assert!(docs.contains(flag), "docs/controls.md lacks {flag}");
        }
    }
}

#[test]
fn instances_are_rendered_dumped_and_timed() {
    let folder = Folder::new();
    folder.run(
        "render dots.toml --instances 4 --particles 10 --time 9 --size 64x64 --msaa -o a.png --dump a.csv --validate",
    );
    let dump = folder.read("a.csv");
    let mut last_cells = Vec::from_iter(dump.lines().map(|line| line.rsplit(',').next().unwrap()));
    last_cells.sort();
    assert_eq!(last_cells, [vec!["0"; 10], vec!["1"; 10], vec!["2"; 10], vec!["3"; 10], vec!["instance"]].concat());

    folder.run("bench --msaa dots.toml --instances 30 --counts 10 --frames 1 --size 32x32 --json a.json");
    let json = folder.json("a.json");
    assert_eq!(
        ["particles", "instances", "alive"].map(|key| json["results"][0][key].as_u64()),
        [10, 30, 300].map(Some)
    );
    assert_eq!(json["conditions"]["msaa"], 4);
    // Four samples of 8 bytes are read for each pixel, and one is written.
    assert_eq!(json["results"][0]["passes"]["resolve"]["bytes"], 40 * 32 * 32);
    folder.refuses("render dots.toml --time 0 -o b.png --msaa 3", "possible values: 1, 2, 4, 8");
    folder.refuses("render dots.toml --time 0 -o b.png --instances 0", "a count of 1 or more");
    folder.refuses("render dots.toml --time 0 -o b.png --instances 2M", "choose from 1 to 1048576");
    folder.refuses("render battlefield --time 0 -o b.png --instances 2", "[[instances]] of its own");
    folder.refuses("render battlefield --time 0 -o b.png --sim cpu", "the CPU does not simulate instances");
}

#[test]
fn new_effects_pass_check_and_never_overwrite() {
    let folder = Folder::new();
    for name in lutin::Effect::built_in_names() {
        folder.run(&format!("new {name}.toml --from {name}"));
        assert!(folder.run(&format!("check {name}.toml")).contains("ok"));
    }
    folder.refuses("new dots.toml", "already exists");
    assert_eq!(folder.read("dots.toml"), DOTS);
    assert!(folder.run("new fire").contains("`lutin ./fire`"));
    // It is one letter from `list`, but there is such an effect, so the window is tried.
    folder.run("new mist.toml");
    assert_fails(&folder.command("mist").output().unwrap(), 1, "DISPLAY");
}

#[test]
fn check_goes_through_every_file_and_warnings_do_not_fail_it() {
    let folder = Folder::new();
    folder.write("idle.toml", "format = 1\n[[emitter]]\npopulation = 1\nevery = 1");
    assert_eq!(folder.run("check idle.toml"), "idle.toml: ok, 1 emitter, about 1 particle\n");
    let output = folder.command("check a.toml idle.toml b.toml dots.toml").output().unwrap();
    assert_fails(&output, 2, "b.toml");
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(stdout.contains("dots.toml: ok") && stderr.contains("error: a.toml"), "{stdout}{stderr}");
    assert!(stderr.contains("warning: idle.toml:4: emitter.0.every"), "{stderr}");
}

#[test]
fn bad_input_gets_one_line_and_leaves_no_file() {
    let folder = Folder::new();
    folder.write("typo.toml", &DOTS.replace("lifetime", "lifetme"));
    folder.write("future.json", &FIXTURE.replace("\"format\": 1", "\"format\": 2"));
    folder.write("art.toml", &format!("{DOTS}sprite.texture = 'art1.png'"));
    image::RgbaImage::new(2, 2).save(folder.path("art1.png")).unwrap();
    let before = folder.files();
    for (line, cause) in [
        ("bubbel", "bubble"),
        ("check typo.toml", "lifetime"),
        ("check absent.toml", "absent.toml"),
        ("new a.toml --from fier", "fire"),
        ("--frames 3 bench", "after the command"),
        ("--draw all", "just one"),
        ("render bubble --out a.png", "--time"),
        ("render bubble --time 1", "--out"),
        ("render bubble --time -1 --out a.png", "from 0"),
        ("render bubble --time nan --out a.png", "from 0"),
        ("render bubble --time 1 --out a.png --size 0x9", "1280x720"),
        ("render bubble --time 1 --out a.png --step 0", "--step"),
        ("render bubble --time 1 --out a.png --draw quads", "instanced"),
        ("render bubble --time 1 --out a.png --particles lots", "16k"),
        ("render bubble --time 1 --out a.png --look owl", "bird"),
        ("render bubble --time 1 --out a.png --set size", "KEY=VALUE"),
        ("render dots.toml --time 1 --out a.png --set emitter.0.size=-1", "size"),
        ("render bubble --time 1 --out a.png --device no-such-card", "no-such-card"),
        ("render bubble --time 1 --out a.jpg", ".png"),
        ("render bubble --duration 1 --fps 60 --out a.gif", "--fps"),
        ("render bubble --time 1 --out a --dump ./a", "two outputs"),
        ("render dots.toml --time 1 --dump ./dots.toml", "the effect's own files"),
        ("render art --time 1 -o art1.png", "the effect's own files"),
        ("render art --duration 1 -o art%d.png", "the effect's own files"),
        ("bench dots.toml --json dots.toml", "the effect's own files"),
        ("sync dots.toml --svg dots.toml", "the effect's own files"),
        ("render bubble --time 1 --out a%04d.png", "--duration"),
        ("render bubble --duration 1 --out a%d.gif", "PNG"),
        ("render bubble --time 1 --dump a.PNG", "--out"),
        ("check dots.toml --set emitter.0.rat=1", "--set: dots.toml: emitter.0.rat"),
        ("rendr fire", "`render`"),
        ("fire render --time 1", "`lutin render fire`"),
        ("sync --prove --barriers full", "--barriers"),
        ("bench --counts 0", "1 or more"),
        ("bench --baseline dots.toml", "baseline"),
        ("bench --baseline future.json", "format 2"),
        ("sync --drop nothing", "nothing"),
        // Each of these would run for hours if the check came after the work.
        ("render bubble --time 80000 --particles 1M --out absent/a.png", "create its folder"),
        ("render bubble --time 80000 --particles 1M --dump .", "not a folder"),
        ("render bubble --time 80000 --particles 1M --dump absent/", "not a folder"),
        ("bench --frames 100000 --html absent/a.html", "create its folder"),
        ("bench --frames 100000 --counts 1M,2000M --json a.json", ""),
    ] {
        folder.refuses(line, cause);
    }
    assert_eq!((folder.files(), folder.read("dots.toml")), (before, DOTS.into()));
}

#[test]
fn a_machine_that_lacks_something_is_told_what() {
    let folder = Folder::new();
    assert_fails(&folder.command("").output().unwrap(), 1, "DISPLAY");
    for line in ["devices", "render bubble --time 0 --out a.png", "bench", "sync"] {
        let mut command = folder.command(line);
        command.env("VK_ICD_FILENAMES", folder.path("absent.json")).env_remove("VK_DRIVER_FILES");
        assert_fails(&command.output().unwrap(), 1, "driver");
    }
    for line in ["render bubble --time 0 --out a.png --validate", "sync --prove --json a.json"] {
        assert_fails(&folder.command(line).env("VK_LAYER_PATH", folder.path("")).output().unwrap(), 1, "layer");
    }
    assert_eq!(folder.files(), ["dots.toml"]);
    if cfg!(target_os = "linux") {
        folder.write("libvulkan.so.1", "");
        assert_fails(&folder.command("devices").env("LD_LIBRARY_PATH", folder.path("")).output().unwrap(), 1, "loader");
    }
}

#[test]
fn render_writes_the_picture_and_the_dump_repeatably() {
    let folder = Folder::new();
    let render = |name: &str, flags: &str| {
        folder.run(&format!("render dots.toml --time 1.2 --size 96x64 --out {name}.png --dump {name}.csv {flags}"));
        (folder.picture(&format!("{name}.png")), folder.read(&format!("{name}.csv")))
    };
    let (picture, dump) = render("a", "--validate");
    assert_eq!(picture.dimensions(), (96, 64));
    assert!(picture.pixels().any(|pixel| pixel[0] > 200) && picture.pixels().all(|pixel| pixel[3] == 255));
    assert!(dump.starts_with("id,emitter,x,y,z,vx,vy,vz,age,lifetime,r,g,b,a,size,bounces\n"));
    assert_eq!(rows(&dump).len(), 50);
    assert!(render("b", "") == (picture, dump.clone()));
    assert_ne!(render("c", "--seed 1").1, dump);

    let (clear, dump) = render("d", "--transparent --particles 1k --set emitter.dots.size=0.25");
    assert!(clear.get_pixel(0, 0)[3] == 0 && clear.get_pixel(48, 32)[3] > 200);
    assert_eq!(rows(&dump).iter().filter(|row| &row[14] == "0.25").count(), 1024);
}

#[test]
fn the_three_kinds_of_animation_hold_the_same_frames() {
    let folder = Folder::new();
    for out in ["a.png", "a.gif", "f%02d.png"] {
        folder.run(&format!("render dots.toml --time 0.2 --duration 0.2 --fps 15 --size 48x32 --out {out}"));
    }
    assert_eq!(folder.files(), ["a.gif", "a.png", "dots.toml", "f00.png", "f01.png", "f02.png"]);
    let sequence = ["f00.png", "f01.png", "f02.png"].map(|name| folder.picture(name));
    assert!(sequence[0] != sequence[1] && sequence[1] != sequence[2]);

    let bytes = |name| Cursor::new(fs::read(folder.path(name)).unwrap());
    let apng = image::codecs::png::PngDecoder::new(bytes("a.png")).unwrap().apng().unwrap();
    assert!(apng.into_frames().map(|frame| frame.unwrap().into_buffer()).eq(sequence));
    let gif = image::codecs::gif::GifDecoder::new(bytes("a.gif")).unwrap().into_frames();
    let delays: Vec<_> = gif.map(|frame| Duration::from(frame.unwrap().delay()).as_millis()).collect();
    assert_eq!(delays, [70, 60, 70]);
}

#[test]
fn a_loop_has_no_seam() {
    let folder = Folder::new();
    // One wide glow drifts across the picture, so the plain animation's last frame is far from its first.
    let glow = "burst = 1\nsize = 3\nposition = [-1.5, 0, 0]\nvelocity = { direction = [1, 0, 0], speed = 1.5 }";
    folder.write("drift.toml", &format!("format = 1\n[[emitter]]\n{glow}\nsprite.shape = 'glow'"));
    let jumps = |name: &str, flags: &str| {
        folder.run(&format!("render drift.toml --duration 2 --fps 20 --size 64x32 --out {name}%d.png {flags}"));
        let frame = |index: usize| folder.picture(&format!("{name}{}.png", index % 40)).into_raw();
        let jump = |index| frame(index).iter().zip(frame(index + 1)).map(|(a, b)| u32::from(a.abs_diff(b))).sum();
        (0..40).map(jump).collect::<Vec<u32>>()
    };
    let (plain, looped) = (jumps("plain", ""), jumps("looped", "--loop"));
    assert!(plain[39] > 8 * plain[20] && looped[39] < 2 * plain[20], "{plain:?} {looped:?}");
    assert!(looped.iter().all(|&jump| 4 * jump < plain[39]), "{looped:?}");
    assert_eq!(looped[10..39], plain[10..39]);
    folder.refuses("render drift.toml --time 1 --loop --out a.png", "--duration");
}

#[test]
fn render_reports_dropped_births() {
    let folder = Folder::new();
    folder.write("full.toml", "format = 1\n[[emitter]]\nname = 'jet'\nrate = 1000\ncapacity = 100");
    let stderr = |line: &str| String::from_utf8(folder.command(line).output().unwrap().stderr).unwrap();
    for output in ["--dump a.csv", "--out a.png --size 8x8"] {
        let said = stderr(&format!("render full.toml --time 1 {output}"));
        assert!(said.contains("warning: `jet` dropped 900 of its births, because it has room for 100"), "{said}");
    }
    assert!(!stderr("render dots.toml --time 1 --dump a.csv").contains("dropped"));
    let said = stderr("render dots.toml --time 1 --dump a.csv --step 1 --set emitter.0.lifetime=0.001");
    assert!(said.contains("some lives will be dropped") && said.contains("raise --step"), "{said}");
}

#[test]
fn outputs_keep_links_and_permissions() {
    let folder = Folder::new();
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    folder.write("old.csv", "old");
    fs::set_permissions(folder.path("old.csv"), fs::Permissions::from_mode(0o640)).unwrap();
    for (link, file) in [("to-old.csv", "old.csv"), ("to-new.csv", "new.csv")] {
        symlink(file, folder.path(link)).unwrap();
        folder.run(&format!("render dots.toml --time 1 --dump {link}"));
        assert!(folder.path(link).is_symlink() && rows(&folder.read(file)).len() == 50);
    }
    assert_eq!((mode("old.csv"), mode("new.csv")), (0o640, mode("dots.toml")));
}

#[test]
fn an_output_may_be_stdout() {
    let folder = Folder::new();
    assert_eq!(rows(&folder.run("render dots.toml --time 1 --dump /dev/stdout")).len(), 50);
    let json = folder.run("bench dots.toml --counts 100 --frames 1 --size 32x32 --json -");
    assert_eq!(serde_json::from_str::<Value>(&json).unwrap()["format"], 1);
    assert_eq!(folder.files(), ["dots.toml"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_fails_and_harms_nothing() {
    let folder = Folder::new();
    symlink("/dev/full", folder.path("full.gif")).unwrap();
    for out in ["--dump /dev/full", "--out /dev/full", "--out full.gif"] {
        let output = folder.command(&format!("render dots.toml --time 0 --size 32x32 {out}")).output().unwrap();
        assert_fails(&output, 1, "free some space");
    }
    // A limit on file size makes an ordinary file's write fail part-way, as a full disk would. Lavapipe 25 keeps its
    // memory in a file, so the limit is 100 MiB, and a long name makes the dump larger still.
    folder.write("old.csv", "old");
    folder.write("dots.toml", &DOTS.replace("dots", &"dots".repeat(2000)));
    let script = "trap '' XFSZ; ulimit -f 204800; exec \"$0\" render dots.toml --time 0 --size 8x8 --particles 16k --dump old.csv";
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_lutin")]).current_dir(folder.path(""));
    assert_fails(&shell.output().unwrap(), 1, "cannot write old.csv");
    assert_eq!(folder.read("old.csv"), "old");
    assert_eq!(folder.files(), ["dots.toml", "full.gif", "old.csv"]);
}

#[test]
fn ctrl_c_or_kill_leaves_an_existing_file_whole() {
    let folder = Folder::new();
    folder.write("a.gif", "old");
    for (name, number) in [("INT", 2), ("TERM", 15), ("HUP", 1)] {
        let mut command = folder.command("render dots.toml --duration 3600 --size 64x64 --out a.gif");
        // The tests themselves may have been started by `nohup`.
        #[allow(unsafe_code, reason = "no safe call resets a signal")]
        // SAFETY: `signal` may be called between fork and exec.
        unsafe {
            std::os::unix::process::CommandExt::pre_exec(&mut command, || {
                libc::signal(libc::SIGHUP, libc::SIG_DFL);
                Ok(())
            })
        };
        let mut child = command.spawn().unwrap();
        let deadline = Instant::now() + Duration::from_secs(120);
        let has_bytes = |name: &String| fs::metadata(folder.path(name)).is_ok_and(|file| file.len() > 0);
        while !folder.files().iter().any(|name| name.starts_with('.') && has_bytes(name)) && Instant::now() < deadline {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_millis(10));
        }
        let files = folder.files();
        match signal(child, name) {
            output if name == "INT" => assert_fails(&output, 1, "interrupted"),
            output => assert_eq!(output.status.signal(), Some(number)),
        }
        assert_eq!(files.len(), 3, "a draft was being written");
        assert_eq!(folder.read("a.gif"), "old");
        assert_eq!(folder.files(), ["a.gif", "dots.toml"]);
    }
}

#[test]
fn an_interrupted_benchmark_prints_the_rows_that_it_finished() {
    let folder = Folder::new();
    let mut child =
        folder.command("bench dots.toml --counts 7,1M --frames 200 --size 32x32 --json a.json").spawn().unwrap();
    let mut progress = BufReader::new(child.stderr.as_mut().unwrap()).lines();
    assert!(progress.any(|line| line.unwrap().starts_with("[2/2]")));
    let output = signal(child, "INT");
    assert_fails(&output, 1, "interrupted");
    let table = String::from_utf8(output.stdout).unwrap();
    let has_row = |count| table.lines().any(|line| line.split_whitespace().next() == Some(count));
    assert!(has_row("7") && !has_row("1M"), "{table}");
    assert_eq!(folder.files(), ["dots.toml"]);
}

#[test]
fn a_closed_pipe_is_quiet_and_costs_no_other_output() {
    let folder = Folder::new();
    let animation = "render dots.toml --duration 0.3 --size 64x64";
    let pairs = ["sync dots.toml --json - --svg a.svg", &format!("{animation} --out - --dump a.csv")];
    let lines = ["list", "schema", "--help", "completions bash", "sync", "render dots.toml --time 0 --out -"];
    for line in lines.into_iter().chain(pairs) {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut child = folder.command(line).stdout(writer).spawn().unwrap();
        let mut stderr = String::new();
        child.stderr.take().unwrap().read_to_string(&mut stderr).unwrap();
        assert!(child.wait().unwrap().success() && !stderr.contains("pipe"), "lutin {line}: {stderr}");
    }
    folder.run(&format!("{animation} --out b.png --dump b.csv"));
    assert!(folder.read("a.svg").contains("</svg>") && folder.read("a.csv") == folder.read("b.csv"));
}

#[test]
fn bench_keeps_its_contract() {
    let folder = Folder::new();
    let table = folder.run(
        "bench dots.toml --counts 2k,100 --frames 3 --size 64x64 --draw all --json a.json --html a.html --validate",
    );
    let report = folder.json("a.json");
    assert_eq!(report["format"], 1);
    assert!(["name", "driver", "type"].iter().all(|key| report["device"][key].is_string()));
    assert_eq!(table.contains("software driver"), report["device"]["type"] == "cpu");

    let is_missing = |path| report["device"]["missing"].as_array().unwrap().contains(&format!("{path} shaders").into());
    let mut paths = vec!["geometry", "instanced", "pulled", "compute", "tiled", "mesh"];
    paths.retain(|&path| !is_missing(path));
    let results = report["results"].as_array().unwrap();
    assert_eq!(results.len(), 2 * paths.len());
    for (row, (count, path)) in
        results.iter().zip([100, 2048].iter().flat_map(|n| paths.iter().map(move |path| (n, path))))
    {
        assert!(row["effect"] == "dots" && row["sim"] == "gpu" && row["frames"] == 3, "{row}");
        assert!(row["particles"] == *count && row["alive"] == *count && row["requested_draw"] == *path, "{row}");
        assert_eq!(row["draw"] == *path, *path != "compute", "sorted sprites are never splatted");
        for timing in
            [&row["passes"]["simulate"], &row["passes"]["sort"], &row["passes"]["draw"], &row["gpu"], &row["wall"]]
        {
            assert!(
                timing["median_ms"].as_f64() > Some(0.0) && timing["p95_ms"].as_f64() >= timing["median_ms"].as_f64()
            );
        }
        assert!(row["copy_ms"].as_f64() > Some(0.0) && row["gpu_bytes"].as_u64() > Some(32 * count), "{row}");
        // One draw of the sprites, and one that tone maps. The tiled path adds its composite.
        assert!(
            row["draws"] == 2 + u32::from(*path == "tiled")
                && row["isolated_passes"] == true
                && !table.contains("overlap"),
            "{row}"
        );
        assert!(row["dispatches"].as_u64() > Some(8) && row["barriers"].as_u64() > row["dispatches"].as_u64(), "{row}");
        let steps = 60.0 * row["start_s"].as_f64().unwrap();
        assert!((steps.fract() - 0.5).abs() < 1e-3, "frames fall between steps: {steps}");
    }
    let table = folder.run("bench dots.toml --counts 100 --frames 1 --size 64x64 --overlap --baseline a.json");
    assert!(table.contains("Passes may overlap") && table.contains("other settings"), "{table}");
    let html = folder.read("a.html");
    assert!(html.contains("by draw path") && html.contains("<svg"));
    assert!(["NaN", "<script", "src=", "href=", "url("].iter().all(|text| !html.contains(text)));
}

#[test]
fn bench_times_a_burst_while_it_is_alive() {
    let folder = Folder::new();
    for timing in ["delay = 0.5", "every = 2"] {
        folder.write("pop.toml", &format!("format = 1\n[[emitter]]\nburst = 10\nlifetime = 0.1\n{timing}\n"));
        folder.run("bench pop.toml --counts 500 --frames 30 --size 32x32 --json a.json");
        assert_eq!(folder.json("a.json")["results"][0]["alive"], 500, "{timing}");
    }
}

#[test]
fn the_first_format_opens_as_a_baseline() {
    let folder = Folder::new();
    folder.write("old.json", FIXTURE);
    let table =
        folder.run("bench --counts 1k,2k --frames 1 --size 32x32 --draw instanced --baseline old.json --json a.json");
    assert!(table.contains("1 of 2 rows compared") && table.contains("another device"), "{table}");
    assert!(
        table.lines().any(|line| line.contains("simulate") && line.contains("1000000") && line.ends_with("faster"))
    );
    for flags in ["", "--look bird", "--set emitter.0.alpha=0.5"] {
        let table = folder
            .run(&format!("bench --counts 1k --frames 1 --size 32x32 --baseline a.json {flags} --draw instanced"));
        assert!(table.contains("1 of 1") && table.contains(flags), "{table}");
        assert_eq!(table.contains("other settings"), !flags.is_empty(), "{table}");
    }
}

#[test]
fn shaders_lists_a_windows_pipelines_and_says_what_the_driver_lacks() {
    let folder = Folder::new();
    let table = folder.run("shaders dots.toml --json a.json --draw pulled --validate");
    let document = folder.json("a.json");
    let shaders = document["shaders"].as_array().unwrap();
    let has_statistics = shaders[0]["statistics"] != serde_json::json!({});
    assert_eq!(table.contains("This driver says nothing"), !has_statistics, "{table}");
    for (name, stage) in
        [("simulate/update.comp", "compute"), ("draw/pulled.vert", "vertex"), ("overlay/overlay.frag", "fragment")]
    {
        assert!(shaders.iter().any(|shader| shader["name"] == name && shader["stage"] == stage), "{name}");
    }
    folder.refuses("shaders dots.toml --code 999", "no shader `999`");
    if !has_statistics {
        folder.refuses("shaders dots.toml --code 1", "This driver says nothing");
    }
}

#[test]
fn sync_explains_drops_and_proves() {
    let folder = Folder::new();
    let text = folder.run("sync dots.toml --json plan.json --svg a.svg");
    assert!(text.contains("* barrier") && text.contains("pass simulate") && text.contains("semaphore"), "{text}");
    assert_eq!(folder.run("sync dots.toml --svg b.svg"), text);
    assert_eq!(folder.read("a.svg"), folder.read("b.svg"));
    for barrier in folder.json("plan.json")["barriers"].as_array().unwrap() {
        assert!(["id", "resource", "hazard", "why"].iter().all(|key| text.contains(barrier[key].as_str().unwrap())));
        assert!(barrier["verdict"].is_null(), "nothing was proved");
    }

    folder.run("sync dots.toml --prove --json proof.json");
    let proof = folder.json("proof.json");
    let barriers = proof["barriers"].as_array().unwrap();
    assert!(barriers.iter().all(|it| ["witnessed", "covered", "invisible"].iter().any(|name| it["verdict"] == *name)));
    let witnessed = barriers.iter().find(|barrier| barrier["verdict"] == "witnessed").unwrap();
    let output = folder.command("sync dots.toml --drop").arg(witnessed["id"].as_str().unwrap()).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success() && text.contains(witnessed["why"].as_str().unwrap()), "{text}");
    assert!(text.split_once("The validation layer says").unwrap().1.contains("_AFTER_"), "{text}");
}

#[test]
fn names_stay_text() {
    let (folder, name) = (Folder::new(), r#"=1+1,"<b>&é"#);
    folder.write("<i>&.toml", &DOTS.replace("dots", name));
    folder.run("render <i>&.toml --time 1 --dump a.csv");
    assert_eq!(rows(&folder.read("a.csv"))[0][1], format!("'{name}"));
    folder.run("bench <i>&.toml --counts 10 --frames 1 --size 32x32 --html a.html --set description=<u>");
    let html = folder.read("a.html");
    assert!(html.contains("<h1>&lt;i&gt;&amp;</h1>") && !html.contains("<i>&"));
    assert!(html.contains("&lt;u&gt;") && !html.contains("<u>"));
    folder.run("sync <i>&.toml --svg a.svg");
    let svg = folder.read("a.svg");
    assert!(svg.contains("&quot;&lt;b&gt;&amp;é") && !svg.contains("<b>") && !svg.contains("<i>"));
}
