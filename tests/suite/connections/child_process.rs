//! A server in a process of its own, whose disk can fill up and whose log can be read.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::net::SocketAddr;
use std::process::{Child, Command, Stdio};

use tempfile::{TempDir, tempdir};
use tests::{Answer, Connection, FORM, MULTIPART, Multipart, Request};

use super::{await_entries, entries};

struct FullDisk {
    child: Child,
    address: SocketAddr,
    upload_dir: TempDir,
    save_dir: TempDir,
}

impl FullDisk {
    /// Starts a server whose writes fail once a file has 16 blocks: 8 or 16 KiB, by the shell.
    /// With SIGXFSZ ignored, that is a short write and then an error, as on a full disk.
    fn start() -> Self {
        let (upload_dir, save_dir) = (tempdir().unwrap(), tempdir().unwrap());
        let mut child = Command::new("sh")
            .args(["-c", r#"trap '' XFSZ; ulimit -f 16; exec "$0" "$@""#])
            .arg(env!("CARGO_BIN_EXE_stress-server"))
            .args([upload_dir.path(), save_dir.path()])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut address = String::new();
        BufReader::new(child.stdout.take().unwrap())
            .read_line(&mut address)
            .unwrap();
        Self {
            child,
            address: address.trim().parse().unwrap(),
            upload_dir,
            save_dir,
        }
    }

    fn send(&self, request: &Request) -> Answer {
        Connection::open(self.address).send(request)
    }

    fn save(&self, size: usize) -> Answer {
        let parts = Multipart::default().file("doc", "a.bin", vec![b'x'; size]);
        self.send(&Request::post("/save", MULTIPART, parts.finish()))
    }

    /// Stops the server, and returns all that it logged.
    fn log(mut self) -> String {
        drop(self.child.stdin.take());
        let mut log = String::new();
        self.child
            .stderr
            .take()
            .unwrap()
            .read_to_string(&mut log)
            .unwrap();
        log
    }
}

impl Drop for FullDisk {
    fn drop(&mut self) {
        // Waiting closes the server's standard input, which stops it.
        self.child.wait().unwrap();
    }
}

#[test]
fn a_full_disk_is_a_clean_500_and_leaves_no_file() {
    let server = FullDisk::start();
    let answer = server.save(100_000);
    assert_eq!(
        (answer.status, &answer.json()["detail"]),
        (500, &"Internal Server Error".into())
    );
    await_entries(server.upload_dir.path(), 0);
    assert_eq!(entries(server.save_dir.path()), [""; 0]);

    assert_eq!(server.save(100).status, 204);
    let log = server.log();
    assert!(log.contains("File too large"), "{log}");
}

#[test]
fn save_on_a_full_disk_never_leaves_half_a_file() {
    let server = FullDisk::start();
    let folder = server.save_dir.path();
    // This upload is held in memory, so the first write is that of `save`.
    assert_eq!(server.save(40_000).status, 500);
    assert_eq!(entries(folder), [""; 0]);

    assert_eq!(server.save(3).status, 204);
    assert_eq!(server.save(40_000).status, 500);
    assert_eq!(entries(folder), ["a.bin"]);
    assert_eq!(fs::read_to_string(folder.join("a.bin")).unwrap(), "xxx");
}

#[test]
fn client_text_cannot_forge_a_log_line() {
    let server = FullDisk::start();
    let answer = server.send(&Request::post(
        "/fail",
        FORM,
        "reason=first%0D%0AERROR+forged%1B[2J",
    ));
    assert_eq!(answer.status, 500);
    assert!(!answer.body.contains("first"), "{answer:?}");

    let log = server.log();
    let line = log.strip_suffix('\n').expect("the failure is logged");
    assert!(line.contains("first") && line.contains("forged"), "{log:?}");
    assert!(!line.contains(char::is_control), "{log:?}");
}
