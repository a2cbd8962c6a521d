//! The `lutin` program and the examples, run as a user runs them.

#![cfg(all(feature = "app", target_os = "linux"))]

mod baking;
mod barriers;
mod cli;
mod clipboard;
mod docs;
mod drag_and_drop;
mod draw_paths;
mod examples;
#[cfg(feature = "fault-injection")]
mod faults;
mod folder;
#[cfg(feature = "fault-injection")]
mod other_devices;
mod profiling;
#[cfg(feature = "fault-injection")]
mod queues;
mod radv;
mod released;
mod session;
mod timeline;
mod wayland;
mod window;
