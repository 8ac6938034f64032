//! Iterators over lists and trees, under a random stack of combinators, drained or stopped early.

use super::meanwhile;
use crate::generate::builder::{Builder, emit};
use crate::generate::catalogue::{Feature, Mistake};
use crate::generate::model::{LIST, TREE, Ty, Value};
use crate::generate::scope::{Need, Variable};

/// An iterator, and what it will yield.
struct Flow {
    name: String,
    /// The module of its abstract type. Without one, it is an object.
    module: Option<&'static str>,
    element: Ty,
    items: Vec<Value>,
    /// What comes back when it ends. The first is a collection.
    held: Vec<Variable>,
}

pub fn iterate(b: &mut Builder, mistake: Option<Mistake>) {
    let (element, first) = b.invent_meeting(Need::of(mistake));
    let mut flow = source(b, element, Some(first).filter(|_| mistake.is_some()));
    // A combinator may hide the one item that a mistake needs.
    let layers = b.choices.below(4);
    let needs_item = mistake.is_some_and(|kind| kind != Mistake::UseWhileLent);
    for _ in 0..layers {
        flow = combine(b, flow, needs_item);
    }
    meanwhile(b);
    if let Some(kind @ Mistake::UseWhileLent) = mistake {
        return b.misuse(kind, &flow.held[0], &flow.held[0].ty);
    }
    match b.choices.below(if mistake.is_some() { 1 } else { 6 }) {
        0..3 => visit(b, &flow, mistake),
        3 | 4 => flow = search(b, flow),
        _ => flow = compare(b, flow),
    }
    if mistake.is_none() {
        flow.held.into_iter().for_each(|variable| b.keep(variable));
    }
}

/// An iterator over a new collection, which starts with `first` if there is one.
fn source(b: &mut Builder, element: Ty, first: Option<Value>) -> Flow {
    let mut items: Vec<_> = first.into_iter().collect();
    for _ in 0..b.choices.below(4) {
        items.push(b.types.value(&element, &mut b.choices));
    }
    let (module, definition) = if b.tries(Feature::TreeIterators, 3) {
        b.add_module("trees", include_str!("trees.mzi"), include_str!("trees.mz"));
        ("trees", TREE)
    } else {
        ("list", LIST)
    };
    let value = collection(b, definition, &items);
    let collection = b.construct(Ty::named(definition, [element.clone()]), value);
    let (name, atom) = (b.fresh("it"), b.types.atom(&element));
    emit!(
        b,
        "let {name} = {module}::new_iterator [{atom}] {} in",
        collection.name
    );
    Flow {
        name,
        module: Some(module),
        element,
        items,
        held: vec![collection],
    }
}

/// A list of the items, or a tree that has them in prefix order.
fn collection(b: &mut Builder, definition: usize, items: &[Value]) -> Value {
    let fields = match items.split_first() {
        None => Vec::new(),
        Some((first, rest)) if definition == LIST => vec![first.clone(), collection(b, LIST, rest)],
        Some((first, rest)) => {
            let (before, after) = rest.split_at(b.choices.below(rest.len() + 1));
            vec![
                collection(b, TREE, before),
                first.clone(),
                collection(b, TREE, after),
            ]
        }
    };
    Value::Block {
        definition,
        branch: usize::from(!items.is_empty()),
        fields,
    }
}

impl Flow {
    /// The same iterator as an object.
    fn into_object(mut self, b: &mut Builder) -> Flow {
        if let Some(module) = self.module.take() {
            let element = b.types.atom(&self.element);
            let post = format!("({})", b.permissions(&self.held));
            let state = format!("({module}::iterator {element} {post})");
            let application = b.application(&[&element, &state, &post]);
            let call = format!(
                "wrap{application} ({}, {module}::next, {module}::stop)",
                self.name
            );
            self.becomes(b, &call);
        }
        self
    }

    fn becomes(&mut self, b: &mut Builder, call: &str) {
        self.name = b.fresh("it");
        emit!(b, "let {} = iterator::{call} in", self.name);
    }

    fn weights(&self, b: &Builder) -> Vec<i64> {
        let items = self.items.iter();
        items
            .map(|item| b.types.weight(&self.element, item))
            .collect()
    }

    /// Defines a callback that compares or adds an item's weight and a counter, which it owns.
    fn callback(&mut self, b: &mut Builder, operator: &str, result: &str) -> (String, i64) {
        let amount = b.choices.any(self.weights(b).into_iter()).unwrap_or(1);
        let state = b.construct(Ty::reference(Ty::Int), reference(amount));
        let (name, weight) = (b.fresh("f"), b.observation("item", &self.element));
        let domain = format!(
            "item: {} | {}",
            b.types.spell(&self.element),
            b.permission(&state)
        );
        emit!(
            b,
            "let {name} ({domain}) : {result} = {weight} {operator} !{} in",
            state.name
        );
        self.held.push(state);
        (name, amount)
    }
}

fn reference(contents: i64) -> Value {
    Value::Block {
        definition: crate::generate::model::REF,
        branch: 0,
        fields: vec![Value::Int(contents)],
    }
}

/// Adds one combinator. With `keeps_first`, it is one that still yields the first item.
fn combine(b: &mut Builder, flow: Flow, keeps_first: bool) -> Flow {
    let mut flow = flow.into_object(b);
    let (old, weights) = (flow.name.clone(), flow.weights(b));
    let element = b.types.atom(&flow.element);
    match b.choices.below(if keeps_first { 2 } else { 4 }) {
        0 => {
            let other = source(b, flow.element.clone(), None).into_object(b);
            let application = b.application(&[&element]);
            flow.becomes(b, &format!("concat{application} ({old}, {})", other.name));
            flow.items.extend(other.items);
            flow.held.extend(other.held);
        }
        1 => {
            let other = source(b, Ty::Int, Some(Value::Int(7))).into_object(b);
            flow.becomes(b, &format!("zip ({old}, {})", other.name));
            let pairs = flow.items.into_iter().zip(other.items);
            flow.items = pairs
                .map(|(left, right)| Value::Tuple(vec![left, right]))
                .collect();
            flow.element = Ty::Tuple([flow.element, other.element].into());
            flow.held.extend(other.held);
        }
        2 => {
            let (test, least) = flow.callback(b, ">=", "bool");
            flow.becomes(b, &format!("filter ({old}, {test})"));
            let mut weights = weights.iter();
            flow.items
                .retain(|_| weights.next().is_some_and(|&weight| weight >= least));
        }
        _ => {
            let (function, offset) = flow.callback(b, "+", "int");
            flow.becomes(b, &format!("map ({old}, {function})"));
            flow.items = weights
                .iter()
                .map(|weight| Value::Int(weight + offset))
                .collect();
            flow.element = Ty::Int;
        }
    }
    flow
}

/// Prints items by calling `next`, until there are none or a budget is spent.
fn visit(b: &mut Builder, flow: &Flow, mistake: Option<Mistake>) {
    let count = flow.items.len();
    let budget = usize::from(mistake.is_some()) + b.choices.below(count + 2);
    let (next, stop) = match flow.module {
        Some(module) => (format!("{module}::next it"), format!("{module}::stop it")),
        None => ("it.next ()".into(), "it.stop ()".into()),
    };
    let weight = b.full_observation("item", &flow.element);
    let (mut stopped, mut exhausted) = (stop.clone(), "()".to_string());
    let mut release = "release ();".to_string();
    if let Some(kind) = mistake {
        let mark = b.blame(kind);
        let ending = if budget <= count {
            &mut stopped
        } else {
            &mut exhausted
        };
        match kind {
            Mistake::DoubleStop => *ending += &format!("; {stop}{mark}"),
            Mistake::NextAfterStop => *ending += &format!("; let _ = {next} in (){mark}"),
            Mistake::NextBeforeRelease => release = format!("let _ = {next} in {release}{mark}"),
            Mistake::DoubleWand => release += &format!(" release ();{mark}"),
            _ => release += &format!(" print (1 + {weight});{mark}"),
        }
    }
    let (visit, element) = (b.fresh("visit"), b.types.atom(&flow.element));
    let ty = format!(
        "{}::iterator {element} post",
        flow.module.unwrap_or("iterator")
    );
    emit!(
        b,
        "let rec {visit} [post: perm] (consumes it: {ty}, budget: int) : (| post) ="
    );
    emit!(b, "  if budget = 0 then begin {stopped}");
    emit!(b, "  end else match {next} with");
    emit!(b, "  | either::Left {{ contents = (item, release) }} ->");
    emit!(b, "    print ({weight}); {release}");
    emit!(b, "    {visit} (it, budget - 1)");
    emit!(b, "  | either::Right -> {exhausted}");
    emit!(b, "  end in {visit} ({}, {budget});", flow.name);
    flow.weights(b)
        .into_iter()
        .take(budget)
        .for_each(|weight| b.predict(weight));
}

/// Asks whether every item is light enough, and stops at the first that is not.
fn search(b: &mut Builder, flow: Flow) -> Flow {
    let mut flow = flow.into_object(b);
    let (test, most) = flow.callback(b, "<=", "bool");
    emit!(
        b,
        "print (if iterator::iter ({}, {test}) then 1 else 0);",
        flow.name
    );
    b.predict(flow.weights(b).iter().all(|&weight| weight <= most).into());
    flow
}

/// Asks whether another collection has the same fringe.
fn compare(b: &mut Builder, flow: Flow) -> Flow {
    let mut flow = flow.into_object(b);
    let other = source(b, flow.element.clone(), flow.items.first().cloned()).into_object(b);
    let (test, element) = (b.fresh("f"), b.types.atom(&flow.element));
    let [left, right] = ["one", "other"].map(|name| b.observation(name, &flow.element));
    emit!(
        b,
        "let {test} (one: {element}, other: {element}) : bool = {left} = {right} in"
    );
    let call = format!(
        "iterator::equal [{element}] ({test}, {}, {})",
        flow.name, other.name
    );
    emit!(b, "print (if {call} then 1 else 0);");
    b.predict((flow.weights(b) == other.weights(b)).into());
    flow.held.extend(other.held);
    flow
}
