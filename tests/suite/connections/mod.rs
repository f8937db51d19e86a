//! What only a real socket, a real folder or a real process can show.

#[cfg(unix)]
mod child_process;
mod client_text;
mod framing;
mod keep_alive;
mod pacing;
mod statuses;
mod streams;
mod temporary_files;
mod web_socket;

use std::path::Path;
use std::time::Duration;
use std::{fs, thread};

/// The names in a folder, sorted.
fn entries(folder: &Path) -> Vec<String> {
    let name =
        |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string().unwrap();
    let mut names: Vec<_> = fs::read_dir(folder).unwrap().map(name).collect();
    names.sort();
    names
}

/// Waits until a folder holds `count` entries: the server works on its own threads.
#[track_caller]
fn await_entries(folder: &Path, count: usize) {
    for _ in 0..2000 {
        if entries(folder).len() == count {
            return;
        }
        thread::sleep(Duration::from_millis(10));
    }
    panic!("wanted {count} files, found {:?}", entries(folder));
}
