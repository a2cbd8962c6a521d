//! Effect files through the public API: as people save them, get them wrong, and edit them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use lutin::{Camera, Effect, ErrorKind, Value};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::Value as Json;

const EVERY_KEY: &str = include_str!("fixtures/every-key/effect.toml");
const SHEET: &[u8] = include_bytes!("fixtures/every-key/sheet.png");
const REFERENCE: &str = include_str!("../docs/effects.md");

/// Loads `bytes` as `effect.toml`, in a folder that also holds `Art/new café.png`. Errors leave the folder out.
fn load(bytes: impl AsRef<[u8]>) -> Result<(Effect, Vec<PathBuf>), String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("effect.toml");
    fs::create_dir(folder.path().join("Art")).unwrap();
    fs::write(folder.path().join("Art/new café.png"), SHEET).unwrap();
    fs::write(&path, bytes).unwrap();
    let prefix = folder.path().join("").display().to_string();
    let effect = Effect::load(path).map_err(|error| error.to_string().replace(&prefix, ""))?;
    let files = effect.files().iter().map(|file| file.strip_prefix(folder.path()).unwrap().into()).collect();
    Ok((effect, files))
}

/// The fixture, with built-in assets so that it can be parsed from anywhere.
fn portable_fixture() -> String {
    EVERY_KEY.replace("sheet.png", "builtin:ember").replace("pyramid.obj", "builtin:torus")
}

#[test]
fn every_built_in_loads_and_scales() {
    for name in Effect::built_in_names() {
        let mut effect = Effect::built_in(&name.to_uppercase()).unwrap();
        assert_eq!((effect.name(), effect.files()), (name, vec![]));
        assert_eq!(effect.warnings(), []);
        effect.set_population(1 << 20).unwrap();
        assert!(effect.population().abs_diff(1 << 20) < 1 << 14, "{name}: {}", effect.population());
    }
    let error = Effect::built_in("fountian").unwrap_err();
    assert_eq!(error.to_string(), "no built-in effect is named \"fountian\"; did you mean `fountain`?");
}

#[test]
fn mistakes_in_instances_are_named() {
    let emitters =
        "[[emitter]]\nname = 'a'\nrate = 5\nlight = {}\nmarker = true\n[[emitter]]\nname = 'b'\nparent.emitter = 'a'";
    let parse =
        |group: &str| Effect::parse(&format!("format = 1\ninstances = [{{ name = 'x', {group} }}]\n{emitters}"));
    for (group, expected) in [
        ("emitters = ['a', 'c']", "no emitter is named \"c\""),
        ("emitters = ['a', 'b', 'A']", "\"a\" is listed twice"),
        ("emitters = ['a']", "\"b\" follows \"a\"; list both or neither"),
        ("emitters = ['a', 'b'], rate = 1", "these instances never end"),
        ("emitters = ['a', 'b'], count = 3, capacity = 2", "3 exceeds the capacity of 2"),
    ] {
        let error = parse(group).unwrap_err().to_string();
        assert!(error.starts_with("effect:2: instances.0.") && error.contains(expected), "{error}");
    }
    let effect = parse("emitters = ['a', 'b'], count = 3").unwrap();
    assert_eq!(effect.get("instances.0.capacity"), Some(3.into()));
    let warnings: Vec<_> = effect.warnings().iter().map(ToString::to_string).collect();
    let warns_of = |text| warnings.iter().any(|warning| warning.contains(text));
    assert!(warns_of("an instance has no marker") && !warns_of("light"), "{warnings:?}");
}

#[test]
fn omitted_keys_have_neutral_defaults() {
    let effect = Effect::parse("format = 1\n[[emitter]]").unwrap();
    assert_eq!(effect.camera(), Camera::default());
    for (key, expected) in [
        ("emitter.0.name", Some("emitter1".into())),
        ("Emitter.Emitter1.Rate", Some(100.into())),
        ("emitter.0.capacity", Some(6000.into())),
        ("emitter.0.size", Some(0.1.into())),
        ("emitter.0.velocity.direction", Some([0, 1, 0].into())),
        ("emitter.0.shape.kind", Some("point".into())),
        ("emitter.0.sort", Some(true.into())),
        ("emitter.0.velocity", None),
        ("emitter.0.use_look", None),
        ("emitter.1.rate", None),
        ("post.bloom.strength", None),
    ] {
        assert_eq!(effect.get(key), expected, "{key}");
    }
}

#[test]
fn files_load_as_people_save_them() {
    let clean = "format = 1\ndescription = \"Fée €\"\n[[emitter]]\nburst = 10000\nblend = \"additive\"\n\
                 sprite.texture = \"Art/new café.png\"\n[[emitter.modifier]]\nkind = \"drag\"\n";
    let marked = format!("\u{feff}{clean}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let variants: [Vec<u8>; _] = [
        clean.into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(clean).0.into(),
        [b"# \xe9\n", clean.as_bytes()].concat(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace(" = ", "\u{a0}=\t").into(),
        clean
            .replace("[[emitter]]\nburst", "[[Emitter]]\n'BURST'")
            .replace("drag", "Drag")
            .replace("add", "ADD")
            .into(),
        clean.replace("10000", "1e4").replace("= 1\n", "= 1.0\n").into(),
        clean.replace('/', "\\").into(),
        clean.replace('/', "\\\\").into(),
        clean.replace("Art/new café.png", "art/NEW CAFÉ.PNG").into(),
    ];
    let expected = [Value::from("Fée €"), 10_000.into(), "additive".into(), "drag".into()].map(Some);
    for bytes in variants {
        let (effect, files) = load(&bytes).unwrap();
        let keys = ["description", "emitter.0.burst", "emitter.0.blend", "emitter.0.modifier.0.kind"];
        assert_eq!(keys.map(|key| effect.get(key)), expected, "{}", bytes.escape_ascii());
        assert!(files[0] == Path::new("effect.toml") && files.len() == 2, "{files:?}");
    }
}

/// Each paragraph is the text that follows `format = 1` and `[[emitter]]`, then the error that it earns.
const MISTAKES: &str = include_str!("fixtures/every-key/mistakes.txt");

#[test]
fn mistakes_get_a_file_a_line_a_key_and_a_remedy() {
    for case in MISTAKES.replace("\r\n", "\n").trim_end().split("\n\n") {
        let (text, expected) = case.rsplit_once('\n').unwrap();
        let found = load(format!("format = 1\n[[emitter]]\n{text}")).unwrap_err();
        assert_eq!(found, expected);
    }
}

#[test]
fn a_mistake_in_a_formula_has_its_line_and_column_however_the_file_is_saved() {
    let start = "format = 1\n[[emitter]]\n[[emitter.look]]\nname = 'a'\n[[emitter.look.modifier]]\nkind = 'formula'\n";
    for (code, place) in [
        ("code = \"/* é\\t\\u00e9 */ velocity = positon;\"", "7:36"),
        ("code = '''\n    // One line.\n\n\tvelocity = positon;\n'''", "10:13"),
        ("code = \"\"\"velocity = \\\n   positon;\"\"\"", "8:4"),
    ] {
        for newline in ["\n", "\r\n", "\r"] {
            let problem = "emitter.0.look.0.modifier.0.code: `positon` is unknown; did you mean `position`?";
            let error = load(format!("{start}{code}").replace('\n', newline)).unwrap_err();
            assert_eq!(error, format!("effect.toml:{place}: {problem}"), "{newline:?}");
        }
    }
}

#[test]
fn a_key_that_names_a_property_is_edited_and_scaled_through_it() {
    let emitter = "[[emitter]]\nrate = 'Flow'\nlifetime = 1\ncolor = 'paint'\n";
    let text = format!("format = 1\n[properties]\nflow = 10\npaint = [1, 0, 0]\nspare = 1\n{emitter}{emitter}");
    let mut effect = Effect::parse(&text).unwrap();
    assert_eq!((effect.get("emitter.0.rate"), effect.population()), (Some("flow".into()), 20));
    let offered = effect.parameters().into_iter().map(|it| (it.key, it.min, it.color));
    let expected = [("flow", Some(0.0), false), ("paint", Some(0.0), true), ("spare", None, false)];
    assert!(offered.take(3).eq(expected.map(|(name, min, color)| (format!("properties.{name}"), min, color))));
    let warnings = Vec::from_iter(effect.warnings().iter().map(ToString::to_string));
    assert_eq!(warnings, ["effect:5: properties.spare: nothing depends on it; use it, or remove it"]);

    effect.set_population(500).unwrap();
    assert_eq!(effect.source(), text.replace("flow = 10", "flow = 250"));
    assert!(effect.set("properties.flow", -1).unwrap_err().to_string().contains("emitter.0.rate: -1 is negative"));
    effect.set("properties.added", "#fff").unwrap();
    effect.set("emitter.1.color", "added").unwrap();
}

#[test]
fn a_built_in_flipbook_knows_its_grid() {
    let text = "format = 1
        [[emitter]]
        sprite = { texture = 'builtin:spark' }
        look = [
            { name = 'a', sprite = { texture = 'Builtin:Smoke', frames = 16 } },
            { name = 'b', sprite = { texture = 'builtin:smoke', grid = [1, 1] } },
        ]";
    let effect = Effect::parse(text).unwrap();
    let grids = ["", "look.0.", "look.1."].map(|owner| effect.get(&format!("emitter.0.{owner}sprite.grid")).unwrap());
    assert_eq!(grids, [[1, 1], [4, 4], [1, 1]].map(Value::from));
}

#[test]
fn files_that_are_no_effect_or_too_much_of_one_are_refused() {
    let repeated = |part: &str, count| format!("format = 1\n[[emitter]]\n{}", part.repeat(count));
    let curve = format!("[[emitter.modifier]]\nkind = 'alpha_over_life'\ncurve = {:?}\n", [1; 16]);
    for (text, expected) in [
        (String::new(), ":1: format: missing; begin the file with `format = 1`"),
        ("\nformat = 2\nnew = 1".into(), ":2: format: 2 is newer than this Lutin, which reads format 1; upgrade Lutin"),
        ("format = 1".into(), ":1: emitter: missing; write each as a table under [[emitter]]"),
        (
            "format = 1\n[emitter]".into(),
            ":2: emitter: a table does not fit here; write each as a table under [[emitter]]",
        ),
        ("\0\0\0\0".into(), ": not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8"),
        (repeated(" ", 1 << 20), ": larger than the limit of 1 MiB; use a smaller file"),
        (repeated("[[emitter]]\n", 64), ":2: emitter: 65 entries are too many; give at most 64"),
        (repeated(&curve, 7), ":3: emitter.0.modifier: the curves have 112 keys in all; use at most 96"),
        (
            repeated("[[collider]]\nkind = 'box'\ninside = true\n", 6),
            ":19: collider.5.kind: makes 36 colliders, counting a dome as 2 and an inside box as 6; use at most 32",
        ),
    ] {
        assert_eq!(load(text).unwrap_err(), format!("effect.toml{expected}"));
    }
}

#[test]
fn edits_keep_comments_layout_and_line_endings() {
    let before = "# Top\nformat = 1\n[post.bloom] # glow\n[[Emitter]]\nname = 'a.b'\nRate = 5  # slow\n\
                  color = [\n  1, # red\n  0, 0]\nvelocity = { speed = 1 }\ntrail = {}\nsprite.fps = 2 # last\n\n# End";
    let after = "# Top\nformat = 1\ncamera.fov = 30\npost.exposure = 2\n[post.bloom] # glow\nradius = 0.5\n\
                 [[Emitter]]\nname = 'a.b'\nRate = 0.1  # slow\ncolor = [\n  0.5, # red\n  1, 0]\n\
                 velocity = { speed = [1, 2], spread = 9 }\ntrail = { points = 4 }\nsprite.fps = 2 # last\n\
                 sprite.shape = \"glow\"\nposition = [0, 3, 0]\n\n# End";
    let edits: [(_, Value); _] = [
        ("camera.fov", 30.into()),
        ("post.exposure", 2.into()),
        ("post.bloom.radius", 0.5.into()),
        ("emitter.a.b.rate", 0.1_f32.into()),
        ("emitter.0.color", [0.5, 1.0, 0.0].into()),
        ("emitter.0.velocity.speed", [1, 2].into()),
        ("emitter.0.velocity.spread", 9.into()),
        ("emitter.0.trail.points", 4.into()),
        ("emitter.0.sprite.shape", "glow".into()),
        ("emitter.0.position.1", 3.into()),
    ];
    for newline in ["\n", "\r\n"] {
        let mut effect = Effect::parse(&before.replace('\n', newline)).unwrap();
        for (key, value) in edits.clone() {
            effect.set(key, value.clone()).unwrap();
            assert_eq!(effect.get(key), Some(value));
        }
        assert_eq!(effect.source(), after.replace('\n', newline));
    }
}

#[test]
fn a_refused_edit_changes_nothing() {
    let text = "format = 1\n[[emitter]]\nsize = 1";
    let mut effect = Effect::parse(text).unwrap();
    for (key, value, expected) in [
        ("emitter.0.size", f64::NAN, "effect: emitter.0.size: NaN is not finite; write a number"),
        ("emitter.0.sise", 1.0, "effect: emitter.0.sise: unknown key; did you mean `size`?"),
        ("emitter.0.size.width", 1.0, "effect: emitter.0.size.width: `emitter.0.size` has no parts; set it as a whole"),
        ("emitter.1.size", 1.0, "effect: emitter.1.size: `emitter` has no such entry; it has 1, numbered from 0"),
        (
            "emitter.emiter1.size",
            1.0,
            "effect: emitter.emiter1.size: no emitter is named \"emiter1\"; did you mean `emitter1`?",
        ),
        ("a b", 1.0, "effect: a b: not a key; write one such as `emitter.0.rate`"),
    ] {
        let error = effect.set(key, value).unwrap_err();
        assert_eq!((error.kind(), error.to_string().as_str(), effect.source()), (ErrorKind::Input, expected, text));
    }
}

#[test]
fn parameters_are_the_written_numbers_and_colours_in_order() {
    let text = "format = 1
        collider = [{ kind = 'dome', restitution = 0.5 }]
        [[emitter]]
        name = 'a'
        lifetime = [1, 2]
        burst = 3
        color = ['#f00', [0, 0, 1, 1]]
        modifier = [{ kind = 'drag', rate = 2 }]
        [post]
        exposure = 1";
    let parameters = Effect::parse(text).unwrap().parameters();
    let found = parameters.iter().map(|p| (&*p.key, &*p.group, p.value.clone(), p.whole, p.min, p.max));
    let expected = [
        ("collider.0.restitution", "dome", 0.5.into(), false, Some(0.0), Some(1.0)),
        ("emitter.0.lifetime", "a", [1, 2].into(), false, Some(0.0), None),
        ("emitter.0.burst", "a", 3.into(), true, Some(0.0), None),
        ("emitter.0.color.0", "a", "#f00".into(), false, None, None),
        ("emitter.0.color.1", "a", [0, 0, 1, 1].into(), false, Some(0.0), Some(100.0)),
        ("emitter.0.modifier.0.rate", "a: drag", 2.into(), false, Some(0.0), None),
        ("post.exposure", "post", 1.into(), false, Some(0.0), Some(1000.0)),
    ];
    assert_eq!(Vec::from_iter(found), expected);
    assert!(parameters.iter().all(|it| it.color == it.key.contains("color")));
    assert_eq!(parameters[6].help, "Multiplies the picture.");
}

/// Collects `Type.kind.key` for the keys that `rule` allows, or only for those that `value` uses.
fn collect_keys(schema: &Json, owner: &str, rule: &Json, value: Option<&Json>, keys: &mut BTreeSet<String>) {
    let list = |json: &Json| json.as_array().cloned().unwrap_or_default();
    if let Some(name) = rule["$ref"].as_str().and_then(|path| path.strip_prefix("#/$defs/")) {
        // Solids and colliders share their geometry.
        collect_keys(schema, &name.replace("Solid", "Collider"), &schema["$defs"][name], value, keys);
    }
    for form in [list(&rule["anyOf"]), list(&rule["oneOf"])].concat() {
        collect_keys(schema, owner, &form, value, keys);
    }
    if let Some(item) = rule.get("items") {
        match value {
            Some(items) => list(items).iter().for_each(|one| collect_keys(schema, owner, item, Some(one), keys)),
            None => collect_keys(schema, owner, item, None, keys),
        }
    }
    let kind = &rule["properties"]["kind"]["const"];
    for (key, inner) in rule["properties"].as_object().into_iter().flatten() {
        if value.is_none_or(|table| table["kind"] == *kind && table.get(key).is_some()) {
            let shared = owner == "Collider" && ["inside", "restitution", "friction", "surface"].contains(&&**key);
            keys.insert(format!("{owner}.{}.{key}", kind.as_str().filter(|_| !shared).unwrap_or_default()));
            collect_keys(schema, owner, inner, value.map(|table| &table[key]), keys);
        }
    }
}

fn keys_of(file: Option<&Json>) -> BTreeSet<String> {
    let schema = serde_json::from_str(&Effect::json_schema()).unwrap();
    let mut keys = BTreeSet::new();
    collect_keys(&schema, "", &schema, file, &mut keys);
    keys
}

#[test]
fn the_fixture_loads_and_uses_every_key() {
    let effect = Effect::load("tests/fixtures/every-key/effect.toml").unwrap();
    let names: Vec<_> = effect.files().iter().map(|file| file.file_name().unwrap().to_owned()).collect();
    assert_eq!(names, ["effect.toml", "sheet.png", "pyramid.obj"]);
    let later = Effect::load(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/every-key/later-keys.toml"));
    let keys_in = |text: &str| keys_of(Some(&toml::from_str(text).unwrap()));
    let (all, used) = (keys_of(None), &keys_in(EVERY_KEY) | &keys_in(later.unwrap().source()));
    assert!(all.contains("Modifier.vortex.pull"));
    assert_eq!(Vec::from_iter(all.difference(&used)), [""; 0]);
}

/// The files of a folder, under `pack/`, as a game's archive would give them.
fn packed(files: Vec<(&'static str, Vec<u8>)>) -> impl Fn(&str) -> std::io::Result<Vec<u8>> + Send + Sync + 'static {
    move |name| match files.iter().find(|(known, _)| name.strip_prefix("pack/") == Some(known)) {
        Some((_, bytes)) => Ok(bytes.clone()),
        None if name.contains("locked") => Err(std::io::Error::other("wrong key")),
        None => Err(std::io::ErrorKind::NotFound.into()),
    }
}

#[test]
fn an_effect_loads_from_an_archive_as_from_the_disk() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/every-key");
    let files = ["effect.toml", "sheet.png", "pyramid.obj"].map(|name| (name, fs::read(folder.join(name)).unwrap()));
    let from_archive = Effect::load_from(r".\pack\effect.toml", packed(files.into())).unwrap();
    assert_eq!(format!("{from_archive:?}"), format!("{:?}", Effect::load(folder.join("effect.toml")).unwrap()));
    assert_eq!(from_archive.files(), ["pack/effect.toml", "pack/sheet.png", "pack/pyramid.obj"].map(PathBuf::from));
}

/// Each file holds no more than a signature, so it is refused with or without its feature.
#[test]
fn a_format_asks_for_its_feature_only_if_that_is_off() {
    let formats: [(&str, &[u8], &str, &str, bool); _] = [
        ("mesh = 'a.gltf'", b"{", "glTF", "gltf", cfg!(feature = "gltf")),
        ("mesh = 'a.GLB'", b"glTF", "glTF", "gltf", cfg!(feature = "gltf")),
        ("mesh = 'a.ply'", b"ply", "PLY", "ply", cfg!(feature = "ply")),
        ("mesh = 'a.stl'", b"solid", "STL", "stl", cfg!(feature = "stl")),
        ("texture = 'a'", b"BM", "BMP", "bmp", cfg!(feature = "bmp")),
        ("texture = 'a'", b"DDS ", "DDS", "dds", cfg!(feature = "dds")),
        ("texture = 'a'", b"\x76\x2f\x31\x01", "EXR", "exr", cfg!(feature = "exr")),
        ("texture = 'a'", b"#?RADIANCE", "HDR", "hdr", cfg!(feature = "hdr")),
        ("texture = 'a'", b"#?RGBE", "HDR", "hdr", cfg!(feature = "hdr")),
        ("texture = 'a'", b"\xff\xd8\xff", "JPEG", "jpeg", cfg!(feature = "jpeg")),
        ("texture = 'a'", b"", "TGA", "tga", cfg!(feature = "tga")),
        ("texture = 'a'", b"RIFF\0\0\0\0WEBP", "WebP", "webp", cfg!(feature = "webp")),
    ];
    for (key, bytes, name, feature, is_on) in formats {
        let text = format!("format = 1\n[[emitter]]\nsprite.{key}");
        let files = vec![("a.toml", text.into()), (key.split('\'').nth(1).unwrap(), bytes.to_vec())];
        let problem = Effect::load_from("pack/a.toml", packed(files)).unwrap_err().to_string();
        let says = [format!("cannot read {name}"), format!("`{feature}` feature")].map(|it| problem.contains(&it));
        assert_eq!(says, [!is_on; 2], "{problem}");
    }
}

#[test]
#[cfg(feature = "gltf")]
fn an_archive_serves_edits_and_a_meshs_own_files_and_never_the_disk() {
    let corners: [f32; 9] = [0., 0., 0., 1., 0., 0., 0., 1., 0.];
    let gltf = serde_json::json!({
        "asset": { "version": "2.0" },
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 } }] }],
        "accessors": [{ "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3" }],
        "bufferViews": [{ "buffer": 0, "byteLength": 36 }],
        "buffers": [{ "uri": "../data/a%20b.bin", "byteLength": 36 }],
    });
    let files = vec![
        ("a.toml", b"format = 1\n[[emitter]]\nshape = { kind = 'mesh', file = 'builtin:torus' }".to_vec()),
        ("meshes/a.gltf", gltf.to_string().into()),
        ("data/a b.bin", corners.iter().flat_map(|part| part.to_le_bytes()).collect()),
        ("huge.toml", vec![b' '; 2 << 20]),
    ];
    let mut effect = Effect::load_from("pack/a.toml", packed(files.clone())).unwrap();
    effect.set("emitter.0.shape.file", "meshes/a.gltf").unwrap();
    assert!(effect.files().contains(&"pack/data/a b.bin".into()));

    let on_disk = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/every-key/pyramid.obj");
    for (file, words) in [
        (on_disk.to_str().unwrap(), "pyramid.obj: no such file"),
        ("locked.obj", "pack/locked.obj: cannot be read (wrong key)"),
        ("torus", "did you mean `builtin:torus`?"),
    ] {
        let error = effect.set("emitter.0.shape.file", file).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(words), "{error}");
    }
    assert!(Effect::load_from("pack/huge.toml", packed(files)).unwrap_err().to_string().contains("limit of 1 MiB"));
}

#[test]
fn the_published_schema_is_current() {
    let published = include_str!("../docs/effect.schema.json").replace("\r\n", "\n");
    assert!(published == Effect::json_schema(), "run `lutin schema > docs/effect.schema.json`");
}

#[test]
fn the_reference_mentions_every_key_and_its_examples_load() {
    let keys = keys_of(None);
    let words = keys.iter().flat_map(|key| key.split('.').skip(1)).filter(|word| !word.is_empty());
    let is_mentioned = |word| REFERENCE.contains(&format!("`{word}`"));
    assert_eq!(Vec::from_iter(words.filter(|&word| !is_mentioned(word))), [""; 0]);

    let examples: Vec<_> = REFERENCE.split("```toml").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(!examples.is_empty());
    for example in examples {
        assert!(Effect::parse(example).unwrap().population() > 0, "{example}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn a_mutated_effect_is_refused_on_one_line_or_usable(
        at in any::<Index>(),
        length in 0..4usize,
        patch in select(&["", "0", "9e5", "-", "nan", "[", "]", "{", "\"", "'", "\\", "é", "\n", "\r", ".", ",", "#"]),
    ) {
        let mut text = portable_fixture();
        let start = at.index(text.len() - length);
        text.replace_range(start..start + length, patch);
        match Effect::parse(&text) {
            Ok(effect) => prop_assert!(effect.settle_time().is_finite() && !effect.parameters().is_empty()),
            Err(error) => {
                let message = error.to_string();
                prop_assert!(message.starts_with("effect:") && message.contains("; "), "{message}");
                prop_assert_eq!(message.lines().count(), 1);
            }
        }
    }
}

#[test]
fn every_parameter_takes_extreme_values_or_refuses_them() {
    let effect = Effect::parse(&portable_fixture()).unwrap();
    for parameter in effect.parameters().into_iter().filter(|parameter| !parameter.key.ends_with("resolution")) {
        for number in [parameter.min.unwrap_or(-1e6), parameter.max.unwrap_or(1e6)] {
            let value = match &parameter.value {
                Value::List(items) => vec![number; items.len()].into(),
                _ => Value::from(number),
            };
            let mut edited = effect.clone();
            match edited.set(&parameter.key, value.clone()) {
                Ok(()) => assert!(edited.get(&parameter.key) == Some(value) && edited.settle_time().is_finite()),
                Err(_) => assert_eq!(edited.source(), effect.source()),
            }
        }
    }
}
