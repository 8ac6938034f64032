//! What a hover says.

use super::client::{Client, TWICE, at, paper, range, with_papers};
use serde_json::json;

fn said(client: &mut Client, text: &str, marked: &str) -> String {
    let hover = client.ask("hover", "main.mz", at(text, marked));
    if !hover.is_null() {
        assert_eq!(hover["range"], range(text, marked));
    }
    hover["contents"]["value"]
        .as_str()
        .unwrap_or("nothing")
        .into()
}

/// What is said at each marked place of a text.
fn tour(text: &str, places: &[&str]) -> String {
    let mut client = with_papers();
    client.open("main.mz", text);
    let stop = |marked: &&str| format!("── {marked:?}\n{}\n", said(&mut client, text, marked));
    let tour = places.iter().map(stop).collect();
    client.finish();
    tour
}

#[test]
fn a_permission_is_shown_until_it_is_consumed_and_then_where() {
    let document = json!({"hover": {"contentFormat": ["markdown", "plaintext"]}});
    let (mut client, _) = Client::offering(json!({"textDocument": document}));
    let text = TWICE.replace("counter\nval () = discard", "counter; discard");
    client.open("main.mz", &text);
    for marked in ["val «counter»", "«counter»;"] {
        assert_eq!(
            said(&mut client, &text, marked),
            "```mezzo\ncounter @ ref int\n```"
        );
    }
    assert_eq!(
        said(&mut client, &text, "; discard «counter»"),
        "no permission is held for `counter` here\n\n\
         `counter @ ref int` was consumed by `discard`, at line 3"
    );
    client.finish();
}

#[test]
fn the_iterator_of_the_paper() {
    let places = [
        "rec «double»",
        "[«post»",
        "consumes «it»",
        "«tree_iterator» (ref",
        "next «it»",
        "«Left»",
        "(«counter», release",
        "print !«counter»",
        "counter «:=»",
        "«release» ()",
        "double («it», n",
        "stop (new «t»)",
        "sample::«sum»",
    ];
    insta::assert_snapshot!(tour(&paper("s4_iterator.mz"), &places));
}

#[test]
fn aliases_structures_branches_closures_and_spent_wands() {
    let text = "\
open tree_iterator
data mutable pair a = Pair { first: a; second: a }
val discard [a] (consumes x: a) : () = ()
val alias_of (r: ref int) : () = let other = r in incr other
val parts (p: pair (ref int)) : () = let Pair { first } = p in discard first; print p
val branch (consumes r: ref int, b: bool) : () = if b then discard r; decr r
val closure (r: ref int) : () = let get () : int = !r in ()
val claim (r: ref int) : () = r := (); assert r @ ref (); r := 0
val bounded (n: int | {0 < n}) : int = n
val dead (gone: ref int) : () = fail; incr gone
val wand (consumes t: tree::tree int) : () =
  let it = new t in
  match next it with
  | either::Left { contents = (_, release) } -> tree::size t; release (); release ()
  | either::Right -> ()
  end
";
    let places = [
        "x: «a»",
        "incr «other»",
        "= «p» in",
        "print «p»",
        "decr «r»",
        "!«r»",
        "assert «r»",
        "int = «n»",
        "incr «gone»",
        "size «t»",
        "; «release» ()",
        "«match»",
    ];
    insta::assert_snapshot!(tour(text, &places));
}

#[test]
fn a_definition_that_is_checked_twice_shows_its_second_run() {
    let text = "\
val () =
  let r = newref 0 in
  let l = lock::new () in
  lock::acquire l;
  assert l @ lock::lock (r @ ref int)
";
    let shown = tour(text, &["acquire «l»"]);
    assert!(shown.contains("l @ lock (r @ ref int)"), "{shown}");
}

#[test]
fn half_typed_text_is_answered_from_the_last_version_that_loaded() {
    let mut client = Client::new();
    client.open("main.mz", TWICE);
    let text = TWICE.replace("val counter", "val (half,\n\nval counter");
    assert_eq!(client.replace("main.mz", &text).len(), 1);
    let answer = said(&mut client, &text, "discard «counter»");
    assert!(
        answer.contains("at line 5\n\nthis is from before the edit"),
        "{answer}"
    );
    assert_eq!(said(&mut client, &text, "«half»"), "nothing");
    client.finish();
}
