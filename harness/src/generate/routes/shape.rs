//! A data type of any size, with one field that matters.

use crate::generate::builder::Builder;

pub struct Shape {
    /// Ends each of its names.
    number: usize,
    branches: usize,
    branch: usize,
    fields: usize,
    field: usize,
    is_mutable: bool,
    /// The field's type is given by a permission after the bar.
    is_barred: bool,
}

/// How many items there are, and which one matters. A slip most often drops the last.
pub fn choose_position(b: &mut Builder, least: usize) -> (usize, usize) {
    let count = least + b.choices.below(4);
    (count, (count - 1).min(b.choices.below(count + 1)))
}

/// `count` items, which are all `filler` but for the one at `position`.
pub fn among_fillers((count, position): (usize, usize), item: &str, filler: &str) -> Vec<String> {
    let at = |index| if index == position { item } else { filler };
    (0..count).map(|index| at(index).into()).collect()
}

impl Shape {
    pub fn choose(b: &mut Builder, number: usize) -> Shape {
        let ((branches, branch), (fields, field)) = (choose_position(b, 1), choose_position(b, 1));
        Shape {
            number,
            branches,
            branch,
            fields,
            field,
            is_mutable: b.choices.one_in(3),
            is_barred: b.choices.one_in(5),
        }
    }

    pub fn name(&self) -> String {
        format!("shape{}", self.number)
    }

    /// Its definition, with the field at type `ty`.
    pub fn declaration(&self, parameters: &str, ty: &str) -> String {
        let (field, separator) = (self.field_name(self.field), ": ");
        let mut fields = self.assign(separator, ty, "int");
        if self.is_barred {
            fields = self.assign(separator, "unknown", "int");
            fields = fields.replace(&format!("{field}:"), &format!("{field}::"));
            fields += &format!(" | {field} @ {ty}");
        }
        let branch = |index| match self.constructor(index) {
            name if index == self.branch => format!("{name} {{ {fields} }}"),
            name => name,
        };
        let branches: Vec<_> = (0..self.branches).map(branch).collect();
        let mutable = if self.is_mutable { "mutable " } else { "" };
        let (name, branches) = (self.name(), branches.join(" | "));
        format!("data {mutable}{name} {parameters} = {branches}\n")
    }

    /// A block with `value` in the field.
    pub fn construction(&self, value: &str) -> String {
        let fields = self.assign(" = ", value, "0");
        format!("{} {{ {fields} }}", self.constructor(self.branch))
    }

    /// The field of `block`. `path` comes before the constructor.
    pub fn selection(&self, path: &str, block: &str) -> String {
        let (constructor, field) = (self.constructor(self.branch), self.field_name(self.field));
        format!("(match {block} with {path}{constructor} {{ {field} }} -> {field} end)")
    }

    fn constructor(&self, index: usize) -> String {
        format!("Shape{}_{index}", self.number)
    }

    fn field_name(&self, index: usize) -> String {
        format!("slot{}_{index}", self.number)
    }

    fn assign(&self, separator: &str, item: &str, filler: &str) -> String {
        let items = among_fillers((self.fields, self.field), item, filler).into_iter();
        let assigned = |(index, item)| format!("{}{separator}{item}", self.field_name(index));
        let fields: Vec<_> = items.enumerate().map(assigned).collect();
        fields.join("; ")
    }
}
