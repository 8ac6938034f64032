//! New types, and the data types and aliases that they mention.

use super::builder::Builder;
use super::catalogue::Feature;
use super::model::{Body, Branch, Definition, Hiding, Ty, Value, Wrapper};
use super::model::{EITHER, INVENTED, LIST, OPTION, REF};
use super::scope::Need;
use std::rc::Rc;

/// The outermost constructor of a new type.
#[derive(Clone, Copy)]
enum Head {
    Leaf,
    Tuple,
    Library(usize),
    Data,
    Alias,
    Wrapped(Wrapper),
    Hidden(Hiding),
}

/// Each head, with its feature and its weight.
const HEADS: [(Head, Feature, usize); 21] = {
    use {Feature::*, Head::*};
    [
        (Leaf, References, 3),
        (Library(REF), References, 4),
        (Tuple, Tuples, 8),
        (Library(OPTION), LibraryData, 3),
        (Library(LIST), LibraryData, 3),
        (Library(EITHER), LibraryData, 1),
        (Data, DataTypes, 26),
        (Alias, TypeAliases, 4),
        (Wrapped(Wrapper::Bar), BarTypes, 1),
        (Wrapped(Wrapper::Singleton), BarTypes, 2),
        (Wrapped(Wrapper::Reader), FunctionValues, 1),
        (Wrapped(Wrapper::Consumer), FunctionValues, 3),
        (Wrapped(Wrapper::Maker), FunctionValues, 2),
        (Wrapped(Wrapper::OneShot), Existentials, 1),
        (Hidden(Hiding::Package), Existentials, 1),
        (Hidden(Hiding::SharedPackage), Existentials, 1),
        (Hidden(Hiding::Object), Existentials, 1),
        (Wrapped(Wrapper::MutableArray), Arrays, 1),
        (Wrapped(Wrapper::FrozenArray), Arrays, 1),
        (Wrapped(Wrapper::Cell), Locks, 1),
        (Wrapped(Wrapper::Guarded), Locks, 1),
    ]
};

/// Past this many definitions, a program reuses the ones that it has.
const DEFINITIONS: usize = INVENTED + 4;

/// Where a type is being invented.
#[derive(Clone, Copy)]
struct TypeSite {
    depth: usize,
    /// How many parameters are in scope. `None` outside a definition.
    parameters: Option<usize>,
}

impl Builder<'_> {
    pub fn invent_type(&mut self) -> Ty {
        self.type_at(TypeSite {
            depth: 2,
            parameters: None,
        })
    }

    pub fn invent(&mut self) -> (Ty, Value) {
        let ty = self.invent_type();
        let value = self.types.value(&ty, &mut self.choices);
        (ty, value)
    }

    /// A type and a value that meet `need`, by repairing a random type as little as possible.
    pub fn invent_meeting(&mut self, need: Need) -> (Ty, Value) {
        let ty = self.invent_type();
        let repaired = self.with_leaf(&ty, &Ty::reference(Ty::Int));
        let fallback = if need.duplicable {
            Ty::Int
        } else if need.plain && !self.types.is_plain(&ty) {
            Ty::reference(Ty::Int)
        } else {
            Ty::reference(ty.clone())
        };
        for ty in [&ty, &ty, &repaired, &repaired] {
            let value = self.types.value(ty, &mut self.choices);
            if need.is_met(&self.types, ty, &value) {
                return (ty.clone(), value);
            }
        }
        let value = self.types.value(&fallback, &mut self.choices);
        (fallback, value)
    }

    /// Replaces one leaf of `ty`.
    fn with_leaf(&mut self, ty: &Ty, leaf: &Ty) -> Ty {
        if ty.children().is_empty() {
            return leaf.clone();
        }
        let position = self.choices.below(ty.children().len());
        ty.with_child(position, &self.with_leaf(&ty.children()[position], leaf))
    }

    fn type_at(&mut self, site: TypeSite) -> Ty {
        if site.depth == 0 {
            return self.leaf(site);
        }
        let heads = HEADS.map(|(head, feature, weight)| {
            let is_existential = matches!(
                head,
                Head::Hidden(_) | Head::Wrapped(Wrapper::OneShot | Wrapper::Guarded)
            );
            let weight = match feature {
                _ if is_existential && self.portable => 0,
                _ if self.allows(feature) => weight,
                // Invented data is what varies most, so no program goes wholly without it.
                Feature::DataTypes => weight / 6,
                _ => 0,
            };
            (head, feature, weight)
        });
        let &(head, feature, _) = self.choices.weighted(&heads, |head| head.2);
        self.note(feature);
        let below = TypeSite {
            depth: self.choices.below(site.depth),
            ..site
        };
        let definition = match head {
            Head::Leaf => return self.leaf(site),
            Head::Hidden(hiding) => return Ty::Hidden(hiding),
            Head::Wrapped(wrapper) => return Ty::wrapped(wrapper, self.type_at(below)),
            Head::Tuple => {
                let width = 2 + usize::from(self.choices.one_in(3));
                return Ty::Tuple((0..width).map(|_| self.type_at(below)).collect());
            }
            Head::Library(definition) => definition,
            Head::Data | Head::Alias => self.definition(head, site),
        };
        let arity = self.types.arity(definition);
        Ty::Named(
            definition,
            (0..arity).map(|_| self.type_at(below)).collect(),
        )
    }

    fn leaf(&mut self, site: TypeSite) -> Ty {
        let parameters = site.parameters.unwrap_or(0);
        match self.choices.below(if parameters > 0 { 24 } else { 12 }) {
            0..8 => Ty::Int,
            8..11 => Ty::reference(Ty::Int),
            11 => Ty::Unknown,
            draw => Ty::Parameter(draw % parameters),
        }
    }

    /// An old definition or, outside a definition, perhaps a new one.
    fn definition(&mut self, head: Head, site: TypeSite) -> usize {
        let next = self.types.next_index();
        let reuses = site.parameters.is_some() || next >= DEFINITIONS || self.choices.one_in(2);
        match self.choices.any((INVENTED..next).filter(|_| reuses)) {
            Some(old) => old,
            None if site.parameters.is_some() => OPTION,
            None if matches!(head, Head::Alias) => self.invent_alias(),
            None => self.invent_data(),
        }
    }

    fn invent_alias(&mut self) -> usize {
        let arity = self.choices.below(3);
        let body = self.type_at(TypeSite {
            depth: 2,
            parameters: Some(arity),
        });
        self.define(vec![Definition {
            name: format!("t{}", self.types.next_index()),
            arity,
            body: Body::Alias(body),
        }])
    }

    fn invent_data(&mut self) -> usize {
        let is_parameterised = self.tries(Feature::TypeParameters, 1);
        let arity = usize::from(is_parameterised) * self.choices.among(&[1, 1, 2, 0]);
        let is_recursive = self.tries(Feature::RecursiveTypes, 2);
        self.invent_group(arity, is_recursive, None)
    }

    /// Invents a data type in which a function takes the first parameter, somewhere.
    pub fn invent_data_around_functions(&mut self) -> usize {
        let wrapper = self.choices.among(&[Wrapper::Consumer, Wrapper::Reader]);
        let mut field = Ty::wrapped(wrapper, Ty::Parameter(0));
        field = match self.choices.below(8) {
            0 => Ty::named(OPTION, [field]),
            1 => Ty::Tuple([Ty::Int, field].into()),
            2 => Ty::wrapped(Wrapper::Maker, field),
            3 => Ty::wrapped(Wrapper::Consumer, Ty::wrapped(Wrapper::Consumer, field)),
            4 if !self.portable => Ty::wrapped(Wrapper::Singleton, field),
            _ => field,
        };
        let (arity, is_recursive) = (1 + self.choices.below(2), self.choices.one_in(2));
        self.invent_group(arity, is_recursive, Some(field))
    }

    /// Invents a data type, or a cycle of two or three. The last of them has the `extra` field.
    fn invent_group(&mut self, arity: usize, is_recursive: bool, extra: Option<Ty>) -> usize {
        let first = self.types.next_index();
        let is_mutual = is_recursive && self.choices.one_in(3);
        let size = 1 + usize::from(is_mutual) * self.choices.among(&[1, 1, 2]);
        let group = (0..size).map(|member| {
            let mut required = Vec::new();
            if is_recursive {
                required.push(self.recursive_occurrence(first + (member + 1) % size, arity));
            }
            required.extend(extra.clone().filter(|_| member + 1 == size));
            // The first type of a cycle needs a way out of it.
            let least = 1 + usize::from(is_recursive && member == 0);
            let count = least.max(self.choices.among(&[1, 1, 2, 2, 3]));
            Definition {
                name: format!("t{}", first + member),
                arity,
                body: Body::Data(self.invent_branches(first + member, arity, count, &required)),
            }
        });
        let group = group.collect();
        self.define(group)
    }

    /// The last branch has the `required` fields, among others.
    fn invent_branches(
        &mut self,
        definition: usize,
        arity: usize,
        count: usize,
        required: &[Ty],
    ) -> Vec<Rc<Branch>> {
        let all_mutable = self.choices.one_in(3);
        let branches = (0..count).map(|index| {
            let mut types = if index + 1 == count {
                required.to_vec()
            } else {
                Vec::new()
            };
            let may_be_empty = index == 0 && count > 1 || !types.is_empty();
            for _ in 0..self.choices.below(2) + usize::from(!may_be_empty) {
                let site = TypeSite {
                    depth: self.choices.below(2),
                    parameters: Some(arity),
                };
                types.insert(self.choices.below(types.len() + 1), self.type_at(site));
            }
            let barred = self.choices.any(0..types.len());
            let barred = barred.filter(|_| self.tries(Feature::BranchPermissions, 4));
            let mutable = all_mutable || count > 1 && self.choices.one_in(12);
            new_branch(definition, index, mutable, types, barred)
        });
        branches.collect()
    }

    /// The parameters may trade places, so that a fixed point needs several rounds.
    fn recursive_occurrence(&mut self, definition: usize, arity: usize) -> Ty {
        let shift = usize::from(self.choices.one_in(3));
        let arguments = (0..arity).map(|index| Ty::Parameter((index + shift) % arity));
        Ty::Named(definition, arguments.collect())
    }

    /// Invents a type with one constructor, and one parameter for each of its fields.
    pub fn invent_record(&mut self, width: usize, mutable: bool) -> usize {
        let definition = self.types.next_index();
        let fields = (0..width).map(Ty::Parameter).collect();
        self.define(vec![Definition {
            name: format!("t{definition}"),
            arity: width,
            body: Body::Data(vec![new_branch(definition, 0, mutable, fields, None)]),
        }])
    }

    fn define(&mut self, group: Vec<Definition>) -> usize {
        let first = self.types.next_index();
        self.types.define(group);
        self.declare(&self.types.declaration(first));
        first
    }
}

fn new_branch(
    definition: usize,
    index: usize,
    mutable: bool,
    types: Vec<Ty>,
    barred: Option<usize>,
) -> Rc<Branch> {
    let letter = char::from(b'A' + index as u8);
    let stem = letter.to_ascii_lowercase();
    let names = (0..).map(|position| format!("{stem}{definition}_{position}"));
    Rc::new(Branch {
        constructor: format!("{letter}{definition}"),
        mutable,
        fields: names.zip(types).collect(),
        barred,
    })
}
