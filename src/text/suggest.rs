//! What a misspelt name was meant to be.

use crate::text::names::cited;

/// Comparing two names takes the product of their lengths.
const LONGEST: usize = 80;

/// `; did you mean "NAME"?` for the candidate nearest to `name`, or nothing if none is near.
pub(crate) fn did_you_mean<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> String {
    if name.len() > LONGEST {
        return String::new();
    }
    let (name, reach) = (name.to_lowercase(), name.chars().count().div_ceil(3));
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= reach)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= reach && distance < name.chars().count())
        .min_by_key(|&(distance, _)| distance)
        .map_or_else(String::new, |(_, nearest)| suggestion(nearest))
}

pub(crate) fn suggestion(name: &str) -> String {
    format!("; did you mean {}?", cited(name))
}
