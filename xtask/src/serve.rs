//! A static file server for this computer alone.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result};
use tiny_http::{Header, Response, Server};

use crate::site::files_in;

pub fn run(site: &Path, first_port: u16) -> Result<()> {
    let server = (first_port..=first_port.saturating_add(20))
        .find_map(|port| Server::http(("127.0.0.1", port)).ok())
        .with_context(|| format!("no port from {first_port} on is free; choose one with --port"))?;
    let address = server.server_addr();
    println!("ionladder is at http://{address}/ (Ctrl-C stops it)");
    for request in server.incoming_requests() {
        let name = file_name(request.url());
        // Only listed files are served, so no address can reach outside the site.
        let listed = files_in(site).is_ok_and(|files| files.iter().any(|file| file == name));
        let response = match listed.then(|| File::open(site.join(name))) {
            Some(Ok(file)) => {
                let mut response = Response::from_file(file);
                if let Ok(header) = Header::from_bytes("Content-Type", media_type(name)) {
                    response.add_header(header);
                }
                response.boxed()
            }
            _ => Response::empty(404).boxed(),
        };
        // A browser may hang up at any time.
        request.respond(response).ok();
    }
    Ok(())
}

fn file_name(url: &str) -> &str {
    let path = url.split_once('?').map_or(url, |(path, _)| path);
    match path.trim_start_matches('/') {
        "" => "index.html",
        name => name,
    }
}

fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css",
        Some("js") => "text/javascript",
        Some("wasm") => "application/wasm",
        Some("svg") => "image/svg+xml",
        Some("png") => "image/png",
        Some("webmanifest") => "application/manifest+json",
        _ => "application/octet-stream",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shared_link_opens_the_page() {
        assert_eq!(file_name("/?data=a/b.mgf"), "index.html");
        assert_eq!(file_name("/app/page.js"), "app/page.js");
    }
}
