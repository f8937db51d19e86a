//! A real server on loopback, and an HTTP/1.1 client that can misbehave.

use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use actix_controller::Api;
use actix_web::dev::ServerHandle;
use actix_web::rt::System;
use actix_web::web::ServiceConfig;
use actix_web::{App, HttpServer};

use crate::{Answer, Request};

/// Turns a hang into a failure. No passing test waits this long.
const PATIENCE: Duration = Duration::from_secs(20);

/// A server with one worker, stopped when dropped.
pub struct Server {
    address: SocketAddr,
    handle: ServerHandle,
}

impl Server {
    /// Serves `api` on a free port.
    pub fn start(api: Api) -> Self {
        Self::configured(move |config| api.configure(config))
    }

    /// Serves whatever `configure` registers.
    pub fn configured(configure: impl Fn(&mut ServiceConfig) + Clone + Send + 'static) -> Self {
        Self::spawn(configure, true)
    }

    /// Serves `api` with `h1_allow_half_closed(false)`, so that actix notices when a client leaves.
    pub fn without_half_closing(api: Api) -> Self {
        Self::spawn(move |config| api.configure(config), false)
    }

    fn spawn(
        configure: impl Fn(&mut ServiceConfig) + Clone + Send + 'static,
        allows_half_closed: bool,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").expect("a free port");
        let address = listener.local_addr().expect("a bound address");
        let (started, handle) = mpsc::channel();
        thread::spawn(move || {
            System::new().block_on(async move {
                let server = HttpServer::new(move || App::new().configure(&configure));
                let server = server
                    .workers(1)
                    .h1_allow_half_closed(allows_half_closed)
                    .shutdown_timeout(1)
                    .disable_signals()
                    .listen(listener)?
                    .run();
                started
                    .send(server.handle())
                    .expect("the test waits for the handle");
                server.await
            })
        });
        Self {
            address,
            handle: handle.recv().expect("the server starts"),
        }
    }

    /// Stops as on `SIGTERM`, with a timeout of one second, and waits for that.
    pub fn shut_down(&self) {
        System::new().block_on(self.handle.stop(true));
    }

    /// Where it listens, for a client of another protocol.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Opens a connection.
    pub fn connect(&self) -> Connection {
        Connection::open(self.address)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // The command is sent at once; the future only reports its completion.
        drop(self.handle.stop(false));
    }
}

/// One TCP connection. Dropping it is a client that leaves.
pub struct Connection(BufReader<TcpStream>);

impl Connection {
    /// Connects to a server.
    pub fn open(address: SocketAddr) -> Self {
        let stream = TcpStream::connect(address).expect("the server listens");
        stream.set_nodelay(true).expect("an open socket");
        stream
            .set_read_timeout(Some(PATIENCE))
            .expect("an open socket");
        stream
            .set_write_timeout(Some(PATIENCE))
            .expect("an open socket");
        Self(BufReader::new(stream))
    }

    /// Sends a request with its true `Content-Length` and reads the answer.
    #[track_caller]
    pub fn send(&mut self, request: &Request) -> Answer {
        self.announce(request, request.body.len())
            .write(&request.body)
            .answer()
    }

    /// Sends a request in chunked transfer coding and reads the answer.
    #[track_caller]
    pub fn send_chunked(&mut self, request: &Request, chunk_size: usize) -> Answer {
        self.announce_chunked(request);
        for chunk in request.body.chunks(chunk_size) {
            self.write_chunk(chunk);
        }
        self.write_chunk(b"").answer()
    }

    /// Sends only the head, claiming a body of `length` bytes.
    pub fn announce(&mut self, request: &Request, length: usize) -> &mut Self {
        self.write(&request.head(&format!("content-length: {length}")))
    }

    /// Sends only the head, claiming a chunked body.
    pub fn announce_chunked(&mut self, request: &Request) -> &mut Self {
        self.write(&request.head("transfer-encoding: chunked"))
    }

    /// Sends one chunk of a chunked body; an empty one ends it.
    pub fn write_chunk(&mut self, chunk: &[u8]) -> &mut Self {
        self.write(&[format!("{:x}\r\n", chunk.len()).as_bytes(), chunk, b"\r\n"].concat())
    }

    /// Sends bytes. A server that refuses early may have closed already, which is no error.
    pub fn write(&mut self, bytes: &[u8]) -> &mut Self {
        if let Err(error) = self.0.get_mut().write_all(bytes) {
            assert!(
                is_closed(error.kind()),
                "the server stopped reading: {error}"
            );
        }
        self
    }

    /// Ends the sending half, and goes on listening.
    pub fn stop_sending(&mut self) -> &mut Self {
        self.0
            .get_ref()
            .shutdown(Shutdown::Write)
            .expect("an open socket");
        self
    }

    /// Reads the next answer.
    #[track_caller]
    pub fn answer(&mut self) -> Answer {
        self.answer_unless_closed()
            .expect("the server closed the connection without an answer")
    }

    /// Reads the next answer, or `None` if the server closes the connection first.
    pub fn answer_unless_closed(&mut self) -> Option<Answer> {
        let status_line = self.line()?;
        let status = status_line
            .strip_prefix("HTTP/1.1 ")
            .and_then(|rest| rest.get(..3)?.parse().ok());
        let status = status.unwrap_or_else(|| panic!("not a status line: {status_line:?}"));
        let mut answer = Answer {
            status,
            headers: Vec::new(),
            body: String::new(),
        };
        while let Some((name, value)) = self.line()?.split_once(':') {
            answer
                .headers
                .push((name.to_ascii_lowercase(), value.trim().into()));
        }
        let length = answer
            .header("content-length")
            .first()
            .map(|length| length.parse());
        let mut body = self
            .0
            .by_ref()
            .take(length.unwrap_or(Ok(0)).expect("a numeric length"));
        body.read_to_string(&mut answer.body).expect("a UTF-8 body");
        Some(answer)
    }

    /// Reads the next chunk of a chunked body: empty at its end, and `None` if the connection breaks.
    pub fn chunk(&mut self) -> Option<String> {
        Some(String::from_utf8(self.chunk_of_bytes()?).expect("a UTF-8 chunk"))
    }

    /// Reads the next chunk, as [`chunk`](Self::chunk) does, of a body that is not text.
    pub fn chunk_of_bytes(&mut self) -> Option<Vec<u8>> {
        let size = usize::from_str_radix(self.line()?.trim(), 16).expect("a chunk's size");
        let mut chunk = self.bytes(size + 2);
        chunk.truncate(size);
        Some(chunk)
    }

    /// Reads exactly this many bytes.
    pub fn bytes(&mut self, count: usize) -> Vec<u8> {
        let mut bytes = vec![0; count];
        self.0.read_exact(&mut bytes).expect("so many bytes");
        bytes
    }

    fn line(&mut self) -> Option<String> {
        let mut line = String::new();
        match self.0.read_line(&mut line) {
            Ok(read) => (read > 0).then_some(line),
            Err(error) if is_closed(error.kind()) => None,
            Err(error) => panic!("the server did not answer: {error}"),
        }
    }
}

fn is_closed(kind: ErrorKind) -> bool {
    matches!(
        kind,
        ErrorKind::BrokenPipe | ErrorKind::ConnectionReset | ErrorKind::ConnectionAborted
    )
}
