//! The program on a driver that has been given another device's limits or workarounds.

use lutin::Effect;

use crate::folder::*;

const LEAST: (&str, &str) = ("LUTIN_LIMITS", "least-accepted");

fn refusal(folder: &Folder, line: &str, limits: &str, code: i32, cause: &str) -> String {
    let output = folder.command(line).env("LUTIN_LIMITS", limits).output().unwrap();
    assert_fails(&output, code, cause);
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_device_with_vulkans_minimum_limits_is_refused_with_each_shortfall() {
    let folder = Folder::new();
    let why = "it allows 4 storage buffers in a shader where 14 are needed, and it allows 128 invocations in a \
               workgroup where 256 are needed";
    for line in ["render dots.toml --time 0 --out a.png", "bench", "sync", "shaders"] {
        refusal(&folder, line, "minimum", 1, why);
    }
    assert!(folder.run_with("devices", &[("LUTIN_LIMITS", "minimum")]).contains(why));
}

#[test]
fn every_scene_runs_within_the_other_minimum_limits() {
    let folder = Folder::new();
    for name in Effect::built_in_names() {
        // Buffers, images and bindings are each checked against the limits as they are made.
        folder
            .run_with(&format!("render {name} --particles 500 --time 0.2 --size 96x54 -o a.png --validate"), &[LEAST]);
        let picture = folder.picture("a.png");
        assert!(picture.pixels().any(|pixel| *pixel != picture[(0, 0)]), "{name}");
    }
}

#[test]
fn the_fewest_storage_buffers_run_every_key_of_the_first_release_and_refuse_only_more() {
    let folder = Folder::new();
    let every_key = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/every-key");
    for file in std::fs::read_dir(every_key).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), folder.path(file.file_name().to_str().unwrap())).unwrap();
    }
    let render = "render effect.toml --time 1 --dump - --validate";
    let dump = folder.run_with(render, &[LEAST]);
    assert!(dump.lines().count() > 10 && dump == folder.run(render));

    let crowded = "format = 1\nproperties.k = 1\ncollider = [{ kind = 'plane' }]\n[[emitter]]\ntrail = {}\nmodifier = [\
        { kind = 'flock' }, { kind = 'vector_field', file = 'breeze.fga' },\
        { kind = 'formula', code = 'acceleration.x += k;' }]";
    folder.write("crowded.toml", crowded);
    let render = "render crowded.toml --time 0.1 --dump -";
    refusal(&folder, render, LEAST.1, 1, "storage buffers, and this device allows 14");
    folder.run(render);
}

#[test]
fn what_passes_the_minimum_limits_is_refused_and_what_just_fits_runs() {
    let folder = Folder::new();
    let render = |flags: &str| format!("render dots.toml --time 0 --out a.png --size 32x32 {flags}");
    refusal(&folder, "render dots.toml --time 0 --out a.png --size 4097x1", LEAST.1, 2, "from 1 to 4096");
    folder.run_with("render dots.toml --time 0 --out a.png --size 4096x1 --validate", &[LEAST]);

    folder.write("dots.toml", &format!("{DOTS}position = [0, 0, 99]\ntrail = {{ points = 16 }}"));
    let error = refusal(&folder, &render("--particles 1M"), LEAST.1, 2, "the most that fit its largest buffer");
    let fits = error.trim_end().rsplit(' ').next().unwrap();
    folder.run_with(&format!("sync dots.toml --particles {fits} --validate"), &[LEAST]);
    folder.write("dots.toml", DOTS);
    refusal(&folder, &render("--particles 5M"), LEAST.1, 2, "the most that fit its largest buffer is 41");

    image::RgbaImage::from_pixel(5000, 16, [255; 4].into()).save(folder.path("wide.png")).unwrap();
    folder.write("dots.toml", &format!("{DOTS}sprite = {{ texture = 'wide.png' }}"));
    let output = folder.command(&render("--validate")).env(LEAST.0, LEAST.1).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && said.contains("is drawn at 2500x8, not 5000x16, since this device"), "{said}");
    let flipbook = |name, columns| {
        format!("[[emitter]]\nname = 'e{name}'\nsprite = {{ texture = 'wide.png', grid = [{columns}, 1] }}\n")
    };
    let flipbooks = |count: u32| String::from_iter((0..count).map(|index| flipbook(index, 200 + index)));
    folder.write("dots.toml", &format!("format = 1\n{}", flipbooks(6)));
    folder.run_with(&render("--validate"), &[LEAST]);
    folder.write("dots.toml", &format!("format = 1\n{}", flipbooks(7)));
    refusal(&folder, &render(""), LEAST.1, 2, "6 images of 256 layers, which this device allows");
}

#[test]
fn particles_and_sprites_on_several_pages_are_the_same_as_on_one() {
    // A page then holds 2,048. Deaths move particles from one page to the one before, and neighbours lie on all three.
    let folder = Folder::new();
    let text = "format = 1
        collider = [{ kind = 'plane', point = [0, -1, 0] }]
        [[emitter]]
        burst = 4500
        rate = 3000
        lifetime = [0.05, 0.9]
        shape = { kind = 'sphere', radius = 1 }
        velocity = { spread = 180, speed = 3 }
        color = [[0, 0, 0], [1, 1, 1]]
        modifier = [{ kind = 'flock', radius = 0.15 }]";
    folder.write("many.toml", text);
    for path in ["pulled", "tiled"] {
        let render = format!("render many.toml --time 0.11 --size 96x54 --draw {path} --validate --dump - --out");
        let whole = folder.run(&format!("{render} whole.png"));
        let paged = folder.run_with(&format!("{render} paged.png"), &[("LUTIN_LIMITS", "small-pages")]);
        assert!(whole.lines().count() > 2 * 2048 && whole == paged, "{path}");
        assert!(folder.picture("whole.png") == folder.picture("paged.png"), "{path}");
    }
}

#[test]
fn draws_split_for_a_mali_gpu_give_the_same_picture() {
    // Each kind of draw has more vertices than one rendering holds, and the later ones change the picture.
    let emitter = |keys: &str| format!("[[emitter]]\nshape = {{ kind = 'box', size = [30, 20, 2] }}\n{keys}\n");
    let folder = Folder::new();
    let emitters = [
        emitter("population = 620_000\nsize = 0.1\ncolor = [[0, 0, 0], [1, 1, 1]]"),
        emitter(
            "population = 30_000\nsize = 0.1\nvelocity.speed = 4\nalpha = 0.3\ntrail = { points = 16 }\nsort = false",
        ),
        emitter("population = 30_000\nsize = 0.12\nsprite.shape = 'sphere'"),
        emitter("population = 500\nsize = 0.05\nblend = 'additive'"),
    ];
    folder.write("many.toml", &format!("format = 1\n{}", emitters.concat()));
    let mali = [("LUTIN_QUIRKS", "mali")];

    let plan = folder.run_with("sync many.toml --draw pulled", &mali);
    assert!(["opaque-2", "trails-2", "blended-2"].iter().all(|node| plan.contains(node)), "{plan}");
    assert!(!folder.run_with("sync dots.toml", &mali).contains("split"));
    for path in ["instanced", "pulled", "compute", "tiled"] {
        let render = format!("render many.toml --time 0.1 --size 128x72 --draw {path} --validate --out");
        folder.run(&format!("{render} whole.png"));
        folder.run_with(&format!("{render} split.png"), &mali);
        assert!(folder.picture("whole.png") == folder.picture("split.png"), "{path}");
    }
    folder.run_with("sync dots.toml --particles 700k --draw pulled --prove", &mali);
}

#[test]
fn the_shaders_made_for_moltenvk_give_the_same_particles_and_its_timings_carry_a_warning() {
    let (folder, moltenvk) = (Folder::new(), [("LUTIN_QUIRKS", "moltenvk")]);
    let child = "[[emitter]]\nname = 'sparks'\nlifetime = 9\ncapacity = 999\nparent = { emitter = 'dots' }";
    folder.write("pair.toml", &format!("{DOTS}{child}"));
    let render = "render pair.toml --time 2.1 --dump - --validate";
    let [plain, adapted] = [folder.run(render), folder.run_with(render, &moltenvk)].map(|csv| rows(&csv));
    assert_eq!([plain.len(), adapted.len()], [250; 2]);
    for (a, b) in plain.iter().zip(&adapted) {
        let [a, b] = [a, b].map(|row| row.iter().filter_map(|cell| cell.parse::<f32>().ok()));
        assert!(a.zip(b).all(|(a, b)| (a - b).abs() < 1e-3));
    }
    let table = folder.run_with("bench dots.toml --counts 10 --frames 1 --size 32x32", &moltenvk);
    assert!(table.contains("time can land in the wrong row"), "{table}");
}
