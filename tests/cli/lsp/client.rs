//! The editor's end of the protocol.

use crate::support::{Folder, MEZZO};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

/// Only so that a server that hangs fails its test, and does not hang the suite.
const PATIENCE: Duration = Duration::from_secs(300);

pub const TWICE: &str = "\
val discard (consumes r: ref int) : () = ()
val counter = newref 0
val () = discard counter
val () = discard counter
";

pub struct Client {
    pub folder: Folder,
    server: Child,
    inbox: Receiver<Value>,
    /// Counts requests and versions.
    count: i64,
    /// The latest diagnostics of each URI.
    published: BTreeMap<String, Value>,
}

impl Client {
    /// A server in an empty folder, with `lib` as a folder of modules. It has been sent nothing.
    pub fn spawn() -> Self {
        let folder = Folder::new();
        let log = File::create(folder.path().join("stderr")).unwrap();
        let mut command = folder.command(MEZZO);
        command.args(["lsp", "--stdio", "-I", "lib"]);
        command.env("TMPDIR", folder.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.stderr(log).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, inbox) = mpsc::channel();
        thread::spawn(move || while read(&mut output).is_some_and(|it| sender.send(it).is_ok()) {});
        Self {
            folder,
            server,
            inbox,
            count: 0,
            published: BTreeMap::new(),
        }
    }

    pub fn new() -> Self {
        Self::offering(json!({})).0
    }

    /// An initialized server, and its capabilities.
    pub fn offering(capabilities: Value) -> (Self, Value) {
        let mut client = Self::spawn();
        let mut answer = client.request("initialize", json!({"capabilities": capabilities}));
        client.notify("initialized", json!({}));
        (client, answer["result"]["capabilities"].take())
    }

    /// The URI of a file of the folder. A name that is a URI stays as it is.
    pub fn uri(&self, name: &str) -> String {
        let folder = self.folder.path().canonicalize().unwrap();
        match name.contains(':') {
            true => name.into(),
            false => format!("file://{}/{name}", folder.display()),
        }
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        let input = self.server.stdin.as_mut().unwrap();
        input.write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &[u8]) {
        let header = format!("Content-Length: {}\r\n\r\n", body.len());
        self.send_bytes(&[header.as_bytes(), body].concat());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        let message = json!({"jsonrpc": "2.0", "method": method, "params": params});
        self.send_body(message.to_string().as_bytes());
    }

    pub fn receive(&mut self) -> Value {
        let message = self.inbox.recv_timeout(PATIENCE);
        let message = message.unwrap_or_else(|it| panic!("{it}: {}", self.folder.read("stderr")));
        if message["method"] == "textDocument/publishDiagnostics" {
            let uri = message["params"]["uri"].as_str().unwrap();
            self.published.insert(uri.into(), message["params"].clone());
        }
        message
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        let id = self.count;
        let message = json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params});
        self.send_body(message.to_string().as_bytes());
        loop {
            let message = self.receive();
            if message["id"] == id {
                return message;
            }
        }
    }

    /// The result of a request about a document, which must succeed.
    pub fn ask(&mut self, method: &str, name: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.uri(name)});
        let mut response = self.request(&format!("textDocument/{method}"), params);
        assert_eq!(response.get("error"), None);
        response["result"].take()
    }

    /// Opens a document, and gives its diagnostics.
    pub fn open(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.count += 1;
        let (uri, version) = (self.uri(name), self.count);
        let item = json!({"uri": uri, "languageId": "mezzo", "version": version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
        self.wait_for(name, |it| it["version"] == version)
    }

    /// Makes some changes, and gives the diagnostics.
    pub fn change(&mut self, name: &str, changes: Value) -> Vec<Value> {
        self.count += 1;
        let version = self.count;
        let document = json!({"uri": self.uri(name), "version": version});
        let params = json!({"textDocument": document, "contentChanges": changes});
        self.notify("textDocument/didChange", params);
        self.wait_for(name, |it| it["version"] == version)
    }

    pub fn replace(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.change(name, json!([{"text": text}]))
    }

    /// Closes a document, whose diagnostics must then go.
    pub fn close(&mut self, name: &str) {
        let params = json!({"textDocument": {"uri": self.uri(name)}});
        self.notify("textDocument/didClose", params);
        assert!(self.wait_for(name, |it| it["version"].is_null()).is_empty());
    }

    /// Sends nothing, and waits until a document's diagnostics have these codes.
    pub fn wait_for_codes(&mut self, name: &str, expected: &[&str]) -> Vec<Value> {
        self.wait_for(name, |it| codes(list(&it["diagnostics"])) == expected)
    }

    fn wait_for(&mut self, name: &str, is_awaited: impl Fn(&Value) -> bool) -> Vec<Value> {
        let uri = self.uri(name);
        while !self.published.get(&uri).is_some_and(&is_awaited) {
            self.receive();
        }
        list(&self.published[&uri]["diagnostics"]).to_vec()
    }

    /// Ends the input, and gives the exit status. The server must have had nothing to complain of.
    pub fn hang_up(&mut self) -> Option<i32> {
        drop(self.server.stdin.take());
        self.status()
    }

    pub fn status(&mut self) -> Option<i32> {
        while self.inbox.recv_timeout(PATIENCE).is_ok() {}
        assert_eq!(self.inbox.try_recv(), Err(mpsc::TryRecvError::Disconnected));
        let status = self.server.wait().unwrap().code();
        assert_eq!(self.folder.read("stderr"), "");
        status
    }

    /// Ends as the protocol asks.
    pub fn finish(mut self) {
        let response = self.request("shutdown", Value::Null);
        assert_eq!(response.get("result"), Some(&Value::Null));
        self.notify("exit", Value::Null);
        assert_eq!(self.status(), Some(0));
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = (self.server.kill(), self.server.wait());
    }
}

fn read(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).ok()?;
    output.read_line(&mut header).ok()?;
    let length = header.strip_prefix("Content-Length: ")?.trim().parse();
    let mut body = vec![0; length.ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

pub fn list(array: &Value) -> &[Value] {
    array.as_array().unwrap()
}

pub fn codes(diagnostics: &[Value]) -> Vec<&str> {
    let code = diagnostics.iter().map(|it| it["code"].as_str());
    code.map(Option::unwrap_or_default).collect()
}

/// A byte offset as a position in UTF-16.
pub fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({"line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count()})
}

/// The range of the part in `«»` of the last occurrence of some words.
pub fn range(text: &str, marked: &str) -> Value {
    let words = marked.replace(['«', '»'], "");
    let at = text.rfind(&words).unwrap_or_else(|| panic!("no {words}"));
    let start = at + marked.find('«').unwrap();
    let end = at + marked.find('»').unwrap() - '«'.len_utf8();
    json!({"start": position(text, start), "end": position(text, end)})
}

/// The parameters of a request about the start of that range.
pub fn at(text: &str, marked: &str) -> Value {
    json!({"position": range(text, marked)["start"]})
}

pub fn paper(name: &str) -> String {
    std::fs::read_to_string(format!("{}/papers/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// A server whose folder `lib` has the programs of `papers/`.
pub fn with_papers() -> Client {
    let client = Client::new();
    let copy = format!("cp -R '{}/papers' lib", env!("CARGO_MANIFEST_DIR"));
    client.folder.run(&copy).exits(0);
    client
}
