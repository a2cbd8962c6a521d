//! The public [`Renderer`]: one world with one effect, and one view of it, behind one set of calls.

mod front;
mod settings;
#[cfg(test)]
mod tests;

pub use front::Renderer;
pub use settings::Settings;
