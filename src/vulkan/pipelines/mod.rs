//! Pipelines, which are made when a frame first needs them, and the descriptor sets that go with them.

mod cache;
mod descriptors;
mod pipeline;

pub use cache::PipelineCache;
pub use descriptors::DescriptorPool;
pub use pipeline::Pipeline;
