//! The expression that builds a value.

use super::builder::Builder;
use super::model::{Hiding, REF, Ty, Value, Wrapper};

const ONCE: &str = "\
val once [a] (consumes held: a) : {ammo: perm} ((| consumes ammo) -> a | ammo) =
  let yield (| consumes held @ a) : a = held in yield
";

const GUARD: &str = "\
val guard [a] (consumes held: a) : {v: value} (=v, lock::lock (v @ a)) =
  let latch : lock::lock (held @ a) = lock::new () in (held, latch)
";

const HIDE: &str = "\
val hide [a] (consumes held: a, weigh: a -> int) : {e} (e, e -> int) = (held, weigh)
";

const SHARE: &str = "\
val share [a] duplicable a => (held: a, weigh: a -> int) : {e} (e, e -> int | duplicable e) =
  (held, weigh)
";

const ENCLOSE: &str = "\
val enclose [a] (consumes held: a, weigh: a -> int) : {s: perm} ((| s) -> int | s) =
  let method (| held @ a) : int = weigh held in method
";

impl Builder<'_> {
    /// An expression for `value`, which was made for `ty`. It may stand as an argument.
    pub fn expression(&mut self, ty: &Ty, value: &Value) -> String {
        match value {
            Value::Int(number) => number.to_string(),
            Value::Tuple(_) => format!("({})", self.part_expressions(ty, value).join(", ")),
            Value::Block {
                definition, branch, ..
            } => {
                let parts = self.part_expressions(ty, value);
                if *definition == REF && matches!(value.parts(), [Value::Int(_)]) {
                    return format!("(newref {})", parts[0]);
                }
                self.types.branches(*definition)[*branch].applied_to(&parts)
            }
            Value::Function {
                wrapper,
                domain,
                offset,
            } => {
                let consumes = consumes_if(*wrapper == Wrapper::Consumer);
                let weight = self.observation("given", domain);
                let domain = self.types.spell(domain);
                format!("(fun ({consumes}given: {domain}) : int = {offset} + {weight})")
            }
            Value::Wrapped(wrapper, held) => {
                let inner = self.types.head(ty).children()[0].clone();
                self.wrapping(*wrapper, &inner, held)
            }
            Value::Hidden(hiding, witness, hidden) => {
                let function = match hiding {
                    Hiding::Package => self.prelude("hide", HIDE),
                    Hiding::SharedPackage => self.prelude("share", SHARE),
                    Hiding::Object => self.prelude("enclose", ENCLOSE),
                };
                let (hidden, weigher) = (self.expression(witness, hidden), self.weigher(witness));
                let witness = self.types.atom(witness);
                format!("({function} [{witness}] ({hidden}, {weigher}))")
            }
        }
    }

    /// A new value of a closed type, and its expression.
    pub fn fresh_value(&mut self, ty: &Ty) -> (Value, String) {
        let value = self.types.value(ty, &mut self.choices);
        let expression = self.expression(ty, &value);
        (value, expression)
    }

    fn part_expressions(&mut self, ty: &Ty, value: &Value) -> Vec<String> {
        let types = self.types.part_types(ty, value);
        let parts = types.iter().zip(value.parts());
        parts.map(|(ty, part)| self.expression(ty, part)).collect()
    }

    fn wrapping(&mut self, wrapper: Wrapper, inner: &Ty, held: &Value) -> String {
        let (held, inner) = (self.expression(inner, held), self.types.atom(inner));
        let array = |mode| {
            let element = format!("fun (index: int) : {inner} = {held}");
            format!("(array::init [{inner}, {mode}, empty] (Up, 1, {element}))")
        };
        let function = match wrapper {
            Wrapper::MutableArray => return array("mut"),
            Wrapper::FrozenArray => return array("immut"),
            Wrapper::OneShot => {
                // Weighing never calls it, so nothing need notice that its ammunition is missing.
                self.may_go_unnoticed = true;
                self.prelude("once", ONCE)
            }
            Wrapper::Guarded => self.prelude("guard", GUARD),
            Wrapper::Cell => "wref::new",
            _ => return format!("(fun () : {inner} = {held})"),
        };
        format!("({function} [{inner}] {held})")
    }
}

pub fn consumes_if(consumes: bool) -> &'static str {
    if consumes { "consumes " } else { "" }
}
