//! Definitions and symbols.

use super::client::{Client, at, list, range};
use serde_json::{Value, json};
use std::fs;

const INTERFACE: &str = "\
data shape = Dot | Line { length: int }
val size: shape -> int
";

const IMPLEMENTATION: &str = "\
data shape = Dot | Line { length: int }
val size = 0
val size (s: shape) : int = 1
";

const MAIN: &str = "\
open shapes
data mutable box a = Empty | Box { item: a }
alias boxed = box shape
val (one, two) = (1, 2)
val rec twice [t] (x: shape, b: box t) : int =
  let x = size x in
  let shape : shape = Dot in
  match b with Box -> x + two | Empty -> shapes::size shape end
";

#[test]
fn a_name_leads_to_its_definition_here_or_in_an_interface_and_on_to_the_implementation() {
    let mut client = Client::new();
    client.folder.write("lib/shapes.mzi", INTERFACE);
    client.folder.write("lib/shapes.mz", IMPLEMENTATION);
    assert!(client.open("main.mz", MAIN).is_empty());
    let (main, interface) = (("main.mz", MAIN), ("lib/shapes.mzi", INTERFACE));
    let implementation = ("lib/shapes.mz", IMPLEMENTATION);
    let jumps = [
        (main, "size «x»", main, "(«x»: shape"),
        (main, "«x» + two", main, "let «x»"),
        (main, "x + «two»", main, "one, «two»"),
        (main, "x + two«»", main, "one, «two»"),
        (main, "box «t»", main, "[«t»]"),
        (main, "«box» t", main, "mutable «box»"),
        (main, "with «Box»", main, "| «Box»"),
        (main, "size «shape»", main, "let «shape»"),
        (main, "shape : «shape»", interface, "data «shape»"),
        (main, "«Dot»", interface, "«Dot»"),
        (main, "shapes::«size»", interface, "«size»"),
        (main, "«shapes»::", interface, "«»data"),
        (main, "open «shapes»", interface, "«»data"),
        (interface, "«size»", implementation, "«size»"),
        (interface, "data «shape»", implementation, "data «shape»"),
    ];
    for ((name, text), marked, (other, other_text), target) in jumps {
        if name != "main.mz" {
            client.open(name, text);
        }
        let expected = json!({"uri": client.uri(other), "range": range(other_text, target)});
        assert_eq!(
            client.ask("definition", name, at(text, marked)),
            expected,
            "{marked}"
        );
    }
    assert!(
        client
            .ask("definition", "main.mz", at(MAIN, "«»match"))
            .is_null()
    );
    client.finish();
}

#[test]
fn a_name_of_the_library_leads_to_a_copy_that_goes_with_the_server() {
    let mut client = Client::new();
    let text = "val r = newref 1";
    client.open("main.mz", text);
    let found = client.ask("definition", "main.mz", at(text, "«newref»"));
    let uri = found["uri"].as_str().unwrap();
    let path = uri.strip_prefix("file://").unwrap();
    let copy = fs::read_to_string(path).unwrap();
    assert_eq!(found["range"], range(&copy, "val «newref»"));
    assert!(client.open(uri, &copy).is_empty());
    client.request("shutdown", Value::Null);
    assert_eq!(client.hang_up(), Some(0));
    assert!(!fs::exists(path).unwrap());
}

fn names(symbols: &Value) -> Vec<String> {
    let name = |it: &Value| format!("{} {}", it["name"].as_str().unwrap(), it["kind"]);
    list(symbols).iter().map(name).collect()
}

#[test]
fn symbols_are_nested_for_a_client_that_can_and_outlast_a_syntax_error() {
    let document = json!({"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}});
    let (mut client, _) = Client::offering(json!({"textDocument": document}));
    client.folder.write("shapes.mzi", INTERFACE);
    for text in [MAIN, &MAIN.replace("let x =", "let (\nx =")] {
        match text == MAIN {
            true => assert!(client.open("main.mz", text).is_empty()),
            false => assert_eq!(client.replace("main.mz", text).len(), 1),
        }
        let symbols = client.ask("documentSymbol", "main.mz", json!({}));
        assert_eq!(
            names(&symbols),
            ["box 10", "boxed 23", "one 13", "two 13", "twice 12"]
        );
        assert_eq!(names(&symbols[0]["children"]), ["Empty 22", "Box 22"]);
        assert_eq!(symbols[4]["selectionRange"], range(text, "«twice»"));
        assert_eq!(symbols[4]["range"]["end"], range(text, "«end»")["end"]);
        let found = client.ask("definition", "main.mz", at(text, "size «shape»"));
        assert_eq!(found["range"], range(text, "let «shape»"));
    }
    client.finish();
}

#[test]
fn symbols_are_flat_for_any_other_client() {
    let mut client = Client::new();
    client.open("shapes.mzi", INTERFACE);
    let symbols = client.ask("documentSymbol", "shapes.mzi", json!({}));
    assert_eq!(
        names(&symbols),
        ["shape 10", "Dot 22", "Line 22", "size 12"]
    );
    assert_eq!(symbols[1]["containerName"], "shape");
    assert_eq!(
        symbols[3]["location"]["range"],
        range(INTERFACE, "«val size: shape -> int»")
    );
    client.finish();
}
