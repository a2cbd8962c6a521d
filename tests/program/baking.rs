//! Flipbook sheets, true alpha and EXR, and removing a key with `--set`.

use exr::prelude::read_first_rgba_layer_from_file;

use crate::folder::*;

/// The picture is 10 m high.
const CAMERA: &str = "format = 1\ncamera = { position = [0, 0, 5], fov = 90, projection = 'orthographic' }\n";
const SQUARE: &str = "[[emitter]]\nburst = 1\nlifetime = 9\nsprite.shape = 'square'\n";

/// Rows of pixels.
fn exr(folder: &Folder, name: &str) -> Vec<Vec<[f32; 4]>> {
    let image = read_first_rgba_layer_from_file(
        folder.path(name),
        |size, _| vec![vec![[0.0; 4]; size.0]; size.1],
        |rows, at, pixel: (f32, f32, f32, f32)| rows[at.1][at.0] = pixel.into(),
    );
    image.unwrap().layer_data.channel_data.pixels
}

fn numbers(text: &str) -> Vec<f32> {
    text.split_whitespace().filter_map(|word| word.parse().ok()).collect()
}

#[test]
fn each_kind_of_alpha_holds_the_light_and_the_cover() {
    let folder = Folder::new();
    let encoded = |light: f32| 255.0 * (1.055 * light.powf(1.0 / 2.4) - 0.055);
    // The light of the red channel is 0.8 x 0.5, and alpha blending hides half of the background.
    for (blend, kind, [red, alpha]) in [
        ("alpha", "straight", [0.8, 0.5]),
        ("alpha", "premultiplied", [0.4, 0.5]),
        ("additive", "straight", [1.0, 0.4]),
        ("additive", "premultiplied", [0.4, 0.0]),
    ] {
        folder.write("a.toml", &format!("{CAMERA}{SQUARE}size = 4\ncolor = [0.8, 0.2, 0.1, 0.5]\nblend = '{blend}'"));
        let line = format!("render a.toml --time 0.1 --size 16x16 --transparent --alpha {kind}");
        folder.run(&format!("{line} -o a.png"));
        folder.run(&format!("{line} -o a.exr"));
        let (png, floats) = (folder.picture("a.png"), exr(&folder, "a.exr"));
        let ([png_red, .., png_alpha], [exr_red, .., exr_alpha]) = (png[(8, 8)].0.map(f32::from), floats[8][8]);
        assert!((png_red - encoded(red)).abs() <= 1.5 && (png_alpha - 255.0 * alpha).abs() <= 1.0, "{blend} {kind}");
        assert!((exr_red - red).abs() < 0.003 && (exr_alpha - alpha).abs() < 0.003, "{blend} {kind}");
        // Nothing covers the corner. With straight alpha it has the square's colour all the same.
        assert_eq!((png[(0, 0)][3], png[(0, 0)][0] > 200), (0, kind == "straight"), "{blend} {kind}");
    }
}

#[test]
fn an_exr_has_the_exposure_and_no_tone_curve_or_clipping() {
    let folder = Folder::new();
    let post = "background = [0.5, 0, 0]\npost = { exposure = 2, tonemap = 'filmic' }\n";
    folder.write("a.toml", &format!("{CAMERA}{post}{SQUARE}size = 4\nintensity = 20"));
    for flags in ["", "--msaa 4"] {
        folder.run(&format!("render a.toml --time 0.1 --duration 0.2 --fps 10 --size 16x16 -o a-%d.exr {flags}"));
        let rows = exr(&folder, "a-1.exr");
        assert_eq!((rows[8][8], rows[0][0]), ([40.0, 40.0, 40.0, 1.0], [1.0, 0.0, 0.0, 1.0]), "{flags}");
    }
}

#[test]
fn a_sheets_cells_are_the_frames_of_the_animation() {
    let folder = Folder::new();
    for looping in ["", "--loop"] {
        let line = format!("render dots.toml --time 0.2 --duration 0.75 --size 24x16 {looping}");
        let text = folder.run(&format!("{line} --sheet 3x2 --no-fit -o sheet.png"));
        assert_eq!(numbers(&text)[..2], [6.0, 8.0], "{text}");
        folder.run(&format!("{line} --fps 8 --transparent --alpha straight -o f-%d.png"));
        let sheet = folder.picture("sheet.png");
        assert_eq!(sheet.dimensions(), (72, 32));
        for cell in 0..6 {
            let part = image::imageops::crop_imm(&sheet, cell % 3 * 24, cell / 3 * 16, 24, 16).to_image();
            assert!(part.pixels().any(|pixel| pixel[3] > 100));
            assert!(part == folder.picture(&format!("f-{cell}.png")), "{cell} {looping}");
        }
    }
}

#[test]
fn a_sheet_fits_what_is_small_large_or_out_of_view_and_has_no_scenery() {
    let folder = Folder::new();
    let scenery = "background = '#fff'\n[[solid]]\nkind = 'sphere'\nradius = 3\n";
    for (size, [x, y]) in [(0.3, [1.0, 2.0]), (14.0, [0.0, 0.0]), (2.0, [-9.0, 0.0])] {
        let stray = format!("{SQUARE}size = {}\nalpha = 0.02\nposition = [4, 9, 0]", size / 20.0);
        folder.write("a.toml", &format!("{CAMERA}{scenery}{SQUARE}size = {size}\nposition = [{x}, {y}, 0]\n{stray}"));
        let text = folder.run("render a.toml --time 0.1 --duration 1 --sheet 1x1 --size 64x64 -o a.png");
        let [_, _, width, height, across, down] = numbers(&text)[..] else { panic!("{text}") };
        assert!(width == height && (1.04..1.2).contains(&(width / size)), "{text}");
        let middle = [(0.5 - across) * width, (down - 0.5) * height];
        assert!((middle[0] - x).abs() < 0.04 * size && (middle[1] - y).abs() < 0.04 * size, "{size}: {text}");

        let cover: f32 = folder.picture("a.png").pixels().map(|pixel| f32::from(pixel[3]) / 255.0).sum();
        let side = cover.sqrt() / 64.0 * width;
        assert!((side / size - 1.0).abs() < 0.02, "{side} m in place of {size}");
    }
}

#[test]
fn bloom_fades_out_before_the_edge_of_a_cell() {
    let folder = Folder::new();
    folder.write("a.toml", &format!("{CAMERA}post.bloom.strength = 1\n{SQUARE}size = 2\nintensity = 5"));
    folder.run("render a.toml --time 0.1 --duration 1 --sheet 1x1 --size 64x64 -o a.exr");
    let row = &exr(&folder, "a.exr")[32];
    assert!(row[0] == [0.0; 4] && row[3][0] > 0.05 && row[3][3] == 0.0 && row[32][3] == 1.0, "{row:?}");
}

#[test]
fn loaded_back_as_a_texture_a_sheet_looks_like_the_original() {
    let folder = Folder::new();
    let ground = format!("{CAMERA}background = [0.1, 0.2, 0.3]\n");
    let cloud = |blend: &str, color: &str| {
        format!(
            "[[emitter]]\nburst = 12\nlifetime = 9\nposition = [1, -0.5, 0]\nsize = 2\nsprite.shape = 'glow'\n\
             velocity = {{ spread = 180, speed = [0.5, 2] }}\nblend = '{blend}'\ncolor = {color}\n"
        )
    };
    let smoke = cloud("alpha", "[0.3, 0.1, 0.02, 0.6]");
    let with_sparks = smoke.clone() + &cloud("additive", "[0.1, 0.2, 0.05]");
    for (emitters, file, flags, key) in [
        (&smoke, "s.png", "", ""),
        (&smoke, "s.exr", "--alpha straight", ", premultiplied = false"),
        (&with_sparks, "s.png", "--alpha premultiplied", ""),
        (&with_sparks, "s.exr", "", ""),
    ] {
        folder.write("a.toml", &format!("{ground}{emitters}"));
        let text =
            folder.run(&format!("render a.toml --time 0.25 --duration 1 --sheet 2x2 --size 96x96 -o {file} {flags}"));
        let [_, _, size, _, across, down] = numbers(&text)[..] else { panic!("{text}") };
        let (x, y) = ((0.5 - across) * size, (down - 0.5) * size);
        let sprite = format!("sprite = {{ texture = '{file}', grid = [2, 2]{key} }}");
        let quad = format!("[[emitter]]\nburst = 1\nlifetime = 1\nsize = {size}\nposition = [{x}, {y}, 0]\n{sprite}");
        folder.write("b.toml", &format!("{ground}{quad}"));

        // The third cell is the effect at 0.75 s, and is shown from 0.5 s on.
        folder.run("render a.toml --time 0.75 --size 128x128 -o a.png");
        folder.run("render b.toml --time 0.6 --size 128x128 -o b.png");
        let [original, baked] = ["a.png", "b.png"].map(|name| folder.picture(name).into_raw());
        let most = |other: &mut dyn Iterator<Item = &u8>| original.iter().zip(other).map(|(a, b)| a.abs_diff(*b)).max();
        let (error, contrast) = (most(&mut baked.iter()), most(&mut original[..4].iter().cycle()));
        assert!(error <= Some(6) && contrast > Some(50), "{file} {flags}: off by {error:?} of {contrast:?}");
    }
}

#[test]
fn what_cannot_be_baked_is_refused() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("--duration 1 --sheet 64x2 -o a.png", "would be 16384x512 pixels"),
        ("--duration 1 --sheet 2x2 -o a.gif", "one bit of alpha"),
        ("--duration 1 --sheet 2x2 -o a-%d.png", "a sheet is one picture"),
        ("--duration 1 -o a.exr", "an EXR holds one picture"),
        ("--duration 1 --sheet 2x2 --size 8x8 --set emitter.0.delay=5 -o a.png", "sees no particle"),
        ("--time 1 --set emitter.0.sise= -o a.png", "did you mean `size`"),
        ("--time 1 --set emitter.dotts= -o a.png", "did you mean `dots`"),
        ("--time 1 --set format= -o a.png", "format"),
    ] {
        folder.refuses(&format!("render dots.toml {flags}"), cause);
    }
    assert_eq!(folder.files(), ["dots.toml"]);
}

#[test]
fn set_with_no_value_removes_a_key_a_table_or_an_emitter() {
    let folder = Folder::new();
    let more = "alpha = 0.5\n[[emitter]]\nname = 'more'\nburst = 9\nsize = 1\n[post.bloom]\nstrength = 1";
    folder.write("a.toml", &format!("{DOTS}{more}"));
    let picture = |flags: &str| {
        folder.run(&format!("render {flags} --time 0.3 --size 32x32 -o a.png"));
        folder.picture("a.png")
    };
    let removed = "--set emitter.more= --set post.bloom= --set emitter.dots.alpha= --set emitter.0.delay= --set sky=";
    assert!(picture("a.toml") != picture("dots.toml"));
    assert!(picture(&format!("a.toml {removed}")) == picture("dots.toml"));
}
