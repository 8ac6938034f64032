//! Messages on standard input and output.
//!
//! `lsp_server`'s own reader stops at the first malformed message, and allocates whatever length a
//! header claims. This one goes on to the next message, and keeps only bytes that have come.

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;

const LONGEST_HEADER: u64 = 4 << 10;
/// Room for a file at the default limit of size, with every byte escaped.
const LONGEST_BODY: u64 = 64 << 20;
/// Past this many unanswered messages, the client waits.
const LONGEST_QUEUE: usize = 4096;

/// Why some bytes are no message.
pub struct Malformed(ErrorCode, String);

pub type Incoming = Result<Message, Malformed>;

/// The client's messages, until standard input ends.
pub fn listen() -> io::Result<Receiver<Incoming>> {
    let (sender, receiver) = mpsc::sync_channel(LONGEST_QUEUE);
    thread::Builder::new().spawn(move || {
        let input = &mut io::stdin().lock();
        while read(input).is_some_and(|incoming| sender.send(incoming).is_ok()) {}
    })?;
    Ok(receiver)
}

pub fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

/// The answer has a null `id`, which `lsp_server` cannot express.
pub fn refuse(Malformed(code, message): Malformed) -> io::Result<()> {
    let error = json!({"code": code as i32, "message": message});
    let body = json!({"jsonrpc": "2.0", "id": null, "error": error}).to_string();
    let output = &mut io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}

fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let length = read_headers(input)?;
    let mut rest = input.take(length);
    if length > LONGEST_BODY {
        io::copy(&mut rest, &mut io::sink()).ok()?;
        let message = format!("the message is longer than {LONGEST_BODY} bytes");
        return Some(Err(Malformed(ErrorCode::InvalidRequest, message)));
    }
    let mut body = Vec::new();
    rest.read_to_end(&mut body).ok()?;
    (body.len() as u64 == length).then(|| parse(&body))
}

/// The length of the next body. Anything before the header that gives it is skipped.
fn read_headers(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        let read = input.take(LONGEST_HEADER).read_until(b'\n', &mut line);
        read.ok().filter(|count| *count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok();
        } else if line.trim().is_empty() && length.is_some() {
            return length;
        }
    }
}

fn parse(body: &[u8]) -> Incoming {
    let value: Value = serde_json::from_slice(body)
        .map_err(|error| Malformed(ErrorCode::ParseError, error.to_string()))?;
    let (is_object, has_id) = (value.is_object(), value.get("id").is_some());
    // A request whose `id` is of no use would pass for a notification.
    let is_sound = |it: &Message| is_object && !(has_id && matches!(it, Message::Notification(_)));
    let message = serde_json::from_value(value).ok().filter(is_sound);
    let complaint = "this is no request, response or notification";
    message.ok_or_else(|| Malformed(ErrorCode::InvalidRequest, complaint.into()))
}
