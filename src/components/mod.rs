//! The page's components.

mod copier;
mod detail;
mod dialog;
mod export_bar;
mod figure;
mod icon;
mod inputs;
mod lessons;
mod notices;
mod page;
mod read;
mod run_status;
mod settings;
mod sidebar;
mod spectrum_figure;
mod tables;
mod tabs;
mod top_bar;
mod workbench;

pub use page::Page;
