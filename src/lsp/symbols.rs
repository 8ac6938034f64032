//! The outline of a file: its values, its types, and their constructors.

use super::names::Drift;
use super::places::{Subject, View};
use lsp_types::{DocumentSymbol, DocumentSymbolResponse, SymbolInformation, SymbolKind};
use mezzo_syntax::surface::{
    Data, Defined, Definition, ExprForm, Item, ItemForm, Name, PatternForm, Type, TypeForm,
    TypeGroup,
};
use mezzo_syntax::{FileId, FileKind, Limits, SourceFile, Span, parse};

pub struct Symbol {
    pub name: String,
    pub name_span: Span,
    /// The whole definition.
    pub span: Span,
    kind: SymbolKind,
    constructors: Vec<Symbol>,
}

impl Symbol {
    fn new(name: &Name, kind: SymbolKind, span: Span) -> Self {
        Self {
            name: name.form.to_string(),
            name_span: name.span,
            span,
            kind,
            constructors: Vec::new(),
        }
    }

    pub fn is_type(&self) -> bool {
        ![SymbolKind::FUNCTION, SymbolKind::VARIABLE].contains(&self.kind)
    }
}

/// The top-level definitions of a file, if it parses. `file` is the number to put in their spans.
pub fn outline(
    source: &SourceFile,
    file: FileId,
    kind: FileKind,
    limits: Limits,
) -> Option<Vec<Symbol>> {
    let tree = parse(source.text(), file, kind, limits).ok()?;
    Some(tree.items.iter().flat_map(defined_by).collect())
}

/// While a buffer does not parse, its outline is what remains of an earlier one.
pub fn symbols(subject: Subject) -> Option<DocumentSymbolResponse> {
    let (document, source) = (subject.document, subject.document.source());
    let limits = subject.workspace.limits();
    let read = |parsed: &SourceFile| {
        let symbols = outline(parsed, FileId::default(), document.kind(), limits)?;
        Some((symbols, Drift::between(parsed, &source)))
    };
    let earlier = document.program.as_ref().map(|it| it.source(it.root()));
    let (symbols, drift) = read(&source).or_else(|| read(earlier?))?;
    let nested = nest(&symbols, &View::new(&source, subject), &drift);
    if subject.abilities.nests_symbols {
        return Some(nested.into());
    }
    #[allow(deprecated, reason = "the field must be given")]
    let flatten = |symbol: &DocumentSymbol, parent: Option<&DocumentSymbol>| SymbolInformation {
        name: symbol.name.clone(),
        kind: symbol.kind,
        tags: None,
        deprecated: None,
        location: lsp_types::Location::new(document.uri.clone(), symbol.range),
        container_name: parent.map(|it| it.name.clone()),
    };
    let mut flat = Vec::new();
    for symbol in &nested {
        flat.push(flatten(symbol, None));
        let children = symbol.children.iter().flatten();
        flat.extend(children.map(|child| flatten(child, Some(symbol))));
    }
    Some(flat.into())
}

fn nest(symbols: &[Symbol], view: &View, drift: &Drift) -> Vec<DocumentSymbol> {
    let convert = |symbol: &Symbol| {
        let name = drift.forward(symbol.name_span)?;
        // A client refuses a symbol whose name is not within it.
        let whole = drift.forward(symbol.span).filter(|it| it.contains(name));
        #[allow(deprecated, reason = "the field must be given")]
        Some(DocumentSymbol {
            name: symbol.name.clone(),
            detail: None,
            kind: symbol.kind,
            tags: None,
            deprecated: None,
            range: view.range(whole.unwrap_or(name)),
            selection_range: view.range(name),
            children: Some(nest(&symbol.constructors, view, drift)).filter(|it| !it.is_empty()),
        })
    };
    symbols.iter().filter_map(convert).collect()
}

fn defined_by(item: &Item) -> Vec<Symbol> {
    let whole = |name, kind| vec![Symbol::new(name, kind, item.span)];
    let mut symbols = match &item.form {
        ItemForm::Open(_) => Vec::new(),
        ItemForm::Signature(name, ty) => whole(name, kind_of_value(ty)),
        ItemForm::Types(TypeGroup::Alias(head, ..)) => whole(&head.name, SymbolKind::STRUCT),
        ItemForm::Types(TypeGroup::Abstract(head, ..)) => whole(&head.name, SymbolKind::INTERFACE),
        ItemForm::Types(TypeGroup::Data(group)) => group.iter().map(data_type).collect(),
        ItemForm::Values(group) => group.definitions.iter().flat_map(values).collect(),
    };
    if let [only] = &mut symbols[..] {
        only.span = item.span;
    }
    symbols
}

fn data_type(data: &Data) -> Symbol {
    let name = &data.head.name;
    let end = data.branches.last().map_or(name.span, |it| it.body.span);
    let branches = data.branches.iter();
    Symbol {
        constructors: branches.filter_map(|it| constructor(&it.body)).collect(),
        ..Symbol::new(name, SymbolKind::ENUM, name.span.to(end))
    }
}

fn constructor(branch: &Type) -> Option<Symbol> {
    let TypeForm::Block(block) = &core(branch).form else {
        return None;
    };
    let name = &block.constructor.name;
    Some(Symbol::new(name, SymbolKind::ENUM_MEMBER, branch.span))
}

fn values(Definition { pattern, value }: &Definition) -> Vec<Symbol> {
    let (kind, end) = match value {
        Defined::Builtin(ty, name) => (kind_of_value(ty), name.span),
        Defined::Expr(it) if matches!(it.form, ExprForm::Function(_)) => {
            (SymbolKind::FUNCTION, it.span)
        }
        Defined::Expr(it) => (SymbolKind::VARIABLE, it.span),
    };
    let (mut pending, mut names) = (vec![pattern], Vec::new());
    while let Some(part) = pending.pop() {
        match &part.form {
            PatternForm::Any => {}
            PatternForm::Variable(name) => names.push(name),
            PatternForm::Tuple(parts) => pending.extend(parts),
            PatternForm::Construct(_, fields) => pending.extend(fields.iter().map(|it| &it.1)),
            PatternForm::Ascribe(inner, _) => pending.push(inner),
            PatternForm::As(inner, name) => {
                names.push(name);
                pending.push(inner);
            }
        }
    }
    names.sort_by_key(|name| name.span);
    let symbol = |name| Symbol::new(name, kind, pattern.span.to(end));
    names.into_iter().map(symbol).collect()
}

fn kind_of_value(ty: &Type) -> SymbolKind {
    match core(ty).form {
        TypeForm::Arrow(..) => SymbolKind::FUNCTION,
        _ => SymbolKind::VARIABLE,
    }
}

/// A type without its quantifiers, constraints and permissions.
fn core(mut ty: &Type) -> &Type {
    while let TypeForm::Forall(_, body)
    | TypeForm::Exists(_, body)
    | TypeForm::Implies(_, body)
    | TypeForm::Named(_, body)
    | TypeForm::Bar(body, _)
    | TypeForm::Constrained(body, _) = &ty.form
    {
        ty = body;
    }
    ty
}
