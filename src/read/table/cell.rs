//! One cell of a table, and what its text means as a number or a mark.

use std::borrow::Cow;

#[derive(Debug, Clone)]
pub(super) struct Cell<'a> {
    /// Without its quotes and the white space around it.
    pub text: Cow<'a, str>,
    pub at: usize,
    pub quoted: bool,
}

/// What a cell of a matrix says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Value {
    Conflict,
    Free,
    /// A placeholder for a value that is not known.
    Missing,
}

const CONFLICT: [&str; 19] = [
    "x", "*", "+", "y", "yes", "t", "true", "c", "conflict", "wahr", "vrai", "×", "✓", "✔", "✗",
    "✘", "●", "•", "■",
];
const FREE: [&str; 15] =
    ["", "-", "--", ".", "_", "\\", "/", "n", "no", "f", "false", "falsch", "faux", "–", "—"];
const MISSING: [&str; 6] = ["na", "n/a", "#n/a", "nan", "null", "none"];

impl Cell<'_> {
    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn is_number(&self) -> bool {
        is_number(&self.text)
    }

    /// Whether this is a whole number from 0 up, even one written as 2.000e+00.
    pub fn is_whole(&self) -> bool {
        self.is_number() && self.text.parse().is_ok_and(|x: f64| x >= 0.0 && x.fract() == 0.0)
    }

    /// Whether this is a mark, 0 or 1.
    pub fn is_bit(&self) -> bool {
        match self.value() {
            Some(Value::Conflict) => !self.is_number() || self.text.parse() == Ok(1.0),
            value => value.is_some(),
        }
    }

    /// Whether this is a value that is unlikely to be a name, as a letter such as c or n could be.
    pub fn looks_like_value(&self) -> bool {
        let is_letter = self.text.len() == 1 && "cfntyCFNTY".contains(&*self.text);
        !is_letter && self.value().is_some()
    }

    pub fn value(&self) -> Option<Value> {
        let text = self.text.trim_ascii();
        let among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
        match text {
            "0" | "" => Some(Value::Free),
            "1" => Some(Value::Conflict),
            text if is_number(text) => {
                let mut mantissa = text.bytes().take_while(|byte| !b"eE".contains(byte));
                let is_zero = mantissa.all(|byte| !(b'1'..=b'9').contains(&byte));
                Some(if is_zero { Value::Free } else { Value::Conflict })
            }
            _ if among(&FREE) => Some(Value::Free),
            _ if among(&CONFLICT) => Some(Value::Conflict),
            _ => among(&MISSING).then_some(Value::Missing),
        }
    }
}

/// Whether `text` is a number in any country's notation.
pub(super) fn is_number(text: &str) -> bool {
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return !text.is_empty();
    }
    let text = text.strip_prefix(['-', '+', '−']).unwrap_or(text).trim_end_matches(['%', ' ']);
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.strip_prefix(['-', '+']).unwrap_or(exponent);
    let digits = |part: &str, others: &str| {
        part.bytes().any(|byte| byte.is_ascii_digit())
            && part.chars().all(|c| c.is_ascii_digit() || others.contains(c))
    };
    digits(mantissa, ".,'’ \u{a0}\u{202f}") && digits(exponent, "")
}
