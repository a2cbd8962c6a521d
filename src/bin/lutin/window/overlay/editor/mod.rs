//! The Effect page, which edits all that an effect's file can say.
//!
//! | File | Job |
//! |---|---|
//! | [`page`] | The buttons at the top, and the values that the rest works on. |
//! | [`tree`] | Walks those values, and gives each its row. |
//! | [`row`], [`folds`], [`menu`] | The parts of a row, which rows are open, and the menu of things to add. |
//! | [`reorder`] | Dragging a modifier to another place in its list. |
//! | [`fields`], [`swatch`], [`picker`] | The widgets for a value that fits on a row. |
//! | [`curve_editor`], [`plot`] | Dragging the keys of a curve or gradient, and drawing them. |

mod curve_editor;
mod fields;
mod folds;
mod menu;
mod page;
mod picker;
mod plot;
mod reorder;
mod row;
mod swatch;
#[cfg(test)]
mod tests;
mod tree;

pub use page::Editor;
