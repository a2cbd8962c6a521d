//! Helpers for this layer's tests.

use std::sync::Arc;

use super::{
    device::{Device, GpuOptions, Requirements},
    shaders::{Constants, ShaderCode, ShaderSet},
};

pub fn validated_device() -> Arc<Device> {
    let options = GpuOptions { validate: true, ..GpuOptions::default() };
    Device::headless(&options, Requirements { storage_buffers: 4, workgroup_size: 64 }).unwrap()
}

pub fn compute_shader(source: &str) -> ShaderCode {
    let mut options = shaderc::CompileOptions::new().unwrap();
    options.set_target_env(shaderc::TargetEnv::Vulkan, shaderc::EnvVersion::Vulkan1_2 as u32);
    options.set_optimization_level(shaderc::OptimizationLevel::Performance);
    let source = format!("#version 460\n{source}");
    let compiler = shaderc::Compiler::new().unwrap();
    let compiled = compiler.compile_into_spirv(&source, shaderc::ShaderKind::Compute, "test", "main", Some(&options));
    ShaderCode::new("test.comp", compiled.unwrap().as_binary().to_vec()).unwrap()
}

/// A set with one compute shader, whose id is 0.
pub fn shader_set(source: &str) -> ShaderSet {
    ShaderSet { shaders: [Arc::new(compute_shader(source))].into(), constants: Constants::default(), is_edited: false }
}
