//! Whom time and memory are charged to.

use std::sync::Arc;

/// The name of something that owns buffers. A command is charged to the owner of the first such buffer that it names,
/// unless it [names an account itself](super::Call::charged_to). What has no account is shared by the whole frame.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Account(pub Arc<str>);

impl From<&str> for Account {
    fn from(name: &str) -> Self {
        Self(name.into())
    }
}
