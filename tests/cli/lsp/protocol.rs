//! Starting, ending, encodings, and messages that are wrong.

use super::client::{Client, TWICE, codes};
use serde_json::{Value, json};

fn error_code(response: Value) -> Option<i64> {
    response["error"]["code"].as_i64()
}

#[test]
fn requests_are_served_only_between_initialize_and_shutdown() {
    let mut client = Client::spawn();
    let mut code = |method| error_code(client.request(method, json!({"capabilities": {}})));
    assert_eq!(code("shutdown"), Some(-32002));
    assert_eq!(code("initialize"), None);
    assert_eq!(code("initialize"), Some(-32600));
    assert_eq!(code("textDocument/rename"), Some(-32601));
    assert_eq!(code("textDocument/hover"), Some(-32602));
    assert_eq!(code("shutdown"), None);
    assert_eq!(code("textDocument/hover"), Some(-32600));
    client.notify("exit", Value::Null);
    assert_eq!(client.status(), Some(0));
}

#[test]
fn an_end_without_shutdown_has_status_1() {
    let mut client = Client::new();
    client.notify("exit", Value::Null);
    assert_eq!(client.status(), Some(1));
    assert_eq!(Client::new().hang_up(), Some(1));

    let mut client = Client::new();
    client.send_bytes(b"Content-Length: 18446744073709551615\r\n\r\n{");
    assert_eq!(client.hang_up(), Some(1));
}

#[test]
fn a_malformed_message_is_refused_and_the_next_is_served() {
    let mut client = Client::new();
    let deep = "[".repeat(100_000);
    let bodies: [(&[u8], i64); 7] = [
        (b"", -32700),
        (b"{\"id\": 1, \"method\"", -32700),
        (b"\"\xff\"", -32700),
        (deep.as_bytes(), -32700),
        (b"{}", -32600),
        (b"[\"exit\"]", -32600),
        (b"{\"id\": [], \"method\": \"exit\"}", -32600),
    ];
    for (body, code) in bodies {
        client.send_body(body);
        let response = client.receive();
        assert_eq!(response.get("id"), Some(&Value::Null));
        assert_eq!(error_code(response), Some(code));
    }
    client.send_bytes(b"\xff\r\n\r\nContent-Length: many\r\n\r\n{\"no\": \"end of line\"}");
    client.notify("$/cancelRequest", json!({"id": 7}));
    let unopened = json!({"uri": client.uri("other.mz"), "version": 1});
    let change = json!({"textDocument": unopened, "contentChanges": []});
    for params in [json!(7), change] {
        client.notify("textDocument/didChange", params);
        assert_eq!(client.receive()["method"], "window/logMessage");
    }
    assert!(
        client
            .ask("documentSymbol", "other.mz", json!({}))
            .is_null()
    );
    assert_eq!(codes(&client.open("main.mz", TWICE)), ["use-after-consume"]);
    client.finish();
}

#[test]
fn columns_are_in_utf_16_unless_the_client_prefers_another_unit() {
    let offers = [
        (json!(null), "utf-16", 22),
        (json!(["latin-1"]), "utf-16", 22),
        (json!(["utf-8", "utf-16"]), "utf-8", 27),
        (json!(["latin-1", "utf-32"]), "utf-32", 21),
    ];
    for (offer, chosen, column) in offers {
        let (mut client, server) =
            Client::offering(json!({"general": {"positionEncodings": offer}}));
        assert_eq!(server["positionEncoding"], chosen);
        let found = client.open("main.mz", "\u{feff}(* 🌳 *) val α = 1 + zero\r\n");
        let place = |column: u32| json!({"line": 0, "character": column});
        let range = json!({"start": place(column), "end": place(column + 4)});
        assert_eq!(found[0]["range"], range, "{chosen}");
        let mended = client.change("main.mz", json!([{"range": range, "text": "max (1, 2)"}]));
        assert!(mended.is_empty(), "{mended:?}");
        let hover = client.ask("hover", "main.mz", json!({"position": place(column)}));
        assert_eq!(hover["range"]["start"], place(column));
        client.finish();
    }
}

#[test]
fn changes_apply_in_order_whatever_ends_the_lines_and_wherever_they_point() {
    let mut client = Client::new();
    client.open("main.mz", "val a = 1\r\nval b = 2\rval c = 3\n(*🌳*)");
    let change = |[line, column, end_line, end]: [u32; 4], text: &str| {
        let start = json!({"line": line, "character": column});
        json!({"range": {"start": start, "end": {"line": end_line, "character": end}}, "text": text})
    };
    let changes = json!([
        change([0, 99, 0, u32::MAX], " + 1"),
        change([1, 5, 1, 4], "backwards"),
        change([3, 3, 3, 3], "inside a character"),
        change(
            [u32::MAX, 0, u32::MAX, 0],
            "\nval d = a + backwards + c + e"
        ),
    ]);
    let found = client.change("main.mz", changes);
    assert_eq!(codes(&found), ["unbound-name"]);
    assert_eq!(
        found[0]["range"]["start"],
        json!({"line": 4, "character": 28})
    );
    client.finish();
}

#[test]
fn text_past_a_limit_gets_a_diagnostic() {
    let mut client = Client::new();
    let nested = format!("val x = {}", "(".repeat(100_000));
    assert_eq!(
        codes(&client.open("main.mz", &nested)),
        ["nesting-too-deep"]
    );
    let long = " ".repeat(9 << 20);
    assert_eq!(codes(&client.replace("main.mz", &long)), ["file-too-large"]);
    client.finish();
}
