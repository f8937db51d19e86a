//! One side of a comparison as a server on loopback, whose worker's CPU time is measured.
//!
//! The rate of requests is too noisy to show a tenth, because the client shares the machine.

use std::{
    fs,
    io::{self, BufRead, BufReader, Read, Write},
    net::{Ipv4Addr, SocketAddr, TcpStream},
    path::{Path, PathBuf},
    sync::mpsc,
    thread,
    time::Duration,
};

use actix_http::ws::{OpCode, Parser};
use actix_web::{
    App, HttpServer,
    rt::System,
    web::{BytesMut, ServiceConfig},
};

use crate::{endpoint::Endpoint, intake::Row, sample::Sample};

/// A server with one worker, and a connection to it. The server ends with the program.
pub struct Served {
    connection: BufReader<TcpStream>,
    request: Vec<u8>,
    /// Linux's file of the worker thread's scheduling statistics.
    statistics: PathBuf,
}

impl Served {
    /// Starts a server that holds what `mount` registers.
    ///
    /// # Errors
    /// If there is no loopback, or no `/proc`.
    pub fn start(
        mount: fn(Endpoint, &mut ServiceConfig),
        endpoint: Endpoint,
        sample: &Sample,
    ) -> io::Result<Self> {
        let listener = std::net::TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        let address = listener.local_addr()?;
        let (sender, worker) = mpsc::channel();
        let app = move || {
            // A worker builds its app on its own thread.
            _ = sender.send(fs::canonicalize("/proc/thread-self"));
            App::new().configure(|config| mount(endpoint, config))
        };
        thread::spawn(move || {
            let server = HttpServer::new(app).workers(1).tcp_nodelay(true);
            System::new().block_on(async { server.disable_signals().listen(listener)?.run().await })
        });
        Self::connect(address, &worker.recv().map_err(io::Error::other)??, sample)
    }

    /// Connects to a server that does all of its work on the thread whose folder in `/proc` is `worker`.
    ///
    /// # Errors
    /// If the server does not listen.
    pub fn connect(address: SocketAddr, worker: &Path, sample: &Sample) -> io::Result<Self> {
        let connection = TcpStream::connect(address)?;
        connection.set_nodelay(true)?;
        connection.set_read_timeout(Some(Duration::from_secs(30)))?;
        Ok(Self {
            connection: BufReader::with_capacity(256 << 10, connection),
            request: encode(sample),
            statistics: worker.join("schedstat"),
        })
    }

    /// Sends the request `count` times, and gives the worker's nanoseconds of CPU time for each.
    ///
    /// # Errors
    /// If a reply is not a whole 200.
    pub fn measure(&mut self, count: u32) -> io::Result<f64> {
        let before = self.cpu_nanoseconds()?;
        for _ in 0..count {
            self.connection.get_mut().write_all(&self.request)?;
            self.read_reply()?;
        }
        Ok((self.cpu_nanoseconds()? - before) / f64::from(count))
    }

    /// Sends the request once, and gives the reply's body.
    ///
    /// # Errors
    /// If the reply is not a 200 with a length and JSON.
    pub fn json(&mut self) -> io::Result<serde_json::Value> {
        self.connection.get_mut().write_all(&self.request)?;
        let length = self.read_head()?.unwrap_or_default();
        Ok(serde_json::from_reader(
            self.connection.by_ref().take(length),
        )?)
    }

    /// Sends the request, which has to be the handshake of a WebSocket.
    ///
    /// # Errors
    /// If the reply is not a 101.
    pub fn upgrade(&mut self) -> io::Result<()> {
        self.connection.get_mut().write_all(&self.request)?;
        let mut line = String::new();
        if !self.read_line(&mut line)?.starts_with("HTTP/1.1 101") {
            return Err(io::Error::other(line));
        }
        while !self.read_line(&mut line)?.is_empty() {}
        Ok(())
    }

    /// Sends `burst` messages at once and awaits their echoes, `count` times. It gives the worker's nanoseconds of CPU time
    /// for each message.
    ///
    /// # Errors
    /// If an echo differs from its message.
    pub fn measure_echoes(&mut self, burst: u32, count: u32) -> io::Result<f64> {
        let (mut sent, mut echoes) = (BytesMut::new(), Vec::new());
        for message in (0..burst.into()).map(Row::json) {
            let mut echo = BytesMut::new();
            Parser::write_message(&mut sent, &message, OpCode::Text, true, true);
            Parser::write_message(&mut echo, &message, OpCode::Text, true, false);
            echoes.push(echo);
        }
        let (mut received, before) = (Vec::new(), self.cpu_nanoseconds()?);
        for _ in 0..count {
            self.connection.get_mut().write_all(&sent)?;
            for echo in &echoes {
                self.answer_pings()?;
                received.resize(echo.len(), 0);
                self.connection.read_exact(&mut received)?;
                if received != **echo {
                    return Err(io::Error::other("an echo differs from its message"));
                }
            }
        }
        Ok((self.cpu_nanoseconds()? - before) / f64::from(burst * count))
    }

    fn answer_pings(&mut self) -> io::Result<()> {
        const PING: u8 = 0x89;
        while self.connection.fill_buf()?.first() == Some(&PING) {
            self.skip(2)?;
            let mut pong = BytesMut::new();
            Parser::write_message(&mut pong, b"", OpCode::Pong, true, true);
            self.connection.get_mut().write_all(&pong)?;
        }
        Ok(())
    }

    fn cpu_nanoseconds(&self) -> io::Result<f64> {
        // Linux brings the figure up to date when the thread goes to sleep.
        thread::sleep(Duration::from_millis(1));
        let statistics = fs::read_to_string(&self.statistics)?;
        let running = statistics.split(' ').next().unwrap_or_default();
        running.parse().map_err(io::Error::other)
    }

    /// Gives the length of the body, unless that is chunked.
    fn read_head(&mut self) -> io::Result<Option<u64>> {
        let mut line = String::new();
        if !self.read_line(&mut line)?.starts_with("HTTP/1.1 200") {
            return Err(io::Error::other(line));
        }
        let mut length = None;
        while !self.read_line(&mut line)?.is_empty() {
            let value = line.trim_end().strip_prefix("content-length: ");
            length = length.or(value.and_then(|value| value.parse().ok()));
        }
        Ok(length)
    }

    fn read_reply(&mut self) -> io::Result<()> {
        if let Some(length) = self.read_head()? {
            return self.skip(length);
        }
        let mut line = String::new();
        loop {
            let size = u64::from_str_radix(self.read_line(&mut line)?, 16);
            let size = size.map_err(io::Error::other)?;
            self.skip(size + "\r\n".len() as u64)?;
            if size == 0 {
                return Ok(());
            }
        }
    }

    fn read_line<'l>(&mut self, line: &'l mut String) -> io::Result<&'l str> {
        line.clear();
        self.connection.read_line(line)?;
        Ok(line.trim_end())
    }

    fn skip(&mut self, length: u64) -> io::Result<()> {
        let mut bytes = self.connection.by_ref().take(length);
        while bytes.limit() > 0 {
            match bytes.fill_buf()?.len() {
                0 => return Err(io::ErrorKind::UnexpectedEof.into()),
                read => bytes.consume(read),
            }
        }
        Ok(())
    }
}

fn encode(sample: &Sample) -> Vec<u8> {
    let mut head = format!("{} {} HTTP/1.1\r\n", sample.method, sample.uri);
    for (name, value) in &sample.headers {
        head += &format!("{name}: {value}\r\n");
    }
    [head.as_bytes(), b"\r\n", &sample.body].concat()
}
