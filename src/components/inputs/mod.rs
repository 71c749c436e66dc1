//! The ways in for data.

mod drop_target;
mod file_panel;
mod paste;
mod pickers;
mod welcome;

pub use drop_target::DropTarget;
pub use file_panel::FilePanel;
pub use pickers::Pickers;
pub use welcome::Welcome;
