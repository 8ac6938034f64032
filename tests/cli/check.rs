//! `mezzo check`, and what every command shares.

use crate::support::Folder;
use serde_json::json;

const GOOD: &str = "val () = print 1\n";
pub const CONSUMED: &str = "\
val discard (consumes r: ref int) : () = ()
val counter = newref 0
val () = print !counter
val () = discard counter
val () = incr counter
";

#[test]
fn a_folder_gives_one_json_line_for_each_file_in_order() {
    let folder = Folder::new();
    folder.write("src/b/good.mz", GOOD);
    folder.write("src/a.mz", CONSUMED);
    folder.write("src/c.mzi", "val one: int");
    folder.write("src/notes.txt", "not Mezzo");
    let lines = folder
        .run("mezzo check --format json src")
        .exits(1)
        .json_lines();
    let verdicts: Vec<_> = lines
        .iter()
        .map(|it| json!([it["file"], it["verdict"]]))
        .collect();
    let expected = json!([
        ["src/a.mz", "rejected"],
        ["src/b/good.mz", "accepted"],
        ["src/c.mzi", "accepted"]
    ]);
    assert_eq!(json!(verdicts), expected);
    let error = &lines[0]["diagnostics"][0];
    let fields = ["severity", "phase", "code", "file", "line"].map(|key| &error[key]);
    assert_eq!(
        json!(fields),
        json!(["error", "type", "use-after-consume", "src/a.mz", 5])
    );
}

#[test]
fn an_unreadable_file_says_why_and_spares_the_others() {
    let output = Folder::with_main(GOOD).run("mezzo check absent.mz main.mz");
    let output = output.exits(2).says("cannot read absent.mz: No such file");
    output.prints("main.mz: accepted\n");
}

#[test]
fn bad_usage_has_status_2() {
    let folder = Folder::with_main(GOOD);
    folder.write("m.mzi", "");
    folder
        .run("mkdir empty; mezzo check empty")
        .exits(2)
        .says("no .mz or .mzi file");
    folder.run("mezzo check").exits(2).says("PATH");
    folder.run("mezzo run --erase --anyway main.mz").exits(2);
    folder
        .run("mezzo run m.mzi")
        .exits(2)
        .says("is an interface");
    folder
        .run("mezzo check --permissions-at main.mz")
        .exits(2)
        .says("FILE:LINE");
    folder
        .run("mezzo check --permissions-at main.mz:99")
        .exits(2)
        .says("line 99");
    folder
        .run("mezzo explain double-wnd")
        .exits(2)
        .says("`double-wand`");
}

#[test]
fn a_module_is_found_through_an_include_folder() {
    let folder = Folder::with_main("val () = print origin::zero");
    folder.write("lib/origin.mzi", "val zero: int");
    folder.write("lib/origin.mz", "val zero = 0");
    folder
        .run("mezzo check main.mz")
        .exits(1)
        .says("unknown-module");
    folder
        .run("mezzo run -I lib main.mz")
        .exits(0)
        .prints("0\n");
}

#[test]
fn permissions_are_shown_until_they_are_consumed() {
    let folder = Folder::with_main(CONSUMED);
    let held_at = |line| {
        folder
            .run(&format!("mezzo check --permissions-at main.mz:{line}"))
            .stdout
    };
    let owns_counter = |held: String| held.to_lowercase().contains("counter @ ref");
    assert!(owns_counter(held_at(4)));
    assert!(!owns_counter(held_at(5)));
}

#[test]
fn a_held_permission_that_the_program_does_not_name_is_introduced() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/papers/s4_iterator.mz");
    let output = Folder::new().run(&format!("mezzo check --permissions-at '{file}:12'"));
    assert!(output.stdout.contains("\nammo\n"), "{}", output.stdout);
    output.says("`ammo` is a permission that the type of `release` keeps hidden");
}

#[test]
fn colour_is_for_a_terminal_and_yields_to_no_color() {
    let folder = Folder::with_main(CONSUMED);
    let has_colour = |settings| {
        let output = folder.run(&format!("{settings} mezzo check main.mz"));
        output.exits(1).stderr.contains('\x1b')
    };
    assert!(!has_colour(""));
    assert!(has_colour("CLICOLOR_FORCE=1"));
    assert!(!has_colour("CLICOLOR_FORCE=1 NO_COLOR=1"));
}

#[test]
fn the_version_names_z3() {
    let output = Folder::new().run("mezzo --version").exits(0);
    assert!(
        output
            .stdout
            .starts_with(concat!("mezzo ", env!("CARGO_PKG_VERSION"), " (Z3 "))
    );
}

#[test]
fn every_subcommand_has_an_example_and_a_completion() {
    let folder = Folder::new();
    let help = folder.run("mezzo --help").exits(0).stdout;
    let completions = folder.run("mezzo completions bash").exits(0).stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.map_while(|line| line.split_whitespace().next());
    let names: Vec<_> = names.filter(|name| *name != "help").collect();
    assert!(names.contains(&"check"));
    for name in names {
        let help = folder.run(&format!("mezzo {name} --help")).exits(0).stdout;
        assert!(help.contains("Example"), "{name}");
        assert!(completions.contains(&format!("mezzo,{name})")), "{name}");
    }
}

#[test]
fn a_dash_reads_standard_input_and_finds_modules_in_the_current_folder() {
    let folder = Folder::with_main("val () = print origin::zero");
    folder.write("origin.mzi", "val zero: int");
    folder.write("origin.mz", "val zero = 0");
    folder
        .run("mezzo check - < main.mz")
        .exits(0)
        .prints("<stdin>: accepted\n");
    folder.run("mezzo run - < main.mz").exits(0).prints("0\n");
    folder.run("mezzo conditions - < main.mz").exits(0);
    folder
        .run("echo 'val x = y' | mezzo check -")
        .exits(1)
        .says("<stdin>:1:9");
    folder
        .run("mezzo check - - < main.mz")
        .exits(2)
        .says("only once");
    folder
        .run("yes | mezzo check --max-file-size 100 -")
        .exits(3)
        .says("file-too-large");
}

#[test]
fn a_code_is_found_by_a_part_of_its_name() {
    let folder = Folder::new();
    let found = folder.run("mezzo explain wand").exits(0).stdout;
    assert!(found.starts_with("double-wand\n"));
    folder
        .run("mezzo explain double")
        .exits(2)
        .says("`double-stop`")
        .says("`double-wand`");
}
