//! One request's way to a host and back. `host/Connection.java` is the other end.

use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::time::{Duration, Instant};

use super::{Message, Outcome, Position, Request};

/// A host that runs sends a heartbeat twice a second, but none while it collects garbage.
const LONGEST_SILENCE: Duration = Duration::from_secs(60);

/// What a host publishes, in a file that only its owner can read.
#[derive(Clone, PartialEq)]
pub(super) struct Address {
    pub(super) process: u32,
    port: u16,
    client_secret: String,
    host_secret: String,
}

impl Address {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let [process, port, client_secret, host_secret] = text.split(' ').collect::<Vec<_>>()[..] else { return None };
        Some(Self {
            process: process.parse().ok()?,
            port: port.parse().ok()?,
            client_secret: client_secret.into(),
            host_secret: host_secret.into(),
        })
    }
}

/// Why a request got no outcome.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fault {
    /// There is no host at the address.
    Absent,
    /// It ended after it had the request.
    Died,
    /// Not even its heartbeat comes.
    Silent,
    /// It runs, but the tool's time is up.
    Late,
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::WouldBlock) { Self::Silent } else { Self::Died }
    }
}

pub(super) struct Connection {
    stream: BufReader<TcpStream>,
    timeout: Duration,
}

impl Connection {
    /// Another program may have got the port of a host that died, so nothing is sent until the host has proved itself.
    pub(super) fn open(address: &Address, timeout: Duration) -> Result<Self, Fault> {
        Self::greet(address, timeout).map_err(|fault| if fault == Fault::Died { Fault::Absent } else { fault })
    }

    fn greet(address: &Address, timeout: Duration) -> Result<Self, Fault> {
        let patience = (timeout / 4).min(LONGEST_SILENCE);
        let mut stream = TcpStream::connect_timeout(&(Ipv4Addr::LOCALHOST, address.port).into(), patience)?;
        stream.set_read_timeout(Some(patience))?;
        stream.set_write_timeout(Some(patience))?;
        stream.set_nodelay(true)?;
        stream.write_all(address.client_secret.as_bytes())?;
        let mut answer = vec![0; address.host_secret.len()];
        stream.read_exact(&mut answer)?;
        if answer != address.host_secret.as_bytes() {
            return Err(Fault::Absent);
        }
        Ok(Self { stream: BufReader::new(stream), timeout })
    }

    pub(super) fn ask(mut self, request: &Request) -> Result<Outcome, Fault> {
        let began = Instant::now();
        self.stream.get_mut().write_all(&encode(request))?;
        let mut outcome = Outcome::default();
        while began.elapsed() < self.timeout {
            match self.bytes()? {
                [b'.'] => {}
                [kind @ (b'W' | b'E')] => outcome.messages.push(self.message(kind == b'E')?),
                [b'C'] => outcome.compiled.push(self.text()?),
                [kind @ (b'S' | b'F')] => return Ok(Outcome { succeeded: kind == b'S', ..outcome }),
                _ => return Err(Fault::Died),
            }
        }
        Err(Fault::Late)
    }

    fn message(&mut self, is_error: bool) -> io::Result<Message> {
        Ok(Message { is_error, file: self.text()?, text: self.text()?, position: self.position()? })
    }

    fn position(&mut self) -> io::Result<Position> {
        Ok(Position { line: self.number()?, column: self.number()? })
    }

    fn text(&mut self) -> io::Result<String> {
        let length = self.number()?;
        let mut text = String::new();
        self.stream.by_ref().take(length.into()).read_to_string(&mut text).map(|_| text)
    }

    fn number(&mut self) -> io::Result<u32> {
        self.bytes().map(u32::from_be_bytes)
    }

    fn bytes<const COUNT: usize>(&mut self) -> io::Result<[u8; COUNT]> {
        let mut bytes = [0; COUNT];
        self.stream.read_exact(&mut bytes).map(|()| bytes)
    }
}

fn encode(request: &Request) -> Vec<u8> {
    let count = |count: usize| (count as u32).to_be_bytes();
    let text = |text: &str| [&count(text.len()), text.as_bytes()].concat();
    let items = request.items.iter().flat_map(|(list, item)| [text(list), text(item)]);
    [text(request.tool()), count(request.items.len()).into()].into_iter().chain(items).flatten().collect()
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;
    use std::thread;

    use super::*;

    /// Asks a stand-in that sends `script` and then only listens. Also gives all that the stand-in heard.
    fn ask(script: &[u8]) -> (Result<Outcome, Fault>, Vec<u8>) {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let address = Address::parse(&format!("1 {} ours theirs", listener.local_addr().unwrap().port())).unwrap();
        thread::scope(|scope| {
            let heard = scope.spawn(|| {
                let mut stream = listener.accept().unwrap().0;
                let mut heard = Vec::new();
                stream.write_all(script).unwrap();
                let _ = stream.read_to_end(&mut heard);
                heard
            });
            let connection = Connection::open(&address, Duration::from_secs(4));
            let outcome = connection.and_then(|connection| connection.ask(Request::new("t").add("l", ["é"])));
            (outcome, heard.join().unwrap())
        })
    }

    #[test]
    fn a_request_gets_its_messages_between_heartbeats() {
        let (outcome, heard) = ask(b"theirs.W\0\0\0\x01f\0\0\0\x01t\0\0\0\x02\0\0\0\x03.S");
        let outcome = outcome.unwrap();
        assert!(outcome.succeeded);
        let [Message { is_error: false, file, text, position }] = &outcome.messages[..] else { panic!() };
        assert_eq!((&**file, &**text, *position), ("f", "t", Position { line: 2, column: 3 }));
        assert_eq!(heard, b"ours\0\0\0\x01t\0\0\0\x01\0\0\0\x01l\0\0\0\x02\xc3\xa9");
    }

    #[test]
    fn a_listener_without_the_secret_is_told_nothing() {
        let (outcome, heard) = ask(b"otherS");
        assert_eq!((outcome.unwrap_err(), &heard[..]), (Fault::Absent, &b"ours"[..]));
    }

    #[test]
    fn a_host_that_falls_silent_is_given_up() {
        assert_eq!(ask(b"theirs.").0.unwrap_err(), Fault::Silent);
    }
}
