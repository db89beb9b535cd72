//! The lognormal lattices. Their bonds come from the curve, and their tree has a sheet of its own.

use super::model_formulas::{Description, Formulas};

pub struct BlackKarasinski;
pub struct BlackDermanToy;

const LATTICE: (&str, &str) = (
    "Prices and paths",
    "These use the same model on a much finer lattice than the Tree sheet's, fitted to the same \
        curve, so an option's value differs a little from the tree's.",
);

impl Formulas for BlackKarasinski {
    fn description(&self) -> Description {
        &[
            (
                "Model",
                "Black and Karasinski (1991): d ln r = (θ(t) − α ln r)dt + σ dW, with θ(t) such \
                    that the model reprices today's curve.",
            ),
            (
                "Tree",
                "Hull and White's trinomial tree in ln r, with nodes σ√(3Δt) apart. Each step's \
                    central rate is solved so that the tree reprices the bond that matures at its \
                    end.",
            ),
            LATTICE,
        ]
    }
}

impl Formulas for BlackDermanToy {
    fn description(&self) -> Description {
        &[
            (
                "Model",
                "Black, Derman and Toy (1990): the annually compounded rate is u(t)·exp(σ(t)·W), \
                    with u(t) such that the model reprices today's curve. σ(t) is constant, or is \
                    solved from the volatilities of yields on the annual tree.",
            ),
            (
                "Tree",
                "Binomial, with even chances. Each step's central rate is solved so that the tree \
                    reprices the bond that matures at its end.",
            ),
            LATTICE,
        ]
    }
}
