//! The browser's own services: the worker, files, downloads, the clipboard, storage, the history and the address.

pub mod clipboard;
pub mod coordinator;
pub mod download;
pub mod events;
pub mod files;
pub mod history;
pub mod link;
pub mod shelf;
pub mod size;
pub mod storage;
