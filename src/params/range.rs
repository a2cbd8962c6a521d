//! Ranges as shaders take them.

use glam::Vec2;

use crate::effect::Span;

/// The least value and the width.
pub fn range(span: Span) -> Vec2 {
    Vec2::new(span.min, span.max - span.min)
}
