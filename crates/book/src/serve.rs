//! A small server for reading the book on one's own machine.

use std::fs::File;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use tiny_http::{Header, Response, Server};

/// The file that an address asks for, unless it lies outside the folder.
fn file_for(folder: &Path, address: &str) -> Option<PathBuf> {
    let path = Path::new(address.split('?').next()?.trim_start_matches('/'));
    path.components().all(|part| matches!(part, Component::Normal(_))).then_some(())?;
    let path = folder.join(path);
    Some(if path.is_dir() { path.join("index.html") } else { path })
}

fn content_type(path: &Path) -> &'static str {
    match path.extension().and_then(|ending| ending.to_str()) {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css",
        Some("js") => "text/javascript",
        Some("svg") => "image/svg+xml",
        Some("png") => "image/png",
        Some("csv" | "txt") => "text/plain; charset=utf-8",
        _ => "application/octet-stream",
    }
}

/// Serves a folder on the loopback address until the process ends. `ready` is told where.
pub fn serve(folder: &Path, port: u16, ready: impl FnOnce(SocketAddr)) -> Result<()> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .with_context(|| format!("cannot listen on port {port}"))?;
    ready(listener.local_addr()?);
    for request in
        Server::from_listener(listener, None).map_err(|error| anyhow!(error))?.incoming_requests()
    {
        let found = file_for(folder, request.url()).and_then(|path| {
            let header = Header::from_bytes("Content-Type", content_type(&path)).ok()?;
            Some(Response::from_file(File::open(path).ok()?).with_header(header))
        });
        // A reader who has left needs no answer.
        let _ = match found {
            Some(response) => request.respond(response),
            None => request.respond(Response::from_string("not found").with_status_code(404)),
        };
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_cannot_leave_the_folder() {
        let book = Path::new("book");
        assert_eq!(file_for(book, "/a.html?search=x"), Some(book.join("a.html")));
        assert_eq!(file_for(book, "//etc/passwd"), Some(book.join("etc/passwd")));
        assert_eq!(file_for(book, "/figures/../../Cargo.toml"), None);
    }
}
