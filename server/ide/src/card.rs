//! All that is known about a declared name, for hovers, tooltips and completions.

use crate::text::{code_span, cut, one_line};
use crate::wording::{SHOWN, entered, growth, legend_entry, problem, show, type_of};
use crate::{Markup, symbols};
use bllp_analysis::{Declaration, Item};
use bllp_explain::quantity;
use bllp_infer::Interface;
use bllp_kernel::Model;
use bllp_poly::{Poly, Var};
use bllp_syntax::ItemKind;
use bllp_syntax::surface::{self as ast, Parse};

/// The most characters of a declaration that are quoted.
const QUOTED: usize = 2000;

pub(crate) fn of_declaration(declaration: Declaration<'_>, model: Model) -> Markup {
    let Some(ty) = constructor_type(declaration) else {
        return of_item(declaration.item, model);
    };
    let mut card = Markup::default();
    card.code(format!("{} : {ty}", declaration.name.text));
    card.code(source(declaration.item));
    card.comment(declaration.item.documentation());
    card
}

pub(crate) fn of_item(item: Item<'_>, model: Model) -> Markup {
    let mut card = Markup::default();
    match (item.tree().kind(), item.name()) {
        (Some(ItemKind::Def), Some(name)) => definition(&mut card, item, &name.text, model),
        _ => {
            card.code(source(item));
            card.list(item.data().and_then(sizes).into_iter().collect());
        }
    }
    card.comment(item.documentation());
    card
}

/// For a place where the editor shows the definition's error already.
pub(crate) fn without_problem(item: Item<'_>) -> Option<Markup> {
    let mut card = Markup::default();
    card.code(heading(item, &item.name()?.text));
    card.sentence("No bound.");
    card.comment(item.documentation());
    Some(card)
}

fn heading(item: Item<'_>, name: &str) -> String {
    type_of(item).map_or(format!("def {name}"), |shape| format!("{name} : {shape}"))
}

fn definition(card: &mut Markup, item: Item<'_>, name: &str, model: Model) {
    let Some(interface) = item.interface() else {
        card.code(heading(item, name));
        return problem(item, model)
            .into_iter()
            .for_each(|why| card.sentence(why));
    };
    let (shape, full) = (interface.show_shape(SHOWN), interface.show_type(SHOWN));
    card.code(format!("{name} : {shape}"));
    if full != shape {
        card.code(format!("{name} : {full}"));
    }
    match interface.weight(model) {
        Some(weight) => {
            let (bound, growth) = (
                quantity(&show(interface, weight), model),
                growth(interface, weight),
            );
            let conditions = interface.show_conditions(SHOWN);
            let gap = if conditions.starts_with(' ') { "," } else { "" };
            card.sentence(format!(
                "Weight `≤ {bound}`, which is `{growth}`{gap}{conditions}."
            ));
        }
        None => problem(item, model)
            .into_iter()
            .for_each(|why| card.sentence(why)),
    }
    let meanings = variables(interface, model).into_iter();
    let meanings = meanings.filter_map(|(name, meaning)| legend_entry(&name, &meaning));
    card.list(meanings.chain(arguments(interface)).collect());
    let weight = interface
        .weight(model)
        .map(|weight| show(interface, weight));
    symbols::legend(&(full + &weight.unwrap_or_default())).for_each(|words| card.sentence(words));
}

/// The name and meaning of each size variable of the type and of the weight.
pub(crate) fn variables(interface: &Interface, model: Model) -> Vec<(String, String)> {
    let of_weight = interface.weight(model).map(Poly::vars).unwrap_or_default();
    let counts = interface.arguments().into_iter().flat_map(|it| it.1.vars());
    let of_counts: Vec<_> = counts.filter(|_| interface.checked().is_none()).collect();
    let all = interface
        .scheme()
        .sizes
        .iter()
        .chain(&of_weight)
        .chain(&of_counts);
    let describe = |&var: &Var| (show(interface, &var.into()), interface.meaning(var));
    let mut variables: Vec<_> = all.map(describe).collect();
    variables.sort();
    variables.dedup();
    variables
}

/// How often each argument is entered.
pub(crate) fn arguments(interface: &Interface) -> Vec<String> {
    (interface.arguments().into_iter().enumerate())
        .map(|(at, (name, count))| {
            let name = name.filter(|name| &**name != "_");
            let name = name.map_or((at + 1).to_string(), |name| format!("`{name}`"));
            format!("argument {name} is {}", entered(&show(interface, &count)))
        })
        .collect()
}

fn sizes(data: &bllp_kernel::Data) -> Option<String> {
    let decl = data.decl();
    let counted: Vec<_> = (decl.constructors.iter())
        .filter(|constructor| constructor.fields.iter().any(|field| field.is_recursive()))
        .map(|constructor| &*constructor.name)
        .collect();
    let counted = counted.join("` and `");
    Some(match (decl.is_recursive, decl.sizes) {
        (_, 0) => return None,
        (true, 1) => format!("its size counts the `{counted}` constructors"),
        (true, _) => format!(
            "its first size counts the `{counted}` constructors; the others bound the data in its fields"
        ),
        (false, _) => "its sizes bound the data in its fields, in order".to_owned(),
    })
}

/// The fields as they are declared, with arrows to the data type.
pub(crate) fn constructor_type(declaration: Declaration<'_>) -> Option<String> {
    let Parse::Item(ast::Item::Data(data)) = declaration.item.tree() else {
        return None;
    };
    let fields = &data.constructors.get(declaration.constructor?)?.fields;
    let field = |ty: &ast::Type| {
        let text = one_line(&declaration.item.text()[ty.span.range()]);
        let inner = text
            .strip_prefix('(')
            .and_then(|text| text.strip_suffix(')'));
        format!("{} → ", inner.unwrap_or(&text))
    };
    let result = std::iter::once(&data.name).chain(&data.parameters);
    let result: Vec<_> = result.map(|name| &*name.text).collect();
    Some(fields.iter().map(field).collect::<String>() + &result.join(" "))
}

pub(crate) fn source(item: Item<'_>) -> String {
    let span = code_span(item.text()).unwrap_or_default();
    cut(item.text()[span.range()].to_owned(), QUOTED)
}
