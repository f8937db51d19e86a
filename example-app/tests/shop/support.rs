//! A running shop, and the replies that it gives.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;
use ureq::http::{HeaderMap, Response};
use ureq::typestate::{WithBody, WithoutBody};
use ureq::unversioned::multipart::{Form, Part};
use ureq::{Agent, Body, RequestBuilder};

pub const SECRET: &str = "a secret for tests";
pub const PASSWORD: &str = "correct horse";
pub const PDF: &[u8] = b"%PDF-1.7\n\x00\xff paid\n%%EOF\n";

/// A file of `size` bytes that starts like a PNG and holds every byte value.
pub fn png(size: usize) -> Vec<u8> {
    let signature = *b"\x89PNG\r\n\x1a\n";
    let bytes = signature.into_iter().chain((0..=255).cycle());
    bytes.take(size).collect()
}

/// A multipart form with one file.
pub fn upload<'a>(field: &'a str, name: &str, content_type: &str, bytes: &'a [u8]) -> Form<'a> {
    let part = Part::bytes(bytes).file_name(name).mime_str(content_type);
    Form::new().part(field, part.unwrap())
}

/// The command that starts the shop on a free port, with its database in `folder`.
pub fn command(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_example-app"));
    command
        .current_dir(folder)
        .env("PORT", "0")
        .env("DATABASE", folder.join("shop.db"))
        .env("PARTNER_SECRET", SECRET);
    command
}

/// A server process, killed when dropped.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub struct Shop {
    // Dropped first, so that the folder is not removed under a running server.
    process: Process,
    folder: TempDir,
    agent: Agent,
    pub banner: String,
    pub url: String,
}

impl Shop {
    pub fn start() -> Self {
        Self::start_with(|_| ())
    }

    pub fn start_with(adjust: impl FnOnce(&mut Command)) -> Self {
        Self::start_in(TempDir::new().unwrap(), adjust)
    }

    /// Kills the server without warning, and starts another on the same database.
    pub fn restart(self) -> Self {
        Self::start_in(self.stop(), |_| ())
    }

    pub fn stop(self) -> TempDir {
        drop(self.process);
        self.folder
    }

    fn start_in(folder: TempDir, adjust: impl FnOnce(&mut Command)) -> Self {
        let mut command = command(folder.path());
        adjust(&mut command);
        let mut process = Process(command.stdout(Stdio::piped()).spawn().unwrap());
        let mut output = BufReader::new(process.0.stdout.as_mut().unwrap());
        let mut banner = String::new();
        while !banner.ends_with("Press Ctrl-C to stop.\n") {
            let read = output.read_line(&mut banner).unwrap();
            assert_ne!(read, 0, "the server stopped after printing {banner:?}");
        }
        let url = banner.split_whitespace().find(|w| w.starts_with("http://"));
        let config = Agent::config_builder()
            .http_status_as_error(false)
            .proxy(None);
        Self {
            url: url.expect("the banner gives the address").to_owned(),
            agent: config.build().into(),
            process,
            folder,
            banner,
        }
    }

    /// A connection of the test's own to the shop's file.
    pub fn database(&self) -> rusqlite::Connection {
        rusqlite::Connection::open(self.folder.path().join("shop.db")).unwrap()
    }

    pub fn get(&self, path: &str) -> RequestBuilder<WithoutBody> {
        self.agent.get(format!("{}{path}", self.url))
    }

    pub fn delete(&self, path: &str) -> RequestBuilder<WithoutBody> {
        self.agent.delete(format!("{}{path}", self.url))
    }

    pub fn post(&self, path: &str) -> RequestBuilder<WithBody> {
        self.agent.post(format!("{}{path}", self.url))
    }

    pub fn put(&self, path: &str) -> RequestBuilder<WithBody> {
        self.agent.put(format!("{}{path}", self.url))
    }

    pub fn patch(&self, path: &str) -> RequestBuilder<WithBody> {
        self.agent.patch(format!("{}{path}", self.url))
    }

    /// Opens an account and signs in. Returns the value for a `Cookie` header.
    pub fn customer(&self, email: &str) -> String {
        let user = json!({"email": email, "name": "Ada", "password": PASSWORD});
        self.post("/users").send_json(&user).reply(201);
        let reply = self.post("/users/sign-in").send_json(&user).reply(200);
        let cookie = reply.header("set-cookie").split(';').next();
        cookie.unwrap().to_owned()
    }
}

pub struct Reply {
    headers: HeaderMap,
    pub bytes: Vec<u8>,
}

impl Reply {
    #[track_caller]
    pub fn header(&self, name: &str) -> &str {
        self.headers[name].to_str().unwrap()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.bytes).unwrap()
    }
}

/// Assertions on the outcome of a request.
pub trait Outcome: Sized {
    /// The reply, which must have this status.
    fn reply(self, status: u16) -> Reply;

    /// The JSON body of a reply with this status.
    #[track_caller]
    fn json(self, status: u16) -> Value {
        self.reply(status).json()
    }

    /// The faults of a 400 reply, each as `"in name code"`, sorted.
    #[track_caller]
    fn faults(self) -> Vec<String> {
        let describe = |fault: &Value| {
            ["in", "name", "code"]
                .map(|key| fault[key].as_str().unwrap())
                .join(" ")
        };
        let body = self.json(400);
        let errors = body["errors"].as_array().unwrap();
        let mut faults: Vec<_> = errors.iter().map(describe).collect();
        faults.sort();
        faults
    }
}

impl Outcome for Result<Response<Body>, ureq::Error> {
    #[track_caller]
    fn reply(self, status: u16) -> Reply {
        let (head, mut body) = self.unwrap().into_parts();
        let bytes = body.read_to_vec().unwrap();
        assert_eq!(head.status, status, "{}", String::from_utf8_lossy(&bytes));
        Reply {
            headers: head.headers,
            bytes,
        }
    }
}
