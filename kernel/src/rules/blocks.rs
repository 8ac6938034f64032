//! Building, reading and changing blocks.

use crate::context::{Held, Structure};
use crate::derivation::{Action, Form, Handle, Slot, Var};
use crate::lines::choices;
use crate::types::Ty;
use crate::{Flow, Kernel, premise, refuse};
use mezzo_syntax::resolved::{Constructor, Expr, Kind, Site, TypeName};
use std::rc::Rc;

impl Kernel<'_> {
    /// ```text
    /// e ⟹ y    x is new
    /// ────────────────────────────────────────────── construct
    /// C { f = e } ⟹ x, with x ↦ C(y) adopts nobody
    /// ```
    pub(super) fn construct(
        &mut self,
        site: Site,
        constructor: Constructor,
        written: &[(usize, Expr)],
    ) -> Flow<Var> {
        let mut fields = vec![None; self.arity(constructor)?];
        for (position, field) in written {
            let value = self.operand(field)?;
            fields
                .get_mut(*position)
                .into_iter()
                .for_each(|it| *it = Some(value));
        }
        let Some(fields) = fields.into_iter().collect() else {
            return refuse("every field is given");
        };
        choices!(
            self,
            "construct",
            site,
            Slot::Own,
            &Action::Construct(outcome)
        );
        let value = self.new_variable(outcome.value, Kind::Value)?;
        self.assume_structure(
            outcome.handle,
            Structure::new(value, Some(constructor), fields),
        )?;
        Ok(value)
    }

    /// The number of fields of a constructor, which must be in scope.
    pub(super) fn arity(&mut self, constructor: Constructor) -> Flow<usize> {
        let owner = constructor.owner;
        let is_in_scope = owner.file != self.unit.file || self.context.has_local_type(owner);
        premise(is_in_scope, "the constructor is in scope")?;
        self.need_definition(owner)?;
        Ok(self.units.branch(constructor).fields.len())
    }

    /// ```text
    /// x ↦ C(y) is held    C is a constructor of N      x @ N u is held    N is a data type
    /// ───────────────────────────────────────────      ─────────────────────────────────── test
    /// x has the data type N                            x has the data type N
    /// ```
    /// The permission by which an expression or a pattern looks into a block. The machine is shown
    /// its token, unless no constructor of its type is mutable.
    pub(super) fn access(
        &mut self,
        rule: &'static str,
        site: Site,
        block: Var,
    ) -> Flow<(Handle, Rc<Held>)> {
        choices!(
            self,
            rule,
            site,
            Slot::Own,
            &Action::Access {
                handle,
                shows_token
            }
        );
        let held = self.inspect_for(handle, block)?;
        let branches = self.units.definition(self.data_type(&held)?).branches();
        let needs_token = branches.iter().any(|branch| branch.is_mutable);
        premise(
            shows_token || !needs_token,
            "the machine is shown the token",
        )?;
        Ok((handle, held))
    }

    pub(super) fn inspect_for(&mut self, handle: Handle, value: Var) -> Flow<Rc<Held>> {
        let held = self.inspect(handle)?;
        let is_about_it = self.same_subject(held.subject(), Some(value));
        premise(is_about_it, "the permission is for this value").map(|()| held)
    }

    /// The data type of a structure, or of a permission that is still folded.
    pub(super) fn data_type(&self, held: &Held) -> Flow<TypeName> {
        let constructor = held.structure().ok().and_then(|it| it.constructor);
        match (constructor, held.permission().map(|it| it.ty.form)) {
            (Some(constructor), _) => Ok(constructor.owner),
            (_, Ok(Form::Apply(name))) if self.definition(name).is_data() => Ok(name),
            _ => refuse("the value is a block"),
        }
    }

    fn position(&self, structure: &Structure, field: &str) -> Flow<usize> {
        let fields = structure
            .constructor
            .map(|it| &self.units.branch(it).fields);
        let position = fields.and_then(|fields| fields.iter().position(|name| name == field));
        position.map_or(refuse("the block has this field"), Ok)
    }

    /// ```text
    /// e ⟹ x     x ↦ C(…, f = y, …) is held
    /// ────────────────────────────────────── read
    /// e.f ⟹ y
    /// ```
    pub(super) fn read_field(&mut self, site: Site, block: &Expr, field: &str) -> Flow<Var> {
        let block = self.operand(block)?;
        let (_, held) = self.access("read", site, block)?;
        let structure = held.structure()?;
        Ok(structure.fields[self.position(structure, field)?])
    }

    /// ```text
    /// e1 ⟹ x     e2 ⟹ z     x ↦ C(…, f = y, …) is moved     C is mutable
    /// ───────────────────────────────────────────────────────────────────── write
    /// e1.f <- e2 ⟹ (), with x ↦ C(…, f = z, …)
    /// ```
    pub(super) fn write(
        &mut self,
        site: Site,
        block: &Expr,
        field: &str,
        value: &Expr,
    ) -> Flow<Var> {
        let (block, value) = (self.operand(block)?, self.operand(value)?);
        let mut structure = self.take_mutable("write", site, block)?;
        let position = self.position(&structure, field)?;
        structure.fields[position] = value;
        self.update(site, structure)
    }

    /// ```text
    /// e ⟹ x     x ↦ C(y) is moved     C is mutable     D has as many fields
    /// ─────────────────────────────────────────────────────────────────────── retag
    /// tag of e <- D ⟹ (), with x ↦ D(y)
    /// ```
    /// The block goes on adopting what it did, unless `D` is immutable.
    pub(super) fn retag(
        &mut self,
        site: Site,
        block: &Expr,
        constructor: Constructor,
    ) -> Flow<Var> {
        let block = self.operand(block)?;
        let mut structure = self.take_mutable("retag", site, block)?;
        let fits = self.arity(constructor)? == structure.fields.len();
        premise(fits, "the new constructor has as many fields")?;
        structure.constructor = Some(constructor);
        if !self.is_mutable(constructor) {
            structure.adopts = Ty::leaf(Form::Nobody);
        }
        self.update(site, structure)
    }

    fn take_mutable(&mut self, rule: &'static str, site: Site, block: Var) -> Flow<Structure> {
        let (handle, held) = self.access(rule, site, block)?;
        premise(self.has_token(held.structure()?), "the block is mutable")?;
        self.consume(handle)?.structure().cloned()
    }

    fn update(&mut self, site: Site, structure: Structure) -> Flow<Var> {
        let &Action::Update(into) = self.bare_line(site, Slot::Own)? else {
            return refuse("the changed structure has a handle");
        };
        self.assume_structure(into, structure)?;
        self.unit(site)
    }
}
