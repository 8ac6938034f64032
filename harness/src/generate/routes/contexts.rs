//! Covariant contexts: a type with a hole, and the ways in and out of it.

use super::shape::{Shape, among_fillers, choose_position};
use crate::generate::builder::Builder;
use crate::grammar::{Drawer, Ty};

/// In each part, `<T>` is the type in the hole. `<v>` is the value to wrap or unwrap.
pub struct Context {
    ty: String,
    wrap: String,
    unwrap: String,
}

/// Contexts that hold their value.
#[rustfmt::skip]
const HOLDING: [[&str; 3]; 6] = [
    ["(option <T>)", "(Some { contents = <v> })", "(match <v> with Some { contents } -> contents end)"],
    ["(Some { contents: <T> })", "(Some { contents = <v> })", "(<v>.contents)"],
    ["(ref <T>)", "(Ref { contents = <v> })", "(<v>.contents)"],
    ["(<T> | empty)", "<v>", "<v>"],
    ["({some} (some, <T>))", "(0, <v>)", "(let _, part = <v> in part)"],
    [
        "(list::list <T>)",
        "(list::Cons { head = <v>; tail = list::Nil })",
        "(match <v> with list::Cons { head } -> head end)",
    ],
];

/// Contexts that make it on demand. In the second, the variance turns twice.
#[rustfmt::skip]
const DELAYING: [[&str; 3]; 2] = [
    ["(() -> <T>)", "(fun () : <T> = <v>)", "(<v> ())"],
    [
        "([answer] ((consumes <T>) -> answer) -> answer)",
        "(fun [answer] (onward: (consumes <T>) -> answer) : answer = onward <v>)",
        "(<v> [<T>] (fun (consumes part: <T>) : <T> = part))",
    ],
];

impl From<[&str; 3]> for Context {
    fn from(parts: [&str; 3]) -> Context {
        let [ty, wrap, unwrap] = parts.map(String::from);
        Context { ty, wrap, unwrap }
    }
}

impl Context {
    pub fn empty() -> Context {
        ["<T>", "<v>", "<v>"].into()
    }

    pub fn ty(&self, ty: &str) -> String {
        self.ty.replace("<T>", ty)
    }

    pub fn wrap(&self, value: &str, ty: &str) -> String {
        self.wrap.replace("<T>", ty).replace("<v>", value)
    }

    pub fn unwrap(&self, value: &str, ty: &str) -> String {
        self.unwrap.replace("<T>", ty).replace("<v>", value)
    }

    /// This context, inside one more.
    pub fn extended(self, b: &mut Builder, may_delay: bool) -> Context {
        match b.choices.below(if may_delay { 16 } else { 11 }) {
            0..3 => self.inside(&b.choices.among(&HOLDING).into()),
            3 => self.inside(&tuple(b)),
            4 => self.inside(&beside_any_type(b)),
            5 => self.aliased(b),
            6..11 => self.in_data(b),
            11..13 => self.inside(&b.choices.among(&DELAYING).into()),
            _ => self.inside(&b.choices.among(&DELAYING).into()).in_data(b),
        }
    }

    fn inside(&self, outer: &Context) -> Context {
        Context {
            ty: outer.ty(&self.ty),
            wrap: outer.wrap(&self.wrap, &self.ty),
            unwrap: self.unwrap(&outer.unwrap("<v>", &self.ty), "<T>"),
        }
    }

    fn aliased(self, b: &mut Builder) -> Context {
        let (name, (parameters, own, arguments)) = (format!("name{}", b.number()), parameters(b));
        b.declare(&format!("alias {name} {parameters} = {}\n", self.ty(own)));
        Context {
            ty: format!("({name} {arguments})"),
            ..self
        }
    }

    /// The whole context becomes a field, so that the checker must infer its variance.
    fn in_data(self, b: &mut Builder) -> Context {
        let number = b.number();
        let (shape, (parameters, own, arguments)) = (Shape::choose(b, number), parameters(b));
        b.declare(&shape.declaration(&parameters, &self.ty(own)));
        Context {
            ty: format!("({} {arguments})", shape.name()),
            wrap: format!("({})", shape.construction(&self.wrap)),
            unwrap: self.unwrap(&shape.selection("", "<v>"), "<T>"),
        }
    }
}

fn tuple(b: &mut Builder) -> Context {
    let position = choose_position(b, 2);
    let spelled = |item, filler| among_fillers(position, item, filler).join(", ");
    Context {
        ty: format!("({})", spelled("<T>", "int")),
        wrap: format!("({})", spelled("<v>", "0")),
        unwrap: format!("(let {} = <v> in part)", spelled("part", "_")),
    }
}

/// A neighbour of any type of the grammar, which each rule on the route has to get past.
fn beside_any_type(b: &mut Builder) -> Context {
    let mut drawer = Drawer::new(&mut b.choices);
    (drawer.has_arithmetic, drawer.room_for_definitions) = (false, 0);
    let neighbour = Ty::apply("option", [drawer.ty(2)]);
    Context {
        ty: format!("({neighbour}, <T>)"),
        wrap: "(None, <v>)".into(),
        unwrap: "(let _, part = <v> in part)".into(),
    }
}

/// The parameters of a definition, the one that is for the hole, and the arguments.
fn parameters(b: &mut Builder) -> (String, &'static str, String) {
    const NAMES: [&str; 3] = ["a", "b", "c"];
    let count = b.choices.among(&[1, 1, 2, 3]);
    let position = b.choices.below(count);
    let arguments = among_fillers((count, position), "<T>", "int").join(" ");
    (NAMES[..count].join(" "), NAMES[position], arguments)
}
