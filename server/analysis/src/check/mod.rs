//! The check of one group. It sees nothing but its [`Job`], so equal jobs have equal results.

pub(crate) mod advice;
mod built_in;
mod declarations;
mod definitions;
mod functions;
mod holes;
mod letters;
mod lower;
pub(crate) mod second;
pub(crate) mod sketch;

pub use definitions::Explainer;
pub(crate) use letters::{LetterSet, Letters};
pub(crate) use lower::Callee;
pub use lower::Lowered;

use crate::Namespace;
use crate::source::Source;
use bllp_infer::{Alias, EnteredParameter, Interface, TypeName, TypeScope};
use bllp_kernel::{Calculus, Constructor, Data};
use bllp_syntax::Diagnostic;
use std::any::Any;
use std::sync::Arc;

pub(crate) struct Job {
    pub(crate) calculus: Calculus,
    pub(crate) is_library: bool,
    pub(crate) is_list_library: bool,
    pub(crate) members: Vec<Member>,
}

pub(crate) struct Member {
    pub(crate) source: Arc<Source>,
    pub(crate) is_duplicate: bool,
    /// One for each mention of the source.
    pub(crate) meanings: Vec<Meaning>,
    pub(crate) letters: Letters,
}

/// What a mentioned name stands for.
#[derive(Clone, PartialEq)]
pub(crate) enum Meaning {
    /// A position in the job.
    Member(usize),
    Item(Export),
    Constructor(Constructor),
    /// A constructor of a broken type, or a name that a failed import may declare.
    Unknowable,
    Unbound,
    /// The names of two files that declare it.
    Ambiguous(Box<[String; 2]>),
}

/// What the users of an item see.
#[derive(Clone, Default)]
pub(crate) enum Export {
    #[default]
    Broken,
    Interface(Arc<Interface>),
    /// The shape of a definition whose only fault is that it has no bound. A call of it may have one.
    Unbounded(Arc<Interface>),
    /// With its constructors, to be found by position.
    Data(Arc<(Data, Box<[Constructor]>)>),
    Alias(Arc<Alias>),
}

/// A job with its results, one for each member.
pub(crate) struct Run {
    pub(crate) job: Arc<Job>,
    pub(crate) results: Vec<Checked>,
}

#[derive(Clone, Default)]
pub(crate) struct Checked {
    pub(crate) export: Export,
    pub(crate) lowered: Option<Arc<Lowered>>,
    pub(crate) shape: Option<String>,
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) warnings: Vec<Diagnostic>,
    /// With the lifted function that its error is in, if any.
    pub(crate) entered: Option<(Option<usize>, EnteredParameter)>,
    /// One for each of the lowered definition's lifted functions. It may hold only a shape.
    pub(crate) lifted: Box<[Option<Arc<Interface>>]>,
    /// After the first stage, what is left for a second.
    pub(crate) task: Option<second::Task>,
    /// After a second stage, what its search needed.
    pub(crate) hints: bllp_measure::Hints,
}

impl Export {
    pub(crate) fn is_broken(&self) -> bool {
        matches!(self, Self::Broken | Self::Unbounded(_))
    }
}

impl Checked {
    /// Its own body, or that of a function that was lifted out of it.
    pub(crate) fn body(&self, lifted: Option<usize>) -> Option<&Arc<Lowered>> {
        let own = self.lowered.as_ref()?;
        lifted.map_or(Some(own), |at| Some(&own.lifted.get(at)?.lowered))
    }
}

/// None if it was cancelled.
pub(crate) fn check(job: &Arc<Job>, is_cancelled: &dyn Fn() -> bool) -> Option<Run> {
    let mut results: Vec<_> = job.members.iter().map(Member::ambiguities).collect();
    // Types never mention terms, so a group holds definitions only, or none.
    if job
        .members
        .iter()
        .any(|member| member.source.def().is_some())
    {
        definitions::check(job, &mut results, is_cancelled).ok()?;
    } else {
        declarations::check(job, &mut results);
    }
    let job = job.clone();
    Some(Run { job, results })
}

impl Run {
    /// Whether these are also the results of `job`.
    pub(crate) fn answers(&self, job: &Job) -> bool {
        let is_same = |((old, result), new): ((&Member, &Checked), &Member)| {
            // A declaration with no error has no spans in its result, so its layout may change.
            let has_no_spans = result.lowered.is_none() && result.export != Export::Broken;
            (old.is_duplicate, &old.meanings) == (new.is_duplicate, &new.meanings)
                && old.letters.agrees_with(&new.letters.taken())
                && (Arc::ptr_eq(&old.source, &new.source)
                    || old.source.is_same_definition(&new.source)
                    || has_no_spans && old.source.has_same_tokens(&new.source))
        };
        let old = &self.job;
        (old.calculus, old.members.len()) == (job.calculus, job.members.len())
            && old
                .members
                .iter()
                .zip(&self.results)
                .zip(&job.members)
                .all(is_same)
    }

    /// The results of a job whose check panicked: one error, on its first member.
    pub(crate) fn panicked(job: &Arc<Job>, panic: &(dyn Any + Send)) -> Self {
        let cause = (panic.downcast_ref::<String>().map(String::as_str))
            .or(panic.downcast_ref::<&str>().copied())
            .unwrap_or("unknown cause");
        let mut results: Vec<_> = job.members.iter().map(|_| Checked::default()).collect();
        if let Some(name) = job.members[0].source.parse.name() {
            let message = format!("bllp failed while checking `{}`: {cause}", name.text);
            let error = Diagnostic::error("internal-error", name.span, message);
            let note = "this is a fault in bllp, not in the program; please report it";
            results[0].errors.push(error.note(note));
        }
        let job = job.clone();
        Self { job, results }
    }

    /// The names that a member mentions and that have no result.
    pub(crate) fn awaited(&self, member: usize) -> Vec<Arc<str>> {
        let own = &self.job.members[member];
        let is_awaited = |meaning: &Meaning| match *meaning {
            Meaning::Member(other) => other != member && self.results[other].export.is_broken(),
            Meaning::Item(Export::Broken | Export::Unbounded(_)) | Meaning::Unknowable => true,
            _ => false,
        };
        let mentions = own.source.mentions.iter().zip(&own.meanings);
        let awaited = mentions.filter(|(_, meaning)| is_awaited(meaning));
        awaited
            .map(|(mention, _)| mention.name.text.clone())
            .collect()
    }
}

impl Member {
    fn meaning(&self, namespace: Namespace, name: &str) -> &Meaning {
        let mention = self.source.mention(namespace, name);
        mention.map_or(&Meaning::Unbound, |at| &self.meanings[at])
    }

    fn ambiguities(&self) -> Checked {
        let mentions = self.source.mentions.iter().zip(&self.meanings);
        let errors = mentions.filter_map(|(mention, meaning)| {
            let Meaning::Ambiguous(files) = meaning else {
                return None;
            };
            let (name, [a, b]) = (&mention.name, &**files);
            let message = format!("`{}` is declared in both `{a}` and `{b}`", name.text);
            let error = Diagnostic::error("ambiguous-name", name.span, message);
            Some(error.note("rename one of them, or declare your own, which shadows both"))
        });
        Checked {
            errors: errors.collect(),
            ..Checked::default()
        }
    }
}

impl TypeScope for Member {
    fn lookup(&self, name: &str) -> Option<TypeName> {
        if let Some(parts) = bllp_syntax::surface::tuple_parts(name) {
            let tuple = self
                .tuple(parts)
                .map(|it| TypeName::Data(it.data().clone()));
            return Some(tuple.unwrap_or(TypeName::Broken));
        }
        if self.source.mention(Namespace::Type, name).is_none() {
            return self.letters.is_taken(name).then_some(TypeName::Broken);
        }
        match self.meaning(Namespace::Type, name) {
            Meaning::Item(Export::Data(data)) => Some(TypeName::Data(data.0.clone())),
            Meaning::Item(Export::Alias(alias)) => Some(TypeName::Alias(alias.clone())),
            Meaning::Member(_) => None,
            Meaning::Unbound => built_in::library_type(name).map(TypeName::Data),
            _ => Some(TypeName::Broken),
        }
    }
}

impl PartialEq for Export {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Broken, Self::Broken) => true,
            (Self::Interface(a), Self::Interface(b)) | (Self::Unbounded(a), Self::Unbounded(b)) => {
                Arc::ptr_eq(a, b) || a == b
            }
            (Self::Data(a), Self::Data(b)) => a.0 == b.0,
            (Self::Alias(a), Self::Alias(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}
