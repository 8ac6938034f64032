//! The kernel does not rely on the resolver. These trees are ones that no text gives.

use super::cases::Case;
use super::{load, needs, parse};
use crate::{Options, verify};
use mezzo_syntax::resolved::{
    Binder, Exports, Expr, ExprForm, Item, Kind, PatternForm, Statement, TypeBody, TypeForm,
    TypeName, Unit, Units,
};
use mezzo_syntax::{FileId, Program};

struct Edited(Program, Unit);

impl Units for Edited {
    fn unit(&self, file: FileId) -> &Unit {
        if file == self.1.file {
            &self.1
        } else {
            self.0.unit(file)
        }
    }
}

fn after(name: &str, edit: impl FnOnce(&mut Unit)) -> &'static str {
    let case = Case::named(name);
    let program = load(&case.program, &case.interface);
    let (root, derivation) = (program.root(), parse(&program, &case.derivation));
    let mut unit = program.unit(root).clone();
    edit(&mut unit);
    let options = Options {
        budget: 20_000,
        ..Options::default()
    };
    needs(&verify(&Edited(program, unit), root, &derivation, &options))
}

/// The expression of a top-level definition, or the body of its function.
fn body(unit: &mut Unit, item: usize) -> &mut Expr {
    let Item::Statement(Statement::Let(_, expr)) = &mut unit.items[item] else {
        panic!("item {item} is no `val`");
    };
    match expr {
        Expr {
            form: ExprForm::Function(function),
            ..
        } => &mut function.body,
        other => other,
    }
}

#[test]
fn a_variable_is_in_scope_and_is_no_ghost() {
    let naming = |name: &'static str| {
        after("call", move |unit| {
            let index = unit.binders.iter().position(|it| it.name == name).unwrap() as u32;
            let file = unit.file;
            body(unit, 1).form = ExprForm::Variable(Binder { file, index });
        })
    };
    assert_eq!(naming("b"), "the name is in scope");
    let ghost = after("constraints", |unit| {
        let index = unit.binders.iter().rposition(|it| it.name == "a").unwrap() as u32;
        let file = unit.file;
        body(unit, 2).form = ExprForm::Variable(Binder { file, index });
    });
    assert_eq!(ghost, "the variable exists at run time");
}

#[test]
fn a_quantified_variable_is_out_of_scope_after_its_type() {
    let escaped = after("quantifiers", |unit| {
        let index = unit.binders.iter().position(|it| it.name == "a").unwrap() as u32;
        let file = unit.file;
        body(unit, 2).form = ExprForm::Variable(Binder { file, index });
    });
    assert_eq!(escaped, "the name is in scope");
}

#[test]
fn a_written_type_has_its_kind() {
    let annotation = after("weight", |unit| {
        if let ExprForm::Builtin(_, written) = &mut body(unit, 0).form {
            written.form = TypeForm::Empty;
        }
    });
    let definition = after("quantifiers", |unit| {
        unit.types[0].kind = Kind::Value;
        unit.items.truncate(1);
    });
    assert_eq!(
        [annotation, definition],
        ["the type is of the kind that its place needs"; 2]
    );
}

#[test]
fn only_functions_are_recursive() {
    let value = after("recursive", |unit| {
        if let Item::Statement(Statement::LetRec(group)) = &mut unit.items[0] {
            group[0].1.form = ExprForm::Fail;
        }
    });
    assert_eq!(value, "`rec` binds only functions");
    let alias = after("quantifiers", |unit| {
        let itself = TypeName {
            file: unit.file,
            index: 0,
        };
        if let TypeBody::Alias(body) = &mut unit.types[0].body {
            body.form = TypeForm::Apply(itself, Vec::new());
        }
    });
    assert_eq!(alias, "no alias is recursive");
}

#[test]
fn a_block_has_the_fields_of_a_constructor_in_scope() {
    let missing = after("call", |unit| {
        if let ExprForm::Construct(_, fields) = &mut body(unit, 3).form {
            fields[0].0 = 1;
        }
    });
    assert_eq!(missing, "every field is given");
    let undefined = after("call", |unit| unit.items.drain(..1).for_each(drop));
    assert_eq!(undefined, "the type has been defined");
    let hidden = after("local-type", |unit| {
        let ExprForm::Sequence(statements, _) = &mut body(unit, 0).form else {
            return;
        };
        statements.remove(0);
    });
    assert_eq!(hidden, "the constructor is in scope");
    let beyond = after("patterns", |unit| {
        if let ExprForm::Match(_, arms) = &mut body(unit, 2).form
            && let PatternForm::Construct(_, fields) = &mut arms[1].0.form
        {
            fields[0].0 = 1;
        }
    });
    assert_eq!(beyond, "the constructor has the field of the pattern");
}

#[test]
fn an_implementation_is_paired_with_all_of_its_interface() {
    const WHOLE: &str = "everything that the interface declares is defined";
    const KIND: &str = "the type has the kind that the interface declares";
    const SAME: &str = "the constructors and the modes are those of the interface";
    let exports =
        |edit: fn(&mut Exports)| after("exports", |unit| edit(unit.exports.as_mut().unwrap()));
    assert_eq!(exports(|it| _ = it.values.pop()), WHOLE);
    assert_eq!(exports(|it| _ = it.types.pop()), WHOLE);
    assert_eq!(exports(|it| it.types[0].1 = it.types[1].1), KIND);
    let undeclared = exports(|it| it.values[2].0.index += 1_000);
    assert_eq!(undeclared, "the interface declares the value");
    let permission = after("exports", |unit| {
        unit.types[2].kind = Kind::Perm;
        if let TypeBody::Alias(body) = &mut unit.types[2].body {
            body.form = TypeForm::Empty;
        }
    });
    assert_eq!(permission, KIND);
    let renamed = after("exports", |unit| {
        if let TypeBody::Data { branches, .. } = &mut unit.types[1].body {
            branches[0].fields.swap(0, 1);
        }
    });
    assert_eq!(renamed, SAME);
}
