//! From a request and its inputs to results: the engine's steps, in order.

pub mod compare;
pub mod history;
pub mod market;
pub mod model;
pub mod pack;
pub mod plan;
pub mod price;
pub mod rules;
pub mod simulate;
