//! Checked types as source text.

use bllp_kernel::{Calculus, FIRST_CONSTANT, Joint, Range, Type, TypeKind};
use bllp_poly::{Notation, Poly, Var, numbered};
use bllp_syntax::surface::tuple_parts;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// In a type that is only for show, a count or a size that is left out.
pub const HOLE: Var = Var(FIRST_CONSTANT / 4);

fn is_hole(poly: &Poly) -> bool {
    poly.as_var() == Some(HOLE)
}

/// Names for type variables: `A`, `B`, … for data and `X`, `Y`, … for the rest, without end.
pub fn type_variable_names(is_data: bool) -> impl Iterator<Item = Arc<str>> {
    numbered(if is_data {
        &["A", "B", "D", "E"]
    } else {
        &["X", "Y", "Z", "W"]
    })
}

/// How tightly the place of a type binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Open,
    BeforeArrow,
    Argument,
}

pub struct Printer<'a> {
    pub notation: Notation,
    pub calculus: Calculus,
    /// Whether to leave out counts, labels and sizes.
    pub is_plain: bool,
    /// The text is cut off after about this many bytes.
    pub limit: usize,
    /// The `Int` nodes whose values have names.
    pub integers: &'a [(Type, Arc<str>)],
    name: &'a dyn Fn(Var) -> String,
    /// The names that a bound variable must not take.
    free: Vec<String>,
    bound: Vec<(Var, Arc<str>)>,
    out: String,
}

impl<'a> Printer<'a> {
    pub fn new(notation: Notation, calculus: Calculus, name: &'a dyn Fn(Var) -> String) -> Self {
        Self {
            notation,
            calculus,
            is_plain: false,
            limit: usize::MAX,
            integers: &[],
            name,
            free: Vec::new(),
            bound: Vec::new(),
            out: String::new(),
        }
    }

    pub fn show(&mut self, ty: &Type) -> String {
        self.show_under(&Poly::one().into(), ty).1
    }

    /// A range, and the type in which it binds its index.
    pub fn show_under(&mut self, range: &Range, ty: &Type) -> (String, String) {
        self.free = ty
            .free()
            .iter()
            .map(|name| name.var())
            .chain(range.bound.occurrences())
            .filter(|&var| Some(var) != range.index)
            .map(self.name)
            .collect();
        declared_names(ty, &mut self.free, &mut FxHashSet::default());
        let range = self.range(&range.bound, range.index.as_slice());
        match self.calculus {
            Calculus::Paper if !self.is_plain && ty.is_paper() => self.paper(ty),
            _ => self.ty(ty, Place::Open),
        }
        self.bound.clear();
        (range, std::mem::take(&mut self.out))
    }

    fn name(&self, var: Var) -> String {
        self.bound
            .iter()
            .rfind(|entry| entry.0 == var)
            .map_or_else(|| (self.name)(var), |entry| entry.1.to_string())
    }

    fn poly(&self, poly: &Poly) -> String {
        poly.show(self.notation, &|var| self.name(var))
    }

    fn unused(&self, mut names: impl Iterator<Item = Arc<str>>) -> Arc<str> {
        names
            .find(|name| {
                !self.free.iter().any(|free| **free == **name)
                    && !self.bound.iter().any(|entry| entry.1 == *name)
            })
            .unwrap_or_default()
    }

    /// The text of a range. Its indices, which all get one name, stay bound.
    fn range(&mut self, bound: &Poly, indices: &[Var]) -> String {
        if indices.is_empty() {
            return self.poly(bound);
        }
        let (bound, name) = (self.poly(bound), self.unused(numbered(&["i", "j", "k"])));
        self.bound
            .extend(indices.iter().map(|&index| (index, name.clone())));
        format!("{name} < {bound}")
    }

    fn push(&mut self, text: &str) {
        if self.out.len() <= self.limit {
            self.out.push_str(text);
        } else if !self.out.ends_with('…') {
            self.out.push('…');
        }
    }

    fn symbol(&mut self, ascii: &str, unicode: &str) {
        self.push(self.notation.pick(ascii, unicode));
    }

    fn parenthesized(&mut self, is_needed: bool, inside: impl FnOnce(&mut Self)) {
        self.push(if is_needed { "(" } else { "" });
        let outer = self.bound.len();
        if self.out.len() <= self.limit {
            inside(self);
        }
        self.bound.truncate(outer);
        self.push(if is_needed { ")" } else { "" });
    }

    fn applied(&mut self, name: &str, sizes: &[Poly], arguments: &[Type]) {
        if tuple_parts(name).is_some() {
            self.push("(");
            for (at, part) in arguments.iter().enumerate() {
                self.push(if at == 0 { "" } else { ", " });
                self.ty(part, Place::Open);
            }
            return self.push(")");
        }
        self.push(name);
        let sizes = &sizes[..sizes.iter().position(is_hole).unwrap_or(sizes.len())];
        if !sizes.is_empty() && !self.is_plain {
            self.push(&format!(
                "{{{}}}",
                sizes
                    .iter()
                    .map(|size| self.poly(size))
                    .collect::<Vec<_>>()
                    .join(", ")
            ));
        }
        for argument in arguments {
            self.push(" ");
            self.ty(argument, Place::Argument);
        }
    }

    fn ty(&mut self, ty: &Type, place: Place) {
        let is_open = match ty.kind() {
            TypeKind::Arrow { .. } | TypeKind::Forall(..) => place > Place::Open,
            TypeKind::Data { joints, .. } if !joints.is_empty() && !self.is_plain => {
                place > Place::Open
            }
            TypeKind::Data { data, .. } if tuple_parts(&data.decl().name).is_some() => false,
            TypeKind::Data { arguments, .. } | TypeKind::Alias { arguments, .. } => {
                place == Place::Argument && !arguments.is_empty()
            }
            _ => false,
        };
        self.parenthesized(is_open, |this| this.bare(ty));
    }

    fn bare(&mut self, ty: &Type) {
        match ty.kind() {
            TypeKind::Bot(_) => self.symbol("bot", "⊥"),
            TypeKind::Int => match self.integers.iter().find(|own| own.0.is_same_node(ty)) {
                Some((_, name)) => self.push(&format!("Int{{{name}}}")),
                None => self.push("Int"),
            },
            TypeKind::Atom { atom, sizes, label }
                if self.is_plain || (label.bound.is_one() && label.index.is_none()) =>
            {
                self.applied(&self.name(atom.var), sizes, &[])
            }
            TypeKind::Atom { atom, sizes, label } => {
                let range = self.range(&label.bound, label.index.as_slice());
                self.push("[");
                self.applied(&self.name(atom.var), sizes, &[]);
                self.push(&format!("]{{{range}}}"));
            }
            TypeKind::Arrow {
                count,
                argument,
                result,
            } => {
                let is_plain = self.is_plain || is_hole(&count.bound);
                self.parenthesized(false, |this| {
                    if !(is_plain || count.bound.is_one() && count.index.is_none()) {
                        let range = this.range(&count.bound, count.index.as_slice());
                        this.push(&format!("!{{{range}}} "));
                    }
                    this.ty(argument, Place::BeforeArrow);
                });
                if is_plain {
                    self.symbol(" -> ", " → ")
                } else {
                    self.symbol(" -o ", " ⊸ ")
                }
                self.ty(result, Place::Open);
            }
            TypeKind::Forall(atom, body) => {
                let name = self.unused(type_variable_names(atom.is_data));
                self.push(&format!("{}{name}. ", self.notation.pick("forall ", "∀")));
                self.bound.push((atom.var, name));
                self.ty(body, Place::Open);
            }
            TypeKind::Data { joints, .. } if !joints.is_empty() && !self.is_plain => {
                self.exists(ty, joints)
            }
            TypeKind::Data {
                data,
                sizes,
                arguments,
                ..
            } => self.applied(&data.decl().name, sizes, arguments),
            TypeKind::Alias {
                alias,
                sizes,
                arguments,
            } => self.applied(&alias.name, sizes, arguments),
        }
    }

    /// A slot's own bound is left out where it is that of the first sum that mentions the slot.
    fn exists(&mut self, ty: &Type, joints: &[Joint]) {
        let (mut opened, mut names, mut singles) = (ty.clone(), Vec::new(), Vec::new());
        let at_most = self.notation.pick(" <= ", " ≤ ");
        let slots = joints.iter().map(|joint| joint.sum.weights.len()).max();
        for slot in 0..slots.unwrap_or(0) {
            let first = joints
                .iter()
                .find(|joint| joint.sum.slots().any(|own| own.0 == slot));
            let var = Var(u32::MAX - self.bound.len() as u32);
            names.push(var);
            let (Some(first), Some(size), Some(named)) =
                (first, ty.slot(slot), with_size(&opened, slot, var.into()))
            else {
                continue;
            };
            let name = self.unused(numbered(&["a", "b", "c", "d"]));
            singles.extend(
                (*size != first.bound || joints.iter().any(|joint| is_plain(joint, slot)))
                    .then(|| format!("{name}{at_most}{}", self.poly(size))),
            );
            self.bound.push((var, name));
            opened = named;
        }
        let sum = |joint: &Joint| {
            let sum = joint
                .sum
                .of(|slot| Some((*names.get(slot)?).into()))
                .unwrap_or_default();
            format!("{}{at_most}{}", self.poly(&sum), self.poly(&joint.bound))
        };
        let bounds: Vec<String> = match joints
            .iter()
            .any(|joint| (0..names.len()).any(|slot| is_plain(joint, slot)))
        {
            // Of several plain bounds, the first is read back as the slot's own.
            true => singles.into_iter().chain(joints.iter().map(sum)).collect(),
            false => joints.iter().map(sum).chain(singles).collect(),
        };
        self.push(&format!(
            "{}{{{}}} ",
            self.notation.pick("exists", "∃"),
            bounds.join(", ")
        ));
        if !opened.is_same_node(ty) {
            self.bare(&opened);
        }
    }

    /// The one label of a spine, as the paper writes it; none if it is 1.
    fn spine_label(&mut self, ty: &Type) -> Option<String> {
        let (mut indices, mut rest) = (Vec::new(), ty);
        while let TypeKind::Arrow { count, result, .. } = rest.kind() {
            indices.extend(count.index);
            rest = result;
        }
        ty.paper_label()
            .filter(|label| !label.is_one() || !indices.is_empty())
            .map(|label| self.range(label, &indices))
    }

    fn paper(&mut self, ty: &Type) {
        let label = self.spine_label(ty);
        self.push(if label.is_some() { "[" } else { "" });
        self.paper_formula(ty, Place::Open);
        self.push(
            &label
                .map(|label| format!("]{{{label}}}"))
                .unwrap_or_default(),
        );
    }

    fn paper_formula(&mut self, ty: &Type, place: Place) {
        match ty.kind() {
            TypeKind::Arrow {
                argument, result, ..
            } if matches!(result.kind(), TypeKind::Bot(_)) => self.parenthesized(false, |this| {
                let label = this.spine_label(argument).unwrap_or_else(|| "1".to_owned());
                this.push(&format!("{}{{{label}}} ", this.notation.pick("~", "¬")));
                this.paper_formula(argument, Place::BeforeArrow);
            }),
            TypeKind::Arrow {
                argument, result, ..
            } => self.parenthesized(place > Place::Open, |this| {
                let outer = this.bound.len();
                let label = this
                    .spine_label(argument)
                    .map(|label| format!("{{{label}}}"))
                    .unwrap_or_default();
                this.paper_formula(argument, Place::BeforeArrow);
                this.bound.truncate(outer);
                this.push(&format!(" {}{label} ", this.notation.pick("-o", "⊸")));
                this.paper_formula(result, Place::Open);
            }),
            TypeKind::Atom { atom, .. } => self.push(&self.name(atom.var)),
            _ => self.bare(ty),
        }
    }
}

/// Whether a joint bound is on one slot alone.
fn is_plain(joint: &Joint, slot: usize) -> bool {
    joint.sum.offset == 0 && joint.sum.slots().eq([(slot, 1)])
}

/// The data type with another size in one slot. It loses its own joint bounds, and its arguments
/// keep theirs.
fn with_size(ty: &Type, slot: usize, size: Poly) -> Option<Type> {
    let mut kind = ty.kind().clone();
    let TypeKind::Data {
        sizes,
        arguments,
        joints,
        ..
    } = &mut kind
    else {
        return None;
    };
    joints.clear();
    match slot.checked_sub(sizes.len()) {
        None => sizes[slot] = size,
        Some(at) => {
            let mut inner = arguments.get(at)?.kind().clone();
            if let TypeKind::Data { sizes, .. } = &mut inner {
                *sizes.first_mut()? = size;
            }
            arguments[at] = Type::new(inner).ok()?;
        }
    }
    Type::new(kind).ok()
}

/// Adds the names of the data types and aliases in a type. It visits a shared part once.
fn declared_names(ty: &Type, names: &mut Vec<String>, seen: &mut FxHashSet<*const TypeKind>) {
    if !seen.insert(ty.kind()) {
        return;
    }
    let (name, parts) = match ty.kind() {
        TypeKind::Bot(_) | TypeKind::Int | TypeKind::Atom { .. } => return,
        TypeKind::Arrow {
            argument, result, ..
        } => (None, vec![argument, result]),
        TypeKind::Forall(_, body) => (None, vec![body]),
        TypeKind::Data {
            data, arguments, ..
        } => (Some(&data.decl().name), arguments.iter().collect()),
        TypeKind::Alias {
            alias, arguments, ..
        } => (Some(&alias.name), arguments.iter().collect()),
    };
    let new = name.filter(|name| names.iter().all(|own| **own != ***name));
    names.extend(new.map(ToString::to_string));
    parts
        .into_iter()
        .for_each(|part| declared_names(part, names, seen));
}
