//! A checked file, and what is claimed of its definitions, read back from the printed text.

use bllp_analysis::{Analysis, File, FileId, Item, Namespace, NoFiles, Origin, Report};
use bllp_explain::Subject;
use bllp_infer::Interface;
use bllp_kernel::{Data, Model};
use bllp_poly::Notation;
use bllp_syntax::surface::{self as ast, Parse};
use std::sync::Arc;

/// A type without its counts and labels. A type variable that the caller chooses is `Int`.
#[derive(Clone)]
pub(crate) enum Type {
    Int,
    Bot,
    /// A type variable that the callee chooses.
    Rigid,
    Data(Data, Vec<ast::Poly>, Vec<Type>),
    Exists(Vec<(ast::Poly, ast::Poly)>, Box<Type>),
    Arrow(Box<Type>, Box<Type>),
}

impl Type {
    /// The parameters and the final result.
    pub(crate) fn spine(&self) -> (Vec<&Self>, &Self) {
        let (mut parameters, mut result) = (Vec::new(), self);
        while let Self::Arrow(parameter, rest) = result {
            parameters.push(&**parameter);
            result = rest;
        }
        (parameters, result)
    }

    fn has_all_sizes(&self) -> bool {
        match self {
            Self::Int | Self::Bot | Self::Rigid => true,
            Self::Data(data, sizes, parts) => {
                sizes.len() == data.decl().sizes && parts.iter().all(Self::has_all_sizes)
            }
            Self::Exists(_, body) => body.has_all_sizes(),
            Self::Arrow(a, b) => a.has_all_sizes() && b.has_all_sizes(),
        }
    }

    pub(crate) fn is_data(&self) -> bool {
        matches!(self, Self::Int | Self::Data(..) | Self::Exists(..))
    }

    pub(crate) fn has_shape_of(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Exists(_, a), b) | (b, Self::Exists(_, a)) => a.has_shape_of(b),
            (Self::Data(a, _, xs), Self::Data(b, _, ys)) => {
                a == b && xs.iter().zip(ys).all(|(x, y)| x.has_shape_of(y))
            }
            (Self::Arrow(a, x), Self::Arrow(b, y)) => a.has_shape_of(b) && x.has_shape_of(y),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

/// The type and weights of a definition.
pub(crate) struct Claim {
    pub(crate) name: String,
    /// The type as printed.
    pub(crate) text: String,
    pub(crate) ty: Type,
    weights: [Option<String>; 4],
    /// For a bound in measures, whose variables are not all in the type.
    pub(super) measured: Option<Arc<Interface>>,
}

impl Claim {
    pub(crate) fn weight(&self, model: Model) -> &str {
        self.weights[model as usize].as_ref().unwrap()
    }

    pub(crate) fn is_first_order(&self) -> bool {
        let (parameters, result) = self.ty.spine();
        result.is_data() && parameters.iter().all(|ty| ty.is_data())
    }
}

fn parse_def(text: &str) -> ast::Def {
    match ast::parse(text) {
        Parse::Item(ast::Item::Def(def)) => def,
        _ => panic!("this does not parse: {text}"),
    }
}

fn parse_type(text: &str) -> ast::Type {
    *parse_def(&format!("def f : {text} = 0")).signature.unwrap()
}

pub(crate) fn parse_poly(text: &str) -> ast::Poly {
    parse_def(&format!("def f costs {{{text}}} = 0"))
        .costs
        .remove(0)
        .bound
}

/// Reads a type that the test supplies a term of, if `is_supplied`, or else one that it uses.
fn resolve(ty: &ast::Type, file: File<'_>, is_supplied: bool, rigid: &[&str]) -> Type {
    let part = |ty| resolve(ty, file, is_supplied, rigid);
    let arrow = |argument, result| {
        Type::Arrow(
            Box::new(resolve(argument, file, !is_supplied, rigid)),
            Box::new(result),
        )
    };
    match &ty.kind {
        ast::TypeKind::Bot => Type::Bot,
        ast::TypeKind::Arrow(parts) => arrow(&parts.argument, part(&parts.result)),
        ast::TypeKind::Not(_, argument) => arrow(argument, Type::Bot),
        ast::TypeKind::Labelled(body, _) => part(body),
        ast::TypeKind::Exists(bounds, body) => Type::Exists(bounds.clone(), Box::new(part(body))),
        ast::TypeKind::Forall(names, body) => {
            let bound = names.iter().filter(|_| is_supplied).map(|name| &*name.text);
            resolve(
                body,
                file,
                is_supplied,
                &bound.chain(rigid.iter().copied()).collect::<Vec<_>>(),
            )
        }
        ast::TypeKind::Named {
            name,
            sizes,
            arguments,
        } => {
            let Some(declared) = file.lookup(Namespace::Type, &name.text) else {
                return match &*name.text {
                    "Bool" => Type::Data(Data::bool(), Vec::new(), Vec::new()),
                    name if rigid.contains(&name) => Type::Rigid,
                    _ => Type::Int,
                };
            };
            if let Parse::Item(ast::Item::Alias(alias)) = declared.item.tree() {
                let body = part(&alias.body);
                assert!(
                    arguments.is_empty() && !body.is_data(),
                    "an alias is expanded for its shape only"
                );
                return body;
            }
            let (data, sizes) = (
                declared.item.data().unwrap(),
                sizes.clone().unwrap_or_default(),
            );
            Type::Data(data.clone(), sizes, arguments.iter().map(part).collect())
        }
    }
}

fn claim_of(item: Item<'_>, is_supplied: bool) -> Option<Claim> {
    let interface = item.interface()?;
    let text = interface.show_type(Notation::Ascii);
    let show = |weight: &bllp_poly::Poly| weight.show(Notation::Ascii, &|var| interface.name(var));
    let ty = resolve(&parse_type(&text), item.file(), is_supplied, &[]);
    assert!(
        ty.has_all_sizes() || interface.checked().is_none(),
        "a size of {text} is not printed"
    );
    Some(Claim {
        name: item.name()?.text.to_string(),
        ty,
        measured: interface.measured().map(|_| interface.clone()),
        weights: Model::ALL.map(|model| interface.weight(model).map(show)),
        text,
    })
}

/// A file to which definitions can be added.
pub(crate) struct Source {
    analysis: Analysis,
    file: FileId,
    text: String,
    /// The definitions that it had at first.
    pub(crate) names: Vec<String>,
}

impl Source {
    pub(crate) fn new(text: &str) -> Self {
        let analysis = Analysis::new(NoFiles);
        analysis.turn_off_advice();
        let file = analysis.open(Origin::Untitled("test".into()), text);
        analysis.wait();
        let mut source = Self {
            analysis,
            file,
            text: text.into(),
            names: Vec::new(),
        };
        source.names = source.with_file(|file| {
            let definitions = file
                .items()
                .filter(|item| matches!(item.tree(), Parse::Item(ast::Item::Def(_))));
            definitions
                .map(|item| item.name().unwrap().text.to_string())
                .collect()
        });
        source
    }

    /// The definition has a result only after [`check`](Self::check).
    pub(crate) fn add(&mut self, definition: &str) {
        self.text += &format!("\n{definition}\n");
    }

    pub(crate) fn check(&self) {
        self.analysis.set_text(self.file, &self.text);
        // Advice on each refused program takes many more checks, and changes no result.
        while !self.analysis.read().is_checked() {
            self.analysis.wait_for(std::time::Duration::from_millis(5));
        }
    }

    fn with_file<T>(&self, read: impl FnOnce(File<'_>) -> T) -> T {
        read(self.analysis.read().file(self.file).unwrap())
    }

    fn with_item<T>(&self, name: &str, read: impl FnOnce(Item<'_>) -> T) -> T {
        self.with_file(|file| read(file.lookup(Namespace::Term, name).expect(name).item))
    }

    pub(crate) fn errors(&self) -> Vec<Report> {
        self.with_file(|file| file.errors())
    }

    pub(crate) fn errors_of(&self, name: &str) -> Vec<Report> {
        self.with_item(name, |item| item.errors())
    }

    pub(crate) fn text_of(&self, name: &str) -> String {
        self.with_item(name, |item| item.text().trim().to_owned())
    }

    /// A definition's text, and its tree with spans in that text.
    pub(crate) fn syntax_of(&self, name: &str) -> (String, ast::Def) {
        let text = self.text_of(name);
        let def = parse_def(&text);
        (text, def)
    }

    /// None if the definition has no bound.
    pub(crate) fn claim(&self, name: &str) -> Option<Claim> {
        self.with_item(name, |item| claim_of(item, false))
    }

    /// A claim that the test makes up, with one weight for every model.
    pub(super) fn invent(&self, name: &str, ty: &str, weight: &str) -> Claim {
        Claim {
            name: name.into(),
            text: ty.into(),
            ty: self.with_file(|file| resolve(&parse_type(ty), file, false, &[])),
            weights: Model::ALL.map(|_| Some(weight.into())),
            measured: None,
        }
    }

    /// The first definitions, with their types as arguments to others.
    pub(crate) fn catalogue(&self) -> Vec<Claim> {
        let names = self.names.iter();
        names
            .filter_map(|name| self.with_item(name, |item| claim_of(item, true)))
            .collect()
    }

    pub(crate) fn link(&self, name: &str) -> Subject {
        self.with_item(name, |item| Subject::of(item).unwrap())
    }
}
