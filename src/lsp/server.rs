//! The life of the server, and what each message does.

use super::abilities::Abilities;
use super::definition::definition;
use super::diagnostics::{diagnostics, quick_fixes};
use super::document::Document;
use super::hover::hover;
use super::places::Subject;
use super::symbols::symbols;
use super::transport::{self, send};
use super::workspace::Workspace;
use crate::exit::{self, Exit};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CodeActionParams, DidChangeTextDocumentParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, DocumentSymbolParams, LogMessageParams, MessageType,
    PublishDiagnosticsParams, TextDocumentPositionParams, Uri,
};
use mezzo_checker::CheckOptions;
use mezzo_syntax::LoadOptions;
use serde_json::{Value, from_value, json};
use std::io;
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

/// How often the disk is looked at.
const POLL: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    stage: Stage,
    abilities: Abilities,
    workspace: Workspace,
}

/// Why a message had no effect.
enum Failure {
    Refused(ErrorCode, String),
    Output(io::Error),
}

/// Serves until the client says `exit` or goes away. The status is 1 unless it said `shutdown` first.
pub fn serve(loading: LoadOptions, checking: CheckOptions) -> exit::Result {
    let mut server = Server {
        stage: Stage::Starting,
        abilities: Abilities::default(),
        workspace: Workspace::new(loading, checking),
    };
    let (inbox, mut looked) = (transport::listen()?, Instant::now());
    loop {
        if looked.elapsed() >= POLL {
            server.workspace.look_at_disk();
            looked = Instant::now();
        }
        let stale = server
            .workspace
            .documents
            .iter()
            .rposition(|it| it.is_stale);
        let patience = stale.map_or(POLL, |_| Duration::ZERO);
        match inbox.recv_timeout(patience) {
            Ok(Ok(Message::Notification(it))) if it.method == notification::Exit::METHOD => break,
            Ok(Ok(Message::Notification(it))) => server.on_notification(it)?,
            Ok(Ok(Message::Request(it))) => server.on_request(it)?,
            Ok(Ok(Message::Response(_))) => {}
            Ok(Err(malformed)) => transport::refuse(malformed)?,
            Err(RecvTimeoutError::Timeout) => stale.map_or(Ok(()), |it| server.refresh(it))?,
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    Ok(match server.stage {
        Stage::ShutDown => Exit::Success,
        Stage::Starting | Stage::Serving => Exit::Rejected,
    })
}

impl Server {
    fn on_request(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        send(match self.answer(&method, params) {
            Ok(result) => Response::new_ok(id, result),
            Err(Failure::Refused(code, message)) => Response::new_err(id, code as i32, message),
            Err(Failure::Output(error)) => return Err(error),
        })
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, Failure> {
        let refused = |code, message: &str| Err(Failure::Refused(code, message.into()));
        match (self.stage, method) {
            (Stage::Starting, request::Initialize::METHOD) => {
                (self.stage, self.abilities) = (Stage::Serving, Abilities::of(&params));
                Ok(json!(self.abilities.answer()))
            }
            (Stage::Starting, _) => refused(ErrorCode::ServerNotInitialized, "initialize first"),
            (Stage::ShutDown, _) => refused(ErrorCode::InvalidRequest, "the server is shut down"),
            (_, request::Initialize::METHOD) => {
                refused(ErrorCode::InvalidRequest, "the server is initialized")
            }
            (_, request::Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                self.workspace.documents.clear();
                Ok(Value::Null)
            }
            (_, request::HoverRequest::METHOD) => {
                let asked: TextDocumentPositionParams = from_value(params)?;
                let subject = self.checked(&asked.text_document.uri)?;
                Ok(json!(subject.and_then(|it| hover(it, asked.position))))
            }
            (_, request::GotoDefinition::METHOD) => {
                let asked: TextDocumentPositionParams = from_value(params)?;
                let subject = self.checked(&asked.text_document.uri)?;
                Ok(json!(subject.and_then(|it| definition(it, asked.position))))
            }
            (_, request::DocumentSymbolRequest::METHOD) => {
                let asked: DocumentSymbolParams = from_value(params)?;
                let subject = self.checked(&asked.text_document.uri)?;
                Ok(json!(subject.and_then(symbols)))
            }
            (_, request::CodeActionRequest::METHOD) => {
                let asked: CodeActionParams = from_value(params)?;
                let subject = self.checked(&asked.text_document.uri)?;
                Ok(json!(subject.map(|it| quick_fixes(it, &asked))))
            }
            _ => refused(ErrorCode::MethodNotFound, &format!("no method {method}")),
        }
    }

    /// A notification has no answer, so what is wrong with one goes to the client's log.
    fn on_notification(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        match self.follow(&method, params) {
            Ok(()) => Ok(()),
            Err(Failure::Output(error)) => Err(error),
            Err(Failure::Refused(_, reason)) => {
                notify::<notification::LogMessage>(LogMessageParams {
                    typ: MessageType::ERROR,
                    message: format!("{method} is ignored: {reason}"),
                })
            }
        }
    }

    fn follow(&mut self, method: &str, params: Value) -> Result<(), Failure> {
        let workspace = &mut self.workspace;
        match method {
            _ if self.stage != Stage::Serving => {}
            notification::DidOpenTextDocument::METHOD => {
                let opened: DidOpenTextDocumentParams = from_value(params)?;
                workspace.take(&opened.text_document.uri);
                workspace.put(Document::new(opened.text_document));
                // Its folder must be known before the first check, or a change could fall between.
                workspace.look_at_disk();
            }
            notification::DidChangeTextDocument::METHOD => {
                let changed: DidChangeTextDocumentParams = from_value(params)?;
                let mut document = workspace.take(&changed.text_document.uri).ok_or_else(|| {
                    Failure::Refused(ErrorCode::InvalidParams, "the document is not open".into())
                })?;
                for change in changed.content_changes {
                    document.edit(change, self.abilities.encoding);
                }
                (document.version, document.is_stale) = (changed.text_document.version, true);
                workspace.put(document);
            }
            notification::DidCloseTextDocument::METHOD => {
                let closed: DidCloseTextDocumentParams = from_value(params)?;
                if let Some(Document { uri, .. }) = workspace.take(&closed.text_document.uri) {
                    let none = PublishDiagnosticsParams::new(uri, Vec::new(), None);
                    notify::<notification::PublishDiagnostics>(none)?;
                }
            }
            notification::DidSaveTextDocument::METHOD => workspace.look_at_disk(),
            notification::DidChangeWatchedFiles::METHOD => {
                workspace.look_at_disk();
                workspace.mark_all_stale();
            }
            _ => {}
        }
        Ok(())
    }

    /// An open document, with its check up to date.
    fn checked(&mut self, uri: &Uri) -> io::Result<Option<Subject<'_>>> {
        let Some(index) = self.workspace.find(uri) else {
            return Ok(None);
        };
        if self.workspace.documents[index].is_stale {
            self.refresh(index)?;
        }
        Ok(Some(self.subject(index)))
    }

    fn refresh(&mut self, index: usize) -> io::Result<()> {
        self.workspace.check(index);
        let subject = self.subject(index);
        notify::<notification::PublishDiagnostics>(PublishDiagnosticsParams {
            uri: subject.document.uri.clone(),
            diagnostics: diagnostics(subject),
            version: Some(subject.document.version),
        })
    }

    fn subject(&self, index: usize) -> Subject<'_> {
        Subject {
            workspace: &self.workspace,
            document: &self.workspace.documents[index],
            abilities: self.abilities,
        }
    }
}

fn notify<N: notification::Notification>(params: N::Params) -> io::Result<()> {
    send(Notification::new(N::METHOD.into(), params))
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::Refused(ErrorCode::InvalidParams, error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}
