//! Options that several commands take.

use bllp_kernel::Model;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};

#[derive(Args)]
pub(super) struct Cost {
    /// What a weight counts
    #[arg(long = "cost", value_name = "MODEL", default_value = "steps", value_parser = model())]
    pub(super) model: Model,
}

fn model() -> impl TypedValueParser<Value = Model> {
    let value = |model: Model| {
        PossibleValue::new(model.name()).help(match model {
            Model::Steps => "β-steps, jumps, matches, constructors and operators",
            Model::Machine => "every transition of the K machine",
            Model::Head => "steps of head reduction, for pure terms",
            Model::Ticks => "the `tick`s that you place",
        })
    };
    PossibleValuesParser::new(Model::ALL.map(value))
        .map(|name| Model::from_name(&name).unwrap_or_default())
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
}
