//! The types that ask for one thing less than a given one, or give one thing more.

use super::{COMPARISONS, Form, Kind, Site, Ty, Variable};

impl Ty {
    pub(super) fn overstatements(&self) -> Vec<Ty> {
        let sites = self.sites();
        let mut all = Vec::new();
        for site in &sites {
            let mut changes = match site.is_negative {
                true => asking_less(site),
                false => giving_more(site, &sites),
            };
            if let Form::Fact(_) = site.ty.form {
                changes
                    .extend(COMPARISONS.map(|it| Form::Fact(it).of(site.ty.parts.iter().cloned())));
            }
            all.extend(changes.into_iter().map(|new| self.with(&site.path, new)));
            // One occurrence of a variable is cut loose from the others.
            if let Form::Variable(variable) = &site.ty.form {
                let loose = Variable::new("loose", variable.kind);
                all.push(self.with(&site.path, loose.ty()).for_all(&[loose]));
            }
        }
        let mut distinct = Vec::new();
        for ty in all {
            if ty != *self && ty.is_well_formed(&[]) && !distinct.contains(&ty) {
                distinct.push(ty);
            }
        }
        distinct
    }
}

fn asking_less(site: &Site) -> Vec<Ty> {
    let (ty, parts) = (&site.ty, &*site.ty.parts);
    match &ty.form {
        Form::Consumes => {
            let inner = &parts[0];
            let is_compound = matches!(inner.form, Form::Star | Form::Bar | Form::Tuple);
            let all_but = |kept: usize| {
                let consumed = inner.map(|part| Form::Consumes.of([part.clone()]));
                consumed.with_part(kept, inner.parts[kept].clone())
            };
            let compound = (0..inner.parts.len()).filter(|_| is_compound).map(all_but);
            compound.chain([inner.clone()]).collect()
        }
        Form::Constrained(_) => vec![parts[0].clone()],
        Form::Apply(name, _) if name == "marray" => {
            vec![
                Ty::apply("iarray", parts.iter().cloned()),
                Form::Unknown.leaf(),
            ]
        }
        Form::Apply(_, Kind::Type) | Form::Singleton => vec![Form::Unknown.leaf()],
        Form::Variable(it) if it.kind == Kind::Type => vec![Form::Unknown.leaf()],
        Form::Star => Vec::new(),
        _ if ty.kind() == Kind::Perm => vec![Form::Empty.leaf()],
        _ => Vec::new(),
    }
}

fn giving_more(site: &Site, all: &[Site]) -> Vec<Ty> {
    let (ty, parts) = (&site.ty, &*site.ty.parts);
    let elsewhere = |kind: Kind| {
        let is_simple = |it: &&Site| matches!(it.ty.form, Form::Variable(_) | Form::Anchored);
        let simple = all.iter().filter(is_simple).map(|it| it.ty.clone());
        simple.filter(move |it| it.kind() == kind)
    };
    match (&ty.form, parts) {
        (Form::Unknown | Form::Empty, _) => elsewhere(ty.kind()).collect(),
        (Form::Anchored, _) => vec![Form::Star.of([ty.clone(), ty.clone()])],
        (Form::Variable(it), _) if it.kind == Kind::Perm => {
            vec![Form::Star.of([ty.clone(), ty.clone()])]
        }
        (Form::Apply(..), [one, other]) if one.kind() == other.kind() => {
            vec![ty.form.clone().of([other.clone(), one.clone()])]
        }
        (Form::Apply(name, _), []) if name == "int" => vec![Ty::apply("bool", [])],
        (Form::Apply(..) | Form::Tuple, []) => vec![Ty::int()],
        _ => Vec::new(),
    }
}
