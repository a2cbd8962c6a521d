//! Compiles `shaders/` to SPIR-V, and writes the `Shader` enum that embeds it.

use std::{env, error::Error, fs, io, path::Path, process::ExitCode};

use compile::Subgroups;
use rayon::prelude::*;
use spirv_cache::SpirvCache;

#[path = "src/shaders/compile.rs"]
mod compile;
#[path = "src/shaders/fingerprint.rs"]
mod fingerprint;
#[path = "src/interface/mod.rs"]
#[allow(dead_code, unused_imports, reason = "only its GLSL is needed here")]
mod interface;
#[path = "build/spirv_cache.rs"]
mod spirv_cache;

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
    let kept_in = env::var_os("LUTIN_SPIRV_CACHE").unwrap_or_else(|| out.clone());
    let cache = SpirvCache { kept_in: kept_in.into(), sources: folder, interface: interface::glsl() };
    let mut table = String::from("shaders! {\n");
    let paths = shader_paths(folder)?;
    let compiled: Vec<_> = paths.par_iter().map(|path| compile_both_ways(&cache, path)).collect();
    for (path, modules) in paths.iter().zip(compiled) {
        let (variant, mut files) = (variant(path), Vec::new());
        for (index, words) in modules?.iter().enumerate() {
            let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
            files.push(format!("{variant}-{index}.spv"));
            fs::write(Path::new(&out).join(&files[index]), bytes)?;
        }
        table += &format!("    {variant} = {path:?} from {} in {files:?},\n", cache.fingerprint(path));
    }
    Ok(fs::write(Path::new(&out).join("shaders.rs"), table + "}\n")?)
}

/// The shader's SPIR-V. If that uses subgroup operations, a second version without them follows.
fn compile_both_ways(cache: &SpirvCache, path: &str) -> Result<Vec<Vec<u32>>, String> {
    let mut modules = vec![cache.compile(path, Subgroups::Used)?];
    if compile::uses_subgroups(&modules[0]) {
        modules.push(cache.compile(path, Subgroups::Avoided)?);
    }
    Ok(modules)
}

/// Every shader in the subfolders of `folder`, as a path such as `simulate/birth.comp`.
fn shader_paths(folder: &Path) -> io::Result<Vec<String>> {
    let mut paths = Vec::new();
    for subfolder in fs::read_dir(folder)? {
        let subfolder = subfolder?;
        if !subfolder.path().is_dir() {
            continue;
        }
        for file in fs::read_dir(subfolder.path())? {
            let name = file?.file_name().to_string_lossy().into_owned();
            if !name.starts_with('.') && compile::stage_of(&name).is_some() {
                paths.push(format!("{}/{name}", subfolder.file_name().display()));
            }
        }
    }
    paths.sort();
    Ok(paths)
}

/// `simulate/count_births.comp` becomes `CountBirthsComp`.
fn variant(path: &str) -> String {
    let file_name = path.rsplit('/').next().unwrap_or(path);
    let words = file_name.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}
