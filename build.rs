//! Compiles `shaders/` to SPIR-V, and writes the `Shader` enum that embeds it.

use std::{env, error::Error, fs, path::Path, process::ExitCode};

#[path = "src/shaders/compile.rs"]
mod compile;
#[path = "src/layout/mod.rs"]
#[allow(dead_code, unused_imports, reason = "only its GLSL is needed here")]
mod layout;

fn main() -> ExitCode {
    // Cargo watches the whole folder, includes too.
    println!("cargo::rerun-if-changed=shaders");
    match build(Path::new("shaders")) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn build(folder: &Path) -> Result<(), Box<dyn Error>> {
    let out = env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?;
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if !name.starts_with('.') && [".comp", ".vert", ".geom", ".frag"].iter().any(|end| name.ends_with(end)) {
            names.push(name);
        }
    }
    names.sort();

    let host = layout::glsl();
    let mut table = String::from("shaders! {\n");
    for name in &names {
        let words = compile::compile(folder, name, &host)?;
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        fs::write(Path::new(&out).join(format!("{name}.spv")), bytes)?;
        table += &format!("    {} = {name:?},\n", variant(name));
    }
    Ok(fs::write(Path::new(&out).join("shaders.rs"), table + "}\n")?)
}

/// `scan_blocks.comp` becomes `ScanBlocksComp`.
fn variant(file_name: &str) -> String {
    let words = file_name.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}
