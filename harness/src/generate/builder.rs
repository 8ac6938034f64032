//! The program being written, and the text and output of its blocks.

use super::catalogue::{Feature, Mistake};
use super::choices::Choices;
use super::model::Definitions;
use super::observing::Helpers;
use super::scope::Variable;
use super::steps::Plan;
use super::{Edit, Generated, Miss, Module};
use rustc_hash::FxBuildHasher;
use std::fmt::{Display, Write};
use std::hash::BuildHasher;
use strum::IntoEnumIterator;

/// The usual value of [`Builder::room`].
const USUAL_ROOM: usize = 29;
/// No statement starts inside this many others.
const NESTING: usize = 4;
/// How the comment on the line of a mistake starts.
const MARK: &str = " (* mistake: ";

/// Writes a line of the current block.
macro_rules! emit {
    ($builder:expr, $($format:tt)*) => { $builder.line(format_args!($($format)*)) };
}
pub(super) use emit;

pub struct Builder<'a> {
    pub choices: Choices<'a>,
    pub portable: bool,
    pub edit: Option<Edit>,
    pub types: Definitions,
    pub helpers: Helpers,
    pub block: Block,
    /// The mistake that is still to be made.
    pub plan: Option<Plan>,
    /// No statement starts once the program has this many lines.
    pub room: usize,
    /// How many statements are being written, one inside the other.
    pub nesting: usize,
    /// Whether a protocol is being written, whose local names another one would hide.
    pub in_protocol: bool,
    /// Whether a run in spite of the mistake might touch no token that the mistake is about.
    pub may_go_unnoticed: bool,
    made: Option<Mistake>,
    /// One bit for each feature.
    allowed: u64,
    used: u64,
    declarations: String,
    modules: Vec<Module>,
    lines: usize,
    names: usize,
}

/// A sequence of statements, as far as it is written.
#[derive(Default)]
pub struct Block {
    pub text: String,
    pub indent: usize,
    /// What it prints, if it runs.
    pub output: String,
    pub runs: bool,
    /// The variables that it owns or shares.
    pub scope: Vec<Variable>,
    /// Variables in scope that held a token, until a call consumed them.
    pub spent: Vec<Variable>,
    /// Whether it overwrites an affine field. A join may then keep the field or its old contents.
    pub overwrites: bool,
}

impl<'a> Builder<'a> {
    /// Starts a program with a random half of the features switched on.
    pub fn new(mut choices: Choices<'a>, portable: bool, edit: Option<Edit>) -> Self {
        let allowed = u64::from_le_bytes(std::array::from_fn(|_| choices.byte()));
        Builder {
            choices,
            portable,
            edit,
            types: Definitions::library(),
            helpers: Helpers::default(),
            modules: Vec::new(),
            block: Block {
                text: String::with_capacity(2048),
                indent: 1,
                runs: true,
                ..Block::default()
            },
            plan: None,
            room: USUAL_ROOM,
            nesting: 0,
            in_protocol: false,
            may_go_unnoticed: false,
            made: None,
            allowed: allowed | Feature::References.bit(),
            used: 0,
            declarations: String::with_capacity(2048),
            lines: 0,
            names: 0,
        }
    }

    pub fn finish(self) -> (Generated, Choices<'a>) {
        let main = format!("{}val () =\n{}", self.declarations, self.block.text);
        let mistake = self.made.map(|kind| {
            let before = main.find(MARK).map_or("", |end| &main[..end]);
            Miss {
                kind,
                line: line_ends(before) + 1,
                must_fault: kind.must_fault() && !self.may_go_unnoticed,
            }
        });
        let features = Feature::iter().filter(|feature| self.used & feature.bit() != 0);
        let program = Generated {
            features: features.collect(),
            main,
            modules: self.modules,
            output: self.block.output,
            mistake,
        };
        (program, self.choices)
    }

    pub fn allows(&self, feature: Feature) -> bool {
        self.allowed & feature.bit() != 0 && self.supports(feature)
    }

    pub fn supports(&self, feature: Feature) -> bool {
        !self.portable || feature.is_portable()
    }

    pub fn note(&mut self, feature: Feature) {
        self.used |= feature.bit();
    }

    /// Decides whether to use a feature here, and notes it if so.
    pub fn tries(&mut self, feature: Feature, odds: usize) -> bool {
        let uses = self.allows(feature) && self.choices.one_in(odds);
        if uses {
            self.note(feature);
        }
        uses
    }

    /// Decides whether to write a type that the checker could infer.
    pub fn is_explicit(&mut self) -> bool {
        !self.choices.one_in(2) || self.portable
    }

    pub fn has_room(&self) -> bool {
        self.lines < self.room && self.nesting < NESTING
    }

    pub fn number(&mut self) -> usize {
        self.names += 1;
        self.names
    }

    pub fn fresh(&mut self, stem: &str) -> String {
        let number = self.number();
        match self.edit {
            Some(Edit::Rename) => format!("{stem}_{}'", 10_000 - number),
            _ => format!("{stem}{number}"),
        }
    }

    pub fn line(&mut self, text: impl Display) {
        self.lines += 1;
        self.uncounted_line(text);
    }

    /// Writes statements that may come in any order.
    pub fn independent_lines(&mut self, mut statements: Vec<String>) {
        if self.edit == Some(Edit::Reorder) {
            statements.reverse();
        }
        statements
            .into_iter()
            .for_each(|statement| self.line(statement));
    }

    /// Writes a statement that depends on no other, so that it may as well start its block.
    pub fn movable_line(&mut self, statement: String) {
        let start = self.block.text.len();
        self.line(statement);
        if self.edit == Some(Edit::Reorder) {
            let line = self.block.text.split_off(start);
            self.block.text.insert_str(0, &line);
        }
    }

    /// Writes a line that an edit adds, which must not change what comes next.
    pub fn uncounted_line(&mut self, text: impl Display) {
        let block = &mut self.block;
        block.text.extend(std::iter::repeat_n("  ", block.indent));
        writeln!(block.text, "{text}").ok();
    }

    /// Adds whole lines at the top level.
    pub fn declare(&mut self, text: &str) {
        self.lines += line_ends(text);
        self.declarations.push_str(text);
    }

    /// Adds a function at the top level, whose body was written as a block.
    pub fn declare_function(&mut self, head: &str, body: &Block) {
        self.declare(&format!("val {head}\n"));
        self.declarations.push_str(&body.text);
    }

    /// Adds a module beside the main file, unless it is there.
    pub fn add_module(&mut self, name: &str, interface: &str, implementation: &str) {
        if self.modules.iter().all(|module| module.name != name) {
            self.modules.push(Module {
                name: name.into(),
                interface: interface.into(),
                implementation: implementation.into(),
            });
        }
    }

    /// Adds a module that is named after its text, so that programs can share a folder.
    pub fn add_unnamed_module(&mut self, interface: &str, implementation: &str) -> String {
        let name = format!(
            "m{:016x}",
            FxBuildHasher.hash_one((interface, implementation))
        );
        self.add_module(&name, interface, implementation);
        name
    }

    pub fn predict(&mut self, printed: i64) {
        writeln!(self.block.output, "{printed}").ok();
    }

    /// Records that the program's mistake is made, and gives the comment that ends its line.
    pub fn blame(&mut self, kind: Mistake) -> String {
        self.made = Some(kind);
        format!("{MARK}{kind} *)")
    }

    pub fn has_mistake(&self) -> bool {
        self.made.is_some()
    }

    /// Writes the line of the program's mistake.
    pub fn wrong(&mut self, kind: Mistake, text: impl Display) {
        let mark = self.blame(kind);
        emit!(self, "{text}{mark}");
    }

    /// An empty block inside the current one, which sees the variables that are duplicable.
    pub fn inner_block(&self) -> Block {
        let shared = self.block.scope.iter();
        let shared = shared.filter(|variable| self.types.is_duplicable(&variable.ty));
        Block {
            indent: self.block.indent + 1,
            runs: self.block.runs,
            scope: shared.map(Variable::inherited).collect(),
            ..Block::default()
        }
    }

    /// Writes out an inner block, and takes over what it prints.
    pub fn splice(&mut self, inner: &Block) {
        self.block.text.push_str(&inner.text);
        self.block.output.push_str(&inner.output);
    }

    /// Lets `write` fill `block`, and hands it back.
    pub fn within<T>(&mut self, block: Block, write: impl FnOnce(&mut Self) -> T) -> (Block, T) {
        let outer = std::mem::replace(&mut self.block, block);
        let result = write(self);
        (std::mem::replace(&mut self.block, outer), result)
    }
}

fn line_ends(text: &str) -> usize {
    text.bytes().filter(|byte| *byte == b'\n').count()
}
