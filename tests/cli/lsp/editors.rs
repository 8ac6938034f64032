//! The files of `editors/`, and the server under a real client.

use crate::support::{Folder, Output, tool};
use serde_json::{Value, json};
use std::fs;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn read(path: &str) -> String {
    fs::read_to_string(format!("{ROOT}/{path}")).unwrap()
}

/// Opens `main.mz` in a headless Neovim, set up as the manual says. Gives what a script returns.
fn in_neovim(text: &str, script: &str) -> Option<Value> {
    let (neovim, folder) = (tool(&["nvim"])?, Folder::with_main(text));
    let manual = read("docs/editors.md").replace("/path/to/mezzo", ROOT);
    let (_, rest) = manual.split_once("```lua\n").unwrap();
    folder.write("init.lua", rest.split_once("```").unwrap().0);
    folder.write("script.lua", script);
    let report =
        "lua vim.fn.writefile({ vim.fn.json_encode({ pcall(dofile, 'script.lua') }) }, 'report')";
    let mut command = folder.command(neovim);
    command.args([
        "--headless",
        "-n",
        "-i",
        "NONE",
        "-u",
        "init.lua",
        "main.mz",
    ]);
    command.args(["-c", report, "-c", "quitall!"]);
    for kind in ["CONFIG", "DATA", "STATE", "CACHE"] {
        command.env(format!("XDG_{kind}_HOME"), folder.path());
    }
    let output = Output::of(&mut command).exits(0);
    let mut report: Value = serde_json::from_str(&folder.read("report")).unwrap();
    assert_eq!(report[0], true, "{report}: {}", output.stderr);
    Some(report[1].take())
}

#[test]
fn in_neovim_an_edit_raises_an_error_a_quick_fix_removes_it_and_a_hover_shows_the_permission() {
    let text = "\
val discard (consumes r: ref int) : () = ()
(* 🌳 *) val finish (counter: ref int) : () =
  incr counter
";
    let Some(seen) = in_neovim(text, include_str!("session.lua")) else {
        return;
    };
    assert_eq!(seen["raised"], json!(["use-after-consume"]));
    assert_eq!(
        seen["fixed"],
        "(* 🌳 *) val finish (consumes counter: ref int) : () ="
    );
    assert!(
        seen["hover"]
            .as_str()
            .unwrap()
            .contains("counter @ ref int"),
        "{seen}"
    );
    assert_eq!(seen["status"], 0);
}

#[test]
fn in_neovim_each_sort_of_token_has_its_colour() {
    let text = "val x' = (*) (* a (* b *) (*) val *) list::Cons 12 @ consumes val' := λ";
    let script = "return vim.tbl_map(function(column)
        return vim.fn.synIDattr(vim.fn.synID(1, column, 1), 'name'):sub(6)
    end, vim.fn.range(1, vim.fn.col('$') - 1))";
    let Some(groups) = in_neovim(text, script) else {
        return;
    };
    let expected = [
        ("val x", "Keyword"),
        ("x'", ""),
        ("*) (* a", "Operator"),
        ("b *)", "Comment"),
        ("val *)", "Comment"),
        ("list", "Module"),
        ("Cons", "Constructor"),
        ("12", "Number"),
        ("@", "Permission"),
        ("consumes", "Permission"),
        ("val'", ""),
        (":=", "Operator"),
        ("λ", "Keyword"),
    ];
    for (words, group) in expected {
        assert_eq!(groups[text.find(words).unwrap()], group, "{words}");
    }
}

#[test]
fn both_grammars_have_each_keyword_of_the_lexer() {
    let lexer = read("syntax/src/parser/token.rs");
    let tokens = lexer
        .split("#[token(\"")
        .filter_map(|it| it.split('"').next());
    let keywords: Vec<_> = tokens
        .filter(|it| it.chars().all(char::is_alphabetic))
        .collect();
    assert!(keywords.contains(&"consumes"));

    let manifest: Value = serde_json::from_str(&read("editors/vscode/package.json")).unwrap();
    let path = manifest["contributes"]["grammars"][0]["path"]
        .as_str()
        .unwrap();
    let grammar: Value = serde_json::from_str(&read(&format!("editors/vscode/{path}"))).unwrap();
    let patterns = grammar["patterns"].as_array().unwrap().iter();
    let textmate: String = patterns.filter_map(|it| it["match"].as_str()).collect();
    let vim = read("editors/vim/syntax/mezzo.vim");
    let vim: Vec<_> = vim
        .lines()
        .filter(|it| it.starts_with("syntax keyword"))
        .collect();
    for grammar in [textmate, vim.join(" ")] {
        let words: Vec<_> = grammar.split(|it: char| !it.is_alphabetic()).collect();
        let missing: Vec<_> = keywords.iter().filter(|it| !words.contains(it)).collect();
        assert!(missing.is_empty(), "{missing:?}");
    }
}
