//! SPIR-V: the bindings that a shader declares, its specialization, what it really reads and writes, and its work.

mod access;
mod code;
mod interface;
mod pruning;
mod reach;
mod set;
mod specialization;
#[cfg(test)]
mod tests;
mod work;

pub use access::ShaderAccess;
pub use code::ShaderCode;
pub use interface::{BindingName, BindingNumber, DescriptorKind, TEXEL_VIEWS};
pub use set::{BindingLayout, Linker, Program, ShaderId, ShaderSet};
pub use specialization::{ConstantId, Constants};
pub use work::InvocationWork;
