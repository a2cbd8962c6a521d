//! GLSL to SPIR-V. `build.rs` and shader reloading share it.

use std::{fs, path::Path};

use shaderc::{CompileOptions, Compiler, EnvVersion, OptimizationLevel, ResolvedInclude, ShaderKind, TargetEnv};

/// Whether a shader may use subgroup operations. See `shaders/common/subgroup.glsl`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subgroups {
    Used,
    Avoided,
}

const SPIRV_1_6: u32 = 0x0001_0600;

/// Whether a module declares the capability that every subgroup operation needs. Capabilities come first, after a
/// header of five words, and take two words each.
pub fn uses_subgroups(spirv: &[u32]) -> bool {
    const OP_CAPABILITY: u32 = 2 << 16 | 17;
    const GROUP_NON_UNIFORM: u32 = 61;
    let mut capabilities = spirv[5..].as_chunks().0.iter().take_while(|[opcode, _]| *opcode == OP_CAPABILITY);
    // The seven that follow it imply it.
    capabilities.any(|[_, capability]| (GROUP_NON_UNIFORM..GROUP_NON_UNIFORM + 8).contains(capability))
}

/// The stage that a file's extension names, if any.
pub fn stage_of(name: &str) -> Option<ShaderKind> {
    match name.rsplit('.').next()? {
        "comp" => Some(ShaderKind::Compute),
        "vert" => Some(ShaderKind::Vertex),
        "geom" => Some(ShaderKind::Geometry),
        "mesh" => Some(ShaderKind::Mesh),
        "frag" => Some(ShaderKind::Fragment),
        _ => None,
    }
}

/// Compiles `folder/name`. Includes are relative to `folder`, and `interface` is the text of `interface.glsl`.
/// An error is the compiler's own, with file and line.
pub fn compile(folder: &Path, name: &str, interface: &str, subgroups: Subgroups) -> Result<Vec<u32>, String> {
    let read = |path: &Path| fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()));
    let path = folder.join(name);
    let kind = stage_of(name).ok_or_else(|| format!("{}: the extension names no shader stage", path.display()))?;

    let compiler = Compiler::new().map_err(|error| error.to_string())?;
    let mut options = CompileOptions::new().map_err(|error| error.to_string())?;
    // SPIR-V for Vulkan 1.3 would turn `discard` into an instruction that needs a further device feature.
    options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_2 as u32);
    // Besides speed, this removes the bindings that a shader includes but does not use.
    options.set_optimization_level(OptimizationLevel::Performance);
    options.set_warnings_as_errors();
    if subgroups == Subgroups::Used {
        options.add_macro_definition("SUBGROUPS", None);
    }
    options.set_include_callback(|include, _, _, _| {
        let path = folder.join(include);
        let content = if include == "interface.glsl" { interface.to_owned() } else { read(&path)? };
        Ok(ResolvedInclude { resolved_name: path.display().to_string(), content })
    });

    match compiler.compile_into_spirv(&read(&path)?, kind, &path.display().to_string(), "main", Some(&options)) {
        Ok(artifact) => Ok(with_full_subgroups(artifact.as_binary().to_vec())),
        Err(shaderc::Error::CompilationError(_, report)) => Err(report.trim_end().to_owned()),
        Err(error) => Err(format!("{}: {error}", path.display())),
    }
}

/// Vulkan launches only full subgroups for a module of SPIR-V 1.6, with no device feature. Compiling for that version
/// would need one, `maintenance4`, so only the version in the header is raised.
fn with_full_subgroups(mut spirv: Vec<u32>) -> Vec<u32> {
    if uses_subgroups(&spirv) {
        spirv[1] = SPIRV_1_6;
    }
    spirv
}
