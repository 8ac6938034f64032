//! Writing values. It takes no permission, and the race detector does not see it.

use super::{Applied, Machine};
use crate::state::{Kind, ObjectId, Value};
use crate::{Limit, Outcome};
use smol_str::{SmolStr, format_smolstr};
use std::fmt::Write as _;

/// A tuple, a block or an array that lies inside this many is written `...`.
const DEPTH: usize = 5;

/// The longest line. Sharing can make the text of a small heap enormous.
const MAX_LINE: usize = 64 << 20;

impl Machine<'_> {
    /// Writes a value and a newline.
    pub(super) fn print(&mut self, value: Value) -> Applied<()> {
        let mut line = String::new();
        self.render(value, 0, &mut line)
            .ok_or_else(|| self.give_up(Limit::Memory))?;
        line.push('\n');
        let written = self.output.write_all(line.as_bytes());
        written.map_err(|error| self.end(Outcome::OutputError(error.kind())))
    }

    fn render(&self, value: Value, depth: usize, line: &mut String) -> Option<()> {
        match value {
            Value::Integer(integer) => write!(line, "{integer}").ok()?,
            Value::Object(object) => self.render_object(object, depth, line)?,
            other => line.push_str(&self.label(other)),
        }
        (line.len() <= MAX_LINE.min(self.options.max_memory)).then_some(())
    }

    fn render_object(&self, object: ObjectId, depth: usize, line: &mut String) -> Option<()> {
        let (label, values) = (self.label(Value::Object(object)), self.heap.fields(object));
        let (name, open, separator, close, fields) = match self.heap[object].kind {
            Kind::Tuple => ("", "(", ", ", ")", &[][..]),
            Kind::Array { .. } if values.len() == 0 => ("", "[|", "", "|]", &[][..]),
            Kind::Array { .. } => ("", "[| ", "; ", " |]", &[][..]),
            Kind::Block(tag) if !tag.fields.is_empty() => {
                (&*label, " { ", "; ", " }", &tag.fields[..])
            }
            _ => return line.write_str(&label).ok(),
        };
        if depth >= DEPTH {
            return line.write_str("...").ok();
        }
        line.extend([name, open]);
        for (index, value) in values.enumerate() {
            line.extend((index > 0).then_some(separator));
            line.extend(
                fields
                    .get(index)
                    .into_iter()
                    .flat_map(|field| [&field.text, " = "]),
            );
            self.render(value, depth + 1, line)?;
        }
        line.write_str(close).ok()
    }

    /// A value without its parts.
    pub(super) fn label(&self, value: Value) -> SmolStr {
        SmolStr::new_static(match value {
            Value::Integer(integer) => return format_smolstr!("{integer}"),
            Value::Constant(tag) => return tag.name.text.clone(),
            Value::Unit => "()",
            Value::Vacant => "_",
            Value::Builtin(_) => "<fun>",
            Value::Object(object) => match self.heap[object].kind {
                Kind::Block(tag) => return tag.name.text.clone(),
                Kind::Integer(integer) => return format_smolstr!("{integer}"),
                Kind::Tuple => "<tuple>",
                Kind::Closure(..) => "<fun>",
                Kind::Array { .. } => "<array>",
                Kind::Lock(_) => "<lock>",
                Kind::Channel(_) => "<channel>",
                Kind::Tube(_) => "<tube>",
            },
        })
    }
}
