//! The comments in which a program says what is expected of it.
//!
//! | Comment | Means |
//! |---|---|
//! | `(* prints 1 / 2 *)` | The next two lines of output. |
//! | `(* under 40 schedules *)` | The output is the same for that many seeds. |
//! | `(* HERE *)` | The program is rejected, and its first error is on this line. |
//! | `(* faults with double-wand *)` | `run --anyway` ends in that fault. `any` allows any kind. |

use libtest_mimic::Failed;

/// What the comments of one file expect.
#[derive(Default)]
pub struct Marks {
    pub output: String,
    pub schedules: u64,
    pub error_line: Option<u64>,
    pub fault: Option<String>,
}

impl Marks {
    pub fn read(text: &str) -> Result<Self, Failed> {
        let mut marks = Self {
            schedules: 1,
            ..Self::default()
        };
        for (number, line) in (1..).zip(text.lines()) {
            if let Some(printed) = between(line, "(* prints ", " *)") {
                marks.output += &printed.replace(" / ", "\n");
                marks.output.push('\n');
            } else if let Some(count) = between(line, "(* under ", " schedules *)") {
                marks.schedules = count.parse()?;
            } else if let Some(kind) = between(line, "(* faults with ", " *)") {
                marks.fault = Some(kind.to_owned());
            } else if line.contains("(* HERE *)") {
                marks.error_line = Some(number);
            }
        }
        Ok(marks)
    }
}

fn between<'a>(line: &'a str, opening: &str, closing: &str) -> Option<&'a str> {
    line.split_once(opening)?.1.strip_suffix(closing)
}
