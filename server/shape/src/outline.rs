//! Where a type that was checked elsewhere has its `forall`s, and nothing more of it.

use crate::table::Clash;
use crate::{Form, Shape, Table};
use bllp_kernel::{Atom, Type, TypeKind};

impl Table {
    /// A shape of arrows and plain `forall`s. Data and each atom that `with` lacks are unknown.
    pub(crate) fn outline(
        &mut self,
        ty: &Type,
        with: &mut Vec<(Atom, Shape)>,
    ) -> Result<Shape, Clash> {
        self.spend()?;
        let form = match ty.kind() {
            TypeKind::Bot(_) => return Ok(Self::BOT),
            TypeKind::Int | TypeKind::Data { .. } => return Ok(self.unknown(false)),
            TypeKind::Atom { atom, .. } => {
                if let Some(known) = with.iter().rfind(|entry| entry.0 == *atom) {
                    return Ok(known.1);
                }
                let unknown = self.unknown(false);
                with.insert(0, (*atom, unknown));
                return Ok(unknown);
            }
            TypeKind::Arrow {
                argument, result, ..
            } => Form::Arrow(self.outline(argument, with)?, self.outline(result, with)?),
            TypeKind::Forall(atom, body) => {
                let id = self.new_atom(None, 0, false, false);
                with.push((*atom, self.add(Form::Atom(id))));
                let body = self.outline(body, with)?;
                with.pop();
                Form::Forall(id, body)
            }
            TypeKind::Alias {
                alias, arguments, ..
            } => {
                let mut inner = Vec::new();
                for (&atom, argument) in alias.scheme.atoms.iter().zip(arguments) {
                    inner.push((atom, self.outline(argument, with)?));
                }
                return self.outline(&alias.scheme.ty, &mut inner);
            }
        };
        Ok(self.add(form))
    }
}
