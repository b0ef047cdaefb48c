//! Starts a service, and speaks just enough HTTP to it.

use std::io::{BufRead, BufReader, Cursor, Read, Write};
use std::net::TcpStream;
use std::process::{Child, ChildStderr, Command, Stdio};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

/// Only keeps a broken test from hanging; nothing is asserted of how long things take.
const GIVE_UP_AFTER: Duration = Duration::from_secs(120);
pub const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/samples");

pub fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{SAMPLES}/{name}")).unwrap()
}

pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_docscope"));
    command.env_clear();
    command
}

pub fn zip(parts: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        writer.start_file(name.as_ref(), zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(content.as_ref()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub fn docx(body: &str) -> Vec<u8> {
    zip(&[("word/document.xml", format!("<w:document><w:body>{body}</w:body></w:document>"))])
}

pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < GIVE_UP_AFTER, "the condition never came true");
        std::thread::sleep(Duration::from_millis(5));
    }
}

pub fn signal(process: u32, signal: Signal) {
    kill_process(Pid::from_raw(process.cast_signed()).unwrap(), signal).unwrap();
}

pub struct Service {
    pub process: Child,
    pub address: String,
    log: Option<JoinHandle<String>>,
}

impl Service {
    pub fn start(flags: &[&str]) -> Self {
        Self::of(command().args(flags))
    }

    pub fn of(command: &mut Command) -> Self {
        let mut process = command.args(["--listen", "127.0.0.1:0"]).stderr(Stdio::piped()).spawn().unwrap();
        let mut log: BufReader<ChildStderr> = BufReader::new(process.stderr.take().unwrap());
        let mut first = String::new();
        log.read_line(&mut first).unwrap();
        let mut service = Self::unlogged(process, &first);
        service.log = Some(std::thread::spawn(|| std::io::read_to_string(log).unwrap()));
        service
    }

    /// A service whose log the caller reads, or doesn't, after its `first` line.
    pub fn unlogged(process: Child, first: &str) -> Self {
        let address = first.split_once("http://").unwrap_or_else(|| panic!("{first}")).1;
        Self { process, address: address.split([' ', '"', '\n']).next().unwrap().to_owned(), log: None }
    }

    /// Sends a request's head and as much of its body as is given, and leaves the answer to be read.
    pub fn begin(&self, line: &str, headers: &[&str], body: &[u8]) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(GIVE_UP_AFTER)).unwrap();
        let length = format!("Content-Length: {}", body.len());
        let is_framed =
            headers.iter().any(|header| header.starts_with("Content-Length") || header.starts_with("Transfer"));
        let headers = headers.iter().copied().chain((!is_framed).then_some(length.as_str()));
        let headers: String = headers.flat_map(|header| [header, "\r\n"]).collect();
        let head = format!("{line} HTTP/1.1\r\nHost: test\r\nConnection: close\r\n{headers}\r\n");
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        stream
    }

    pub fn send(&self, line: &str, headers: &[&str], body: &[u8]) -> Reply {
        Reply::read(self.begin(line, headers, body))
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send(&format!("GET {path}"), &[], b"")
    }

    pub fn post(&self, path: &str, body: &[u8]) -> Reply {
        self.send(&format!("POST {path}"), &[], body)
    }

    pub fn post_json(&self, path: &str, body: &str) -> Reply {
        self.send(&format!("POST {path}"), &["Content-Type: application/json"], body.as_bytes())
    }

    /// A part whose name has a dot is a file of that name; any other is a field.
    pub fn post_form(&self, path: &str, parts: &[(&str, &[u8])]) -> Reply {
        let mut body = Vec::new();
        for (name, content) in parts {
            let naming = if name.contains('.') {
                format!("name=\"f\"; filename=\"{name}\"")
            } else {
                format!("name=\"{name}\"")
            };
            write!(body, "--cut\r\nContent-Disposition: form-data; {naming}\r\n\r\n").unwrap();
            body.extend([content, &b"\r\n"[..]].concat());
        }
        body.extend(b"--cut--\r\n");
        self.send(&format!("POST {path}"), &["Content-Type: multipart/form-data; boundary=cut"], &body)
    }

    pub fn wait_for_metric(&self, line: &str) {
        wait_until(|| self.get("/metrics").text().lines().any(|found| found == line));
    }

    /// Stops the service, and gives what it logged after its first line.
    pub fn log(mut self) -> String {
        signal(self.process.id(), Signal::INT);
        self.log.take().unwrap().join().unwrap()
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    head: String,
    pub body: Vec<u8>,
}

impl Reply {
    pub fn read(mut stream: TcpStream) -> Self {
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).unwrap();
        let end = memchr::memmem::find(&bytes, b"\r\n\r\n").expect("no answer came");
        let head = String::from_utf8(bytes[..end].to_vec()).unwrap();
        let mut reply = Self { status: head[9..12].parse().unwrap(), head, body: bytes.split_off(end + 4) };
        if reply.header("transfer-encoding").is_some() {
            reply.body = unchunked(&reply.body);
        }
        reply
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.head.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.text());
        serde_json::from_slice(&self.body).unwrap()
    }

    /// Asserts a whole problem+json answer with this status and code, whose detail holds `cause`.
    #[track_caller]
    pub fn is_problem(&self, status: u16, code: &str, cause: &str) {
        assert_eq!(
            (self.status, self.header("content-type")),
            (status, Some("application/problem+json")),
            "{}",
            self.text()
        );
        let problem: Value = serde_json::from_slice(&self.body).unwrap();
        assert_eq!((&problem["status"], &problem["code"]), (&status.into(), &code.into()), "{problem}");
        assert_eq!(problem["requestId"].as_str(), self.header("x-request-id"));
        assert!(problem["type"].is_string() && problem["title"].is_string(), "{problem}");
        assert!(problem["detail"].as_str().unwrap().contains(cause), "{problem}");
    }
}

fn unchunked(mut rest: &[u8]) -> Vec<u8> {
    let mut body = Vec::new();
    while let Some(end) = memchr::memmem::find(rest, b"\r\n") {
        let size = usize::from_str_radix(str::from_utf8(&rest[..end]).unwrap(), 16).unwrap();
        body.extend(&rest[end + 2..][..size]);
        rest = &rest[end + 2 + size + 2..];
    }
    body
}

/// The helper processes of a service, and a way to keep one in the middle of a job.
#[cfg(target_os = "linux")]
impl Service {
    pub fn helpers(&self) -> Vec<u32> {
        let processes =
            std::fs::read_dir("/proc").unwrap().filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
        processes
            .filter(|&process| state_and_parent(process).is_some_and(|found| found.1 == self.process.id()))
            .collect()
    }

    /// Starts a helper and stops it, so that the next PDF waits for it. Gives its id.
    pub fn stop_a_helper(&self) -> u32 {
        self.post("/convert", &sample("report.pdf")).json();
        let [helper] = self.helpers()[..] else { panic!("one PDF should start one helper") };
        signal(helper, Signal::STOP);
        // Until its main thread has taken the signal, the other could still do a job.
        wait_until(|| state_and_parent(helper).is_some_and(|(state, _)| state == 'T'));
        helper
    }

    /// A request that keeps a worker busy until the stopped helper goes on or dies.
    pub fn begin_stuck_job(&self) -> (u32, TcpStream) {
        let helper = self.stop_a_helper();
        let request = self.begin("POST /convert", &[], &sample("report.pdf"));
        self.wait_for_metric("docscope_helpers_idle 0");
        (helper, request)
    }
}

#[cfg(target_os = "linux")]
pub fn state_and_parent(process: u32) -> Option<(char, u32)> {
    let stat = std::fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let mut fields = stat.rsplit_once(") ")?.1.split(' ');
    Some((fields.next()?.chars().next()?, fields.next()?.parse().ok()?))
}
