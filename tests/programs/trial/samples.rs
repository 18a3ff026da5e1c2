//! Writes random functions of a given type, to pass to higher-order definitions.

use super::claims::{Claim, Type};
use super::values::{field_type, recursive_fields};
use fastrand::Rng;

/// A first-order definition that calls `claim`'s with sample functions, and takes its data
/// arguments as parameters. Probe number 0 has the plainest samples.
pub(super) fn probe(
    name: &str,
    claim: &Claim,
    catalogue: &[Claim],
    number: usize,
    rng: &mut Rng,
) -> Option<String> {
    let (parameters, result) = claim.ty.spine();
    let mut writer = Writer {
        rng,
        catalogue,
        scope: Vec::new(),
        answer: if result.is_data() {
            result.clone()
        } else {
            Type::Int
        },
    };
    let data: Vec<Option<String>> = parameters
        .iter()
        .map(|ty| ty.is_data().then(|| writer.bind(ty)))
        .collect();
    let head: Vec<&str> = data.iter().flatten().map(String::as_str).collect();
    let mut call = claim.name.clone();
    for (ty, variable) in parameters.iter().zip(&data) {
        let argument = variable
            .clone()
            .or_else(|| writer.term(ty, number.min(3)))?;
        call += &format!(" {argument}");
    }
    let label = match result {
        Type::Bot => "mu top. ",
        _ if call.contains("[top]") => "mu top. [top] ",
        _ => "",
    };
    Some(format!("def {name} {} = {label}{call}", head.join(" ")))
}

struct Writer<'a> {
    rng: &'a mut Rng,
    catalogue: &'a [Claim],
    scope: Vec<(String, Type)>,
    /// What a jump to `top` carries.
    answer: Type,
}

impl Writer<'_> {
    fn bind(&mut self, ty: &Type) -> String {
        let name = format!("v{}", self.scope.len());
        self.scope.push((name.clone(), ty.clone()));
        name
    }

    /// A term that can stand as an argument.
    fn term(&mut self, goal: &Type, depth: usize) -> Option<String> {
        if let Type::Arrow(parameter, result) = goal {
            let fitting: Vec<&Claim> = self
                .catalogue
                .iter()
                .filter(|claim| claim.ty.has_shape_of(goal))
                .collect();
            if let Some(claim) = self.rng.choice(fitting).filter(|_| self.rng.bool()) {
                return Some(claim.name.clone());
            }
            let name = self.bind(parameter);
            let body = self.term(result, depth);
            self.scope.pop();
            return Some(format!("(\\{name}. {})", body?));
        }
        let Some(less) = depth.checked_sub(1) else {
            return self.call(goal, None).or_else(|| self.build(goal, 0));
        };
        let bool = Type::Data(bllp_kernel::Data::bool(), Vec::new(), Vec::new());
        let chosen = match self.rng.u8(..8) {
            0 => self.jump(less).map(|jump| format!("(mu _. {jump})")),
            1 => self.term(goal, less).map(|term| format!("(tick {term})")),
            2 => self
                .terms([&bool, goal, goal], less)
                .map(|[c, a, b]| format!("(if {c} then {a} else {b})")),
            3 | 4 => self.build(goal, depth),
            _ => self.call(goal, Some(less)),
        };
        chosen.or_else(|| self.term(goal, less))
    }

    fn terms<const N: usize>(&mut self, goals: [&Type; N], depth: usize) -> Option<[String; N]> {
        let terms: Option<Vec<String>> = goals.iter().map(|goal| self.term(goal, depth)).collect();
        terms?.try_into().ok()
    }

    fn jump(&mut self, depth: usize) -> Option<String> {
        Some(format!(
            "([top] {})",
            self.term(&self.answer.clone(), depth)?
        ))
    }

    /// A variable, with arguments if there is depth left for them. Inner ones are preferred.
    fn call(&mut self, goal: &Type, depth: Option<usize>) -> Option<String> {
        let fits = |ty: &Type| {
            ty.spine().1.has_shape_of(goal) && (depth.is_some() || ty.spine().0.is_empty())
        };
        let fitting: Vec<_> = self
            .scope
            .iter()
            .filter(|entry| fits(&entry.1))
            .cloned()
            .collect();
        let at = self
            .rng
            .choice(0..fitting.len())?
            .max(self.rng.usize(..fitting.len()));
        let (name, ty) = &fitting[at];
        self.apply(name, &ty.spine().0, depth.unwrap_or(0))
    }

    fn apply(&mut self, head: &str, parameters: &[&Type], depth: usize) -> Option<String> {
        parameters.iter().try_fold(head.to_owned(), |call, ty| {
            Some(format!("({call} {})", self.term(ty, depth)?))
        })
    }

    /// A literal, an operation or a constructor.
    fn build(&mut self, goal: &Type, depth: usize) -> Option<String> {
        let less = depth.saturating_sub(1);
        let mut operate = |operator| {
            self.terms([&Type::Int; 2], less)
                .map(|[a, b]| format!("({a} {operator} {b})"))
        };
        match goal {
            Type::Int if depth > 0 => operate("+"),
            Type::Data(data, ..) if *data == bllp_kernel::Data::bool() => operate("<="),
            Type::Int => Some(self.rng.u8(..3).to_string()),
            Type::Bot => self.jump(less),
            Type::Exists(_, body) => self.build(body, depth),
            Type::Data(data, _, arguments) => {
                let allowed: Vec<_> = data
                    .constructors()
                    .filter(|c| depth > 0 || recursive_fields(c) == 0)
                    .collect();
                let constructor = self.rng.choice(allowed)?;
                let fields = constructor.decl().fields.iter();
                let fields =
                    fields.map(|field| self.term(&field_type(field, data, arguments), less));
                let fields: Vec<String> = fields.collect::<Option<_>>()?;
                Some(format!(
                    "({} {})",
                    constructor.decl().name,
                    fields.join(" ")
                ))
            }
            Type::Rigid | Type::Arrow(..) => None,
        }
    }
}
