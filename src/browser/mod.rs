//! The browser's own services: the worker, files, downloads, the clipboard, storage and the address.

pub mod clipboard;
pub mod coordinator;
pub mod download;
pub mod events;
pub mod files;
pub mod link;
pub mod size;
pub mod storage;
