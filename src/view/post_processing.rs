//! What is done to a view's finished picture, as plain data.

use crate::effect::{Effect, Post, Tonemap};

/// The gradient, bloom, exposure and tone mapping that a [`View`](crate::View) gives pictures and windows. The default
/// has none of them.
#[derive(Debug, Clone, PartialEq)]
pub struct PostProcessing(pub(crate) Post);

impl Default for PostProcessing {
    fn default() -> Self {
        Self(Post { gradient: None, bloom: None, exposure: 1.0, tonemap: Tonemap::None })
    }
}

impl PostProcessing {
    /// An effect file's `[post]`.
    pub fn of(effect: &Effect) -> Self {
        Self(effect.spec().post.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_is_that_of_a_file_that_says_nothing() {
        assert_eq!(PostProcessing::default(), PostProcessing::of(&Effect::parse("format = 1\n[[emitter]]").unwrap()));
    }
}
