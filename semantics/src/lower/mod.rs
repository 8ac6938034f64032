//! Lowering: a resolved file and its certificate become core code.

mod accessors;
mod expressions;
mod functions;
mod ghost;
mod patterns;
mod scope;
mod shortcuts;
mod tail;

use crate::Marks;
use crate::certificate::{Certificate, Ghost, Note, Shape, Use};
use crate::code::{Instruction, Name, Operand, Origin, Purpose, Sort, Source, Tag};
use crate::machine::abstract_shape;
use crate::program::CompiledUnit;
use mezzo_syntax::Span;
use mezzo_syntax::resolved::{Binder, Constructor, Item, Site, TypeBody, TypeName, Unit, Units};
use rustc_hash::FxHashMap;
use scope::{Placed, Scope};

/// Compiles one implementation. Without a certificate, its permissions are erased.
///
/// Each handle counts as [`Mark::Freezable`](crate::Mark::Freezable). Use [`lower_marked`] to have a
/// copy of a mutable array fault.
///
/// The result holds nothing of any other implementation, so it can be kept and linked many times.
pub fn lower(unit: &Unit, units: &dyn Units, certificate: Option<&Certificate>) -> CompiledUnit {
    compile(unit, units, certificate, None)
}

/// As [`lower`], but a handle has only the mark that it is given here.
pub fn lower_marked(
    unit: &Unit,
    units: &dyn Units,
    certificate: &Certificate,
    marks: &Marks,
) -> CompiledUnit {
    compile(unit, units, Some(certificate), Some(marks))
}

fn compile(
    unit: &Unit,
    units: &dyn Units,
    certificate: Option<&Certificate>,
    marks: Option<&Marks>,
) -> CompiledUnit {
    let start = Span {
        file: unit.file,
        start: 0,
        end: 0,
    };
    let mut lowering = Lowering {
        unit,
        units,
        certificate,
        marks,
        scopes: Vec::new(),
        scopes_opened: 0,
        variables: vec![None; unit.binders.len()],
        values: vec![None; certificate.map_or(0, |_| unit.site_count as usize)],
        imported_values: Vec::new(),
        imported_evidence: Vec::new(),
        origin: Origin {
            span: start,
            site: Site(unit.site_count),
            purpose: Purpose::Other,
        },
    };
    lowering.open(
        smol_str::format_smolstr!("<module {}>", unit.name),
        Sort::Function,
    );
    let exports = lowering.top_level();
    CompiledUnit {
        name: unit.name.clone(),
        start,
        is_erased: certificate.is_none(),
        code: lowering.close().code,
        imported_values: lowering.imported_values,
        imported_evidence: lowering.imported_evidence,
        interface: unit.exports.as_ref().map(|exports| exports.interface),
        exports,
        shapes: certificate.map(|it| shapes(unit, it)).unwrap_or_default(),
    }
}

/// The state of [`lower`].
struct Lowering<'a> {
    unit: &'a Unit,
    units: &'a dyn Units,
    certificate: Option<&'a Certificate>,
    marks: Option<&'a Marks>,
    /// The pieces of code under way, outermost first.
    scopes: Vec<Scope>,
    scopes_opened: u32,
    /// Where the value of each of the file's variables is.
    variables: Vec<Option<Placed>>,
    /// Where the value of each expression is, for claims.
    values: Vec<Option<Placed>>,
    imported_values: Vec<Binder>,
    imported_evidence: Vec<Binder>,
    /// The origin of the instructions now being emitted.
    origin: Origin,
}

static NO_NOTE: Note = Note {
    enter: Vec::new(),
    before: Vec::new(),
    step: Use::None,
    after: Vec::new(),
};

impl<'a> Lowering<'a> {
    /// Lowers the phrases of the file, and says in which order it exports its values.
    fn top_level(&mut self) -> FxHashMap<Binder, usize> {
        if let Some(certificate) = self.certificate {
            self.operations(&certificate.prologue);
        }
        for item in &self.unit.items {
            if let Item::Statement(statement) = item {
                self.statement(statement);
            }
        }
        let mut evidence: FxHashMap<Binder, &Ghost> = FxHashMap::default();
        if let Some(certificate) = self.certificate {
            self.operations(&certificate.epilogue);
            evidence.extend(
                certificate
                    .exports
                    .iter()
                    .map(|(name, ghost)| (*name, ghost)),
            );
        }
        let pairs = self.unit.exports.iter().flat_map(|exports| &exports.values);
        let mut exports = FxHashMap::default();
        for &(outer, inner) in pairs {
            self.origin.span = self.units.binder(inner).span;
            let value = self.variable(inner).unwrap_or(Operand::Unit);
            let evidence = evidence
                .get(&outer)
                .map_or(Source::Nothing, |it| self.ghost(it));
            self.emit(Instruction::Export { value, evidence });
            exports.insert(outer, exports.len());
        }
        self.emit(Instruction::Return(Operand::Unit));
        exports
    }

    fn note(&self, site: Site) -> &'a Note {
        self.certificate
            .and_then(|it| it.notes.get(&site))
            .unwrap_or(&NO_NOTE)
    }

    /// Runs `lower` with another origin, and with room on the stack for nested syntax.
    fn at<T>(&mut self, site: Site, span: Span, lower: impl FnOnce(&mut Self) -> T) -> T {
        let inner = Origin {
            span,
            site,
            purpose: Purpose::Other,
        };
        let outer = std::mem::replace(&mut self.origin, inner);
        let result = with_stack(|| lower(self));
        self.origin = outer;
        result
    }

    fn tag(&self, constructor: Constructor) -> Tag {
        let branch = self.units.branch(constructor);
        let home = self.units.unit(constructor.owner.file);
        let mut pairs = home.exports.iter().flat_map(|exports| &exports.types);
        let exported = pairs.find(|(_, inner)| *inner == constructor.owner);
        let owner = exported.map_or(constructor.owner, |(outer, _)| *outer);
        Tag {
            name: Name::new(&branch.name),
            branch: constructor.branch,
            is_mutable: branch.is_mutable,
            fields: branch.fields.iter().map(Name::new).collect(),
            owner: (!(home.is_bundled && home.name == "bool")).then_some(owner),
        }
    }
}

fn with_stack<T>(run: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, run)
}

/// The certificate's shapes and the machine's own, under the names of both file and interface.
fn shapes(unit: &Unit, certificate: &Certificate) -> FxHashMap<TypeName, Shape> {
    let mut shapes: FxHashMap<TypeName, Shape> = certificate.shapes.iter().cloned().collect();
    for (index, definition) in (0..).zip(&unit.types) {
        if unit.is_bundled
            && matches!(definition.body, TypeBody::Abstract(_))
            && let Some(shape) = abstract_shape(&unit.name, &definition.name)
        {
            shapes.insert(
                TypeName {
                    file: unit.file,
                    index,
                },
                shape,
            );
        }
    }
    for (outer, inner) in unit.exports.iter().flat_map(|exports| &exports.types) {
        if let Some(shape) = shapes.get(inner).cloned() {
            shapes.entry(*outer).or_insert(shape);
        }
    }
    shapes
}
