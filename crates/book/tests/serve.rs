//! The server, as a browser meets it.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::Duration;
use std::{fs, sync::mpsc, thread};

use tempfile::TempDir;

fn start() -> (TempDir, SocketAddr) {
    let root = TempDir::new().unwrap();
    let book = root.path().join("book");
    fs::create_dir(&book).unwrap();
    fs::write(book.join("index.html"), "a page").unwrap();
    fs::write(root.path().join("beside.txt"), "not the book").unwrap();
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || m2m_book::serve(&book, 0, |address| sender.send(address).unwrap()));
    (root, receiver.recv().unwrap())
}

fn connect(address: SocketAddr) -> TcpStream {
    let stream = TcpStream::connect(address).unwrap();
    // This only turns a hang into a failure.
    stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    stream
}

fn get(mut stream: TcpStream, path: &str) -> String {
    write!(stream, "GET {path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n").unwrap();
    let mut answer = String::new();
    stream.read_to_string(&mut answer).unwrap();
    answer
}

#[test]
fn serves_the_folder_on_loopback_and_nothing_beside_it() {
    let (_root, address) = start();
    assert!(address.ip().is_loopback());
    let page = get(connect(address), "/?search=x");
    assert!(page.contains("text/html") && page.ends_with("a page"), "{page}");
    for path in ["/missing.html", "/../beside.txt", "/%2e%2e/beside.txt"] {
        assert!(get(connect(address), path).starts_with("HTTP/1.1 404"), "{path}");
    }
}

#[test]
fn idle_connections_do_not_hold_up_the_others() {
    for _ in 0..20 {
        let (_root, address) = start();
        assert!(get(connect(address), "/").ends_with("a page"));
        let burst: Vec<_> = (0..12).map(|_| connect(address)).collect();
        for stream in burst.into_iter().rev() {
            assert!(get(stream, "/").ends_with("a page"));
        }
    }
}
