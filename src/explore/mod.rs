//! Exhaustive search of the model.
