//! A small server for reading the book on one's own machine.

use std::net::{Ipv4Addr, SocketAddr};
use std::path::Path;

use anyhow::{Context, Result};
use axum::Router;
use tokio::net::TcpListener;
use tokio::runtime::Builder;
use tower_http::services::ServeDir;

/// Serves a folder on the loopback address until the process ends. `ready` is told where.
pub fn serve(folder: &Path, port: u16, ready: impl FnOnce(SocketAddr)) -> Result<()> {
    Builder::new_current_thread().enable_all().build()?.block_on(async {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
            .await
            .with_context(|| format!("cannot listen on port {port}"))?;
        ready(listener.local_addr()?);
        Ok(axum::serve(listener, Router::new().fallback_service(ServeDir::new(folder))).await?)
    })
}
