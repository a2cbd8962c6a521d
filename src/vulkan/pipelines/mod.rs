//! Pipelines, which are made when a frame first needs them, and the descriptor sets that go with them.

mod cache;
mod descriptors;
mod disk_cache;
mod pipeline;
mod statistics;

pub use cache::{HeldPipelines, PipelineCache};
pub use descriptors::{DescriptorPool, Samplers};
pub use pipeline::Pipeline;
pub use statistics::{PipelineReport, ShaderReport, ShaderStatistic};
