//! The example under core and synchronization validation.

use std::{path::Path, process::Command};

#[test]
fn wgpu_and_lutin_draw_one_picture_and_the_layer_is_silent() {
    let out = Path::new(env!("CARGO_TARGET_TMPDIR")).join("wgpu.png");
    let output = Command::new(env!("CARGO_BIN_EXE_lutin-in-wgpu"))
        .arg(&out)
        .env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation")
        .env("VK_KHRONOS_VALIDATION_VALIDATE_SYNC", "true")
        .env("VK_KHRONOS_VALIDATION_SYNCVAL_SHADER_ACCESSES_HEURISTIC", "true")
        .env("VK_KHRONOS_VALIDATION_REPORT_FLAGS", "info,warn,error")
        .output()
        .unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success() && text.contains("Synchronization"), "the layer must announce itself:\n{text}");
    assert!(!text.contains("Validation Error") && !text.contains("Validation Warning"), "{text}");

    let picture = image::open(out).unwrap().into_rgb8();
    let count = |[left, top, right, bottom]: [u32; 4], wanted: fn([u8; 3]) -> bool| {
        let pixels = (left..right).flat_map(|x| (top..bottom).map(move |y| (x, y)));
        pixels.filter(|&(x, y)| wanted(picture.get_pixel(x, y).0)).count()
    };
    // Sparks rise golden from the pedestal, and turn red once they have bounced off what wgpu drew.
    let (golden, red) = (|[r, g, _]: [u8; 3]| r > 200 && g > 140, |[r, g, _]: [u8; 3]| r > 190 && g < 110);
    assert!(count([500, 100, 780, 350], golden) > 2000 && count([300, 400, 980, 650], red) > 500);
    // The nearest pillar hides the foot of the jet, and the sparks to either side of it show.
    let [left, pillar, right] = [530, 618, 706].map(|x| count([x, 385, x + 82, 500], golden));
    assert!(10 * pillar < left.min(right), "{left}, {pillar}, {right}");
}
