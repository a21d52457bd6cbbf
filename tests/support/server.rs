//! An HTTP server on loopback, which serves a folder unless a test has it misbehave.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::{fs, thread};

use rustls::{ServerConfig, ServerConnection, StreamOwned};

use super::testdata;

#[derive(Clone, Debug)]
pub struct Request {
    /// Without the first `/`.
    pub path: String,
    pub authorization: Option<String>,
    /// How often this path was asked for before.
    pub repeats: usize,
}

pub enum Reply {
    /// The file from the folder, or 404.
    File,
    Status(u16),
    Body(Vec<u8>),
    Redirect(String),
    /// Half of the file, and then the connection is closed.
    Cut,
    /// Nothing, until the client gives up.
    Silence,
}

/// It lives until the tests' process ends.
pub struct Server {
    pub url: String,
    requests: Arc<Mutex<Vec<Request>>>,
}

impl Server {
    pub fn of(folder: PathBuf) -> Self {
        Self::with(folder, |_| Reply::File)
    }

    /// A proxy that connects to nothing.
    pub fn refusing() -> Self {
        Self::with(PathBuf::new(), |_| Reply::Status(403))
    }

    pub fn with(folder: PathBuf, behave: impl Fn(&Request) -> Reply + Send + 'static) -> Self {
        Self::start("http", |stream| stream, folder, behave)
    }

    /// It speaks HTTPS, with a certificate that only `testdata/maven/tls/root.pem` vouches for.
    pub fn secure(folder: PathBuf, behave: impl Fn(&Request) -> Reply + Send + 'static) -> Self {
        let [certificate, key] =
            ["server.der", "server-key.der"].map(|name| fs::read(testdata("maven/tls").join(name)).unwrap());
        #[expect(deprecated, reason = "the only provider that is compiled is `ring`, so there is no need to name it")]
        let builder = ServerConfig::builder().with_no_client_auth();
        let config = Arc::new(builder.with_single_cert(vec![certificate.into()], key.try_into().unwrap()).unwrap());
        let wrap = move |stream| StreamOwned::new(ServerConnection::new(config.clone()).unwrap(), stream);
        Self::start("https", wrap, folder, behave)
    }

    fn start<S: Read + Write + Send + 'static>(
        scheme: &str,
        wrap: impl Fn(TcpStream) -> S + Send + 'static,
        folder: PathBuf,
        behave: impl Fn(&Request) -> Reply + Send + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self { url: format!("{scheme}://{}", listener.local_addr().unwrap()), requests: Arc::default() };
        let requests = server.requests.clone();
        thread::spawn(move || {
            for mut stream in listener.incoming().flatten().map(wrap) {
                let Some(mut request) = read(&mut stream) else { continue };
                let mut requests = requests.lock().unwrap();
                request.repeats = requests.iter().filter(|earlier| earlier.path == request.path).count();
                requests.push(request.clone());
                // The client may hang up first, as it does on a file that is too large.
                let _ = answer(stream, behave(&request), &folder.join(&request.path));
            }
        });
        server
    }

    /// The requests since the last call.
    pub fn take_requests(&self) -> Vec<Request> {
        std::mem::take(&mut self.requests.lock().unwrap())
    }

    pub fn take_paths(&self) -> Vec<String> {
        self.take_requests().into_iter().map(|request| request.path).collect()
    }
}

fn read(stream: impl Read) -> Option<Request> {
    let lines: Vec<_> = BufReader::new(stream).lines().map_while(Result::ok).take_while(|it| !it.is_empty()).collect();
    let mut headers = lines.iter().filter_map(|line| line.split_once(": "));
    Some(Request {
        path: lines.first()?.split(' ').nth(1)?.trim_start_matches('/').to_owned(),
        authorization: headers.find(|(name, _)| name.eq_ignore_ascii_case("authorization")).map(|it| it.1.to_owned()),
        repeats: 0,
    })
}

fn answer(mut stream: impl Read + Write + Send + 'static, reply: Reply, file: &Path) -> std::io::Result<()> {
    let is_cut = matches!(reply, Reply::Cut);
    let (status, header, body) = match reply {
        Reply::File | Reply::Cut => {
            fs::read(file).map_or((404, String::new(), Vec::new()), |it| (200, String::new(), it))
        }
        Reply::Status(status) => (status, "Retry-After: 0\r\n".to_owned(), Vec::new()),
        Reply::Body(body) => (200, String::new(), body),
        Reply::Redirect(to) => (302, format!("Location: {to}\r\n"), Vec::new()),
        Reply::Silence => {
            thread::spawn(move || std::io::copy(&mut stream, &mut std::io::sink()));
            return Ok(());
        }
    };
    let head = format!("HTTP/1.1 {status} -\r\n{header}Content-Length: {}\r\nConnection: close\r\n\r\n", body.len());
    stream.write_all(&[head.as_bytes(), &body[..if is_cut { body.len() / 2 } else { body.len() }]].concat())
}
