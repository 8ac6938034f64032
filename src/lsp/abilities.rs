//! What the client and the server agree on at the start.

use super::lines::Encoding;
use lsp_types::{
    CodeActionKind, CodeActionOptions, InitializeResult, OneOf, PositionEncodingKind,
    ServerCapabilities, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::Value;

/// What the client understands.
#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub encoding: Encoding,
    pub reads_markdown: bool,
    pub nests_symbols: bool,
}

impl Abilities {
    /// Reads only the fields that matter, as clients bend the form of the others.
    pub fn of(initialize: &Value) -> Self {
        let offered = &initialize["capabilities"];
        let words = |list: &'_ Value| -> Vec<String> {
            serde_json::from_value(list.clone()).unwrap_or_default()
        };
        let known = |name: &String| Encoding::ALL.into_iter().find(|it| it.name() == name);
        let encodings = words(&offered["general"]["positionEncodings"]);
        let document = &offered["textDocument"];
        let formats = words(&document["hover"]["contentFormat"]);
        Self {
            encoding: encodings.iter().find_map(known).unwrap_or_default(),
            reads_markdown: formats.iter().any(|it| it == "markdown"),
            nests_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
        }
    }

    /// What the server offers in return.
    pub fn answer(self) -> InitializeResult {
        let changes = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(true.into()),
            ..Default::default()
        };
        let actions = CodeActionOptions {
            code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]),
            ..Default::default()
        };
        InitializeResult {
            capabilities: ServerCapabilities {
                position_encoding: Some(PositionEncodingKind::new(self.encoding.name())),
                text_document_sync: Some(changes.into()),
                code_action_provider: Some(actions.into()),
                hover_provider: Some(true.into()),
                definition_provider: Some(OneOf::Left(true)),
                document_symbol_provider: Some(OneOf::Left(true)),
                ..Default::default()
            },
            server_info: Some(ServerInfo {
                name: "mezzo".into(),
                version: Some(env!("CARGO_PKG_VERSION").into()),
            }),
        }
    }
}
