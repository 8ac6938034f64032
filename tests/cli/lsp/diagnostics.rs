//! Errors, warnings and quick fixes, in one file and across several.

use super::client::{Client, TWICE, codes, list, range};
use serde_json::{Value, json};

const CLIENT: &str = "(* It has origin in a comment. *)\nval () = print (origin::zero + 1)\n";

#[test]
fn an_unsaved_error_comes_with_its_related_places_and_goes_when_mended() {
    let mut client = Client::new();
    client.folder.write("main.mz", "val on_disk = 0");
    let found = client.open("main.mz", TWICE);
    assert_eq!(codes(&found), ["use-after-consume"]);
    assert_eq!(found[0]["severity"], 1);
    assert_eq!(found[0]["range"], range(TWICE, "«discard counter»"));
    let message = found[0]["message"].as_str().unwrap();
    assert!(
        message.contains("\nnote: no permission is held"),
        "{message}"
    );
    let earlier = json!({
        "location": {"uri": client.uri("main.mz"), "range": range(TWICE, "«discard counter»\nval")},
        "message": "`discard` consumed it here",
    });
    assert!(list(&found[0]["relatedInformation"]).contains(&earlier));
    assert!(
        client
            .replace("main.mz", &TWICE.replace("consumes", ""))
            .is_empty()
    );
    client.replace("main.mz", TWICE);
    client.close("main.mz");
    client.finish();
}

#[test]
fn a_warning_is_shown_as_one_even_in_a_buffer_that_is_no_file() {
    let mut client = Client::new();
    let found = client.open(
        "untitled:Untitled-1",
        "val f (b: bool) : int = match b with True -> 1 end",
    );
    assert_eq!(codes(&found), ["missing-case"]);
    assert_eq!(found[0]["severity"], 2);
    client.finish();
}

#[test]
fn quick_fixes_mend_each_mistake_that_has_them() {
    let mut client = Client::new();
    let everywhere =
        json!({"start": {"line": 0, "character": 0}, "end": {"line": 999, "character": 0}});
    let asked = json!({"range": everywhere, "context": {"diagnostics": []}});
    let mistakes = include_str!("../mistakes.txt").split("\n== ");
    let fixable: Vec<&str> = mistakes.filter(|it| it.starts_with("fix")).collect();
    assert!(fixable.len() > 20);
    for mistake in fixable {
        let mut found = client.open("main.mz", mistake.split_once('\n').unwrap().1);
        assert!(!found.is_empty(), "{mistake}");
        for _ in 0..6 {
            let actions = client.ask("codeAction", "main.mz", asked.clone());
            let Some(best) = list(&actions).first() else {
                break;
            };
            assert!(best["kind"] == "quickfix" && best["isPreferred"] == true);
            assert!(found.contains(&best["diagnostics"][0]));
            let edits = list(&best["edit"]["changes"][client.uri("main.mz")]).iter();
            let changes = edits
                .rev()
                .map(|it| json!({"range": it["range"], "text": it["newText"]}));
            found = client.change("main.mz", changes.collect());
        }
        assert!(found.is_empty(), "{mistake}: {found:?}");
    }
    client.finish();
}

#[test]
fn quick_fixes_are_for_the_lines_and_the_kinds_that_are_asked_about() {
    let mut client = Client::new();
    let text = "val total = 1\nval () = print totl\n";
    client.open("main.mz", text);
    let mut count = |marked, only: Value| {
        let asked =
            json!({"range": range(text, marked), "context": {"diagnostics": [], "only": only}});
        list(&client.ask("codeAction", "main.mz", asked)).len()
    };
    assert_eq!(count("«»print", json!(["quickfix"])), 1);
    assert_eq!(count("«»print", json!(["refactor"])), 0);
    assert_eq!(count("«total»", Value::Null), 0);
    client.finish();
}

#[test]
fn a_client_follows_an_unsaved_interface_until_that_is_closed() {
    for interface in ["origin.mzi", "lib/origin.mzi"] {
        let mut client = Client::new();
        client.folder.write("lib/other.mzi", "");
        assert_eq!(codes(&client.open("main.mz", CLIENT)), ["unknown-module"]);
        client.open(interface, "val zero: int");
        client.wait_for_codes("main.mz", &[]);
        client.replace(interface, "val one: int");
        client.wait_for_codes("main.mz", &["unbound-name"]);
        client.close(interface);
        client.wait_for_codes("main.mz", &["unknown-module"]);
        client.finish();
    }
}

#[test]
fn a_client_follows_an_interface_on_disk_without_being_told() {
    let mut client = Client::new();
    client.folder.write("lib/origin.mzi", "val zero: int");
    assert!(client.open("main.mz", CLIENT).is_empty());
    client.folder.write("origin.mzi", "val another: int");
    client.wait_for_codes("main.mz", &["unbound-name"]);
    client.folder.run("rm origin.mzi").exits(0);
    client.wait_for_codes("main.mz", &[]);
    client.finish();
}

#[test]
fn a_save_or_a_watcher_has_the_disk_read_at_once() {
    let mut client = Client::new();
    client.open("main.mz", CLIENT);
    let uri = client.uri("origin.mzi");
    let events = [
        (
            "textDocument/didSave",
            json!({"textDocument": {"uri": uri}}),
            "int",
        ),
        (
            "workspace/didChangeWatchedFiles",
            json!({"changes": [{"uri": uri, "type": 2}]}),
            "ref int",
        ),
    ];
    for (method, params, ty) in events {
        client.folder.write("origin.mzi", format!("val zero: {ty}"));
        client.notify(method, params);
        let place = json!({"position": range(CLIENT, "«zero»")["start"]});
        let hover = client.ask("hover", "main.mz", place);
        assert_eq!(hover["contents"]["value"], format!("zero @ {ty}"));
    }
    client.finish();
}

#[test]
fn an_error_in_an_interface_shows_where_its_module_is_named() {
    let mut client = Client::new();
    client.folder.write("origin.mzi", "val zero: nat");
    let found = client.open("main.mz", CLIENT);
    assert_eq!(found[0]["range"], range(CLIENT, "«origin»::"));
    assert!(
        found[0]["message"]
            .as_str()
            .unwrap()
            .starts_with("in origin.mzi: ")
    );
    let place = json!({"uri": client.uri("origin.mzi"), "range": range("val zero: nat", "«nat»")});
    assert_eq!(found[0]["relatedInformation"][0]["location"], place);
    client.finish();
}

#[test]
fn an_implementation_is_checked_against_its_unsaved_interface_through_links_and_escapes() {
    let mut client = Client::new();
    client.folder.write("my été/origin.mzi", "val zero: int");
    client.folder.run("ln -s 'my été' link").exits(0);
    let text = "val one = 1\nval zero = 0";
    assert!(client.open("link/origin.mz", text).is_empty());
    client.open("my%20%C3%A9t%C3%A9/origin.mzi", "val zero: bool");
    let found = client.wait_for_codes("link/origin.mz", &["interface-mismatch"]);
    assert_eq!(found[0]["range"], range(text, "«zero»"));
    client.finish();
}

#[test]
fn an_interface_that_cannot_be_read_is_reported() {
    let mut client = Client::new();
    client.folder.run("mkdir origin.mzi").exits(0);
    let found = client.open("main.mz", CLIENT);
    assert!(
        found[0]["message"]
            .as_str()
            .unwrap()
            .starts_with("cannot read")
    );
    client.finish();
}
