//! Tests that translate the shaders to Metal's language with SPIRV-Cross, as MoltenVK does.

use std::process::Command;

use super::{formulas::linked_examples, table::all_versions};
use crate::vulkan::{Constants, Quirks, ShaderCode};

fn translate(shader: &ShaderCode, quirks: Quirks) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytemuck::cast_slice(&shader.for_driver(&Constants::default(), &quirks))).unwrap();
    let output = Command::new("spirv-cross").args(["--msl", "--msl-version", "20400"]).arg(file.path()).output();
    let output = output.expect("spirv-cross is installed");
    assert!(output.status.success(), "{}: {}", shader.name, String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn every_shader_translates_with_no_unoptimized_function() {
    // MoltenVK offers neither geometry shaders nor mesh shaders.
    let offered = all_versions().filter(|shader| !shader.name.ends_with(".geom") && !shader.name.ends_with(".mesh"));
    for shader in offered.cloned().chain(linked_examples()) {
        let metal = translate(&shader, Quirks::moltenvk());
        assert!(metal.contains(" main0("), "{}", shader.name);
        assert!(!metal.contains("optnone") && !metal.contains("function_constant"), "{}", shader.name);
    }
}

#[test]
fn precise_would_give_unoptimized_functions() {
    let update = all_versions().find(|shader| shader.name == "simulate/update.comp").unwrap();
    assert!(translate(update, Quirks::default()).contains("optnone"));
}
