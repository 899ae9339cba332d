//! Choosing layers by name.

/// The layers to take: those that match one of `only`, if it has any, and none of `except`.
#[derive(Clone, Debug, Default)]
pub struct LayerChoice {
    pub only: Vec<String>,
    pub except: Vec<String>,
}

impl LayerChoice {
    pub fn is_everything(&self) -> bool {
        self.only.is_empty() && self.except.is_empty()
    }

    /// `None` stands for no layer, which no pattern matches.
    pub fn takes(&self, layer: Option<&str>) -> bool {
        let any =
            |all: &[String]| layer.is_some_and(|name| all.iter().any(|own| matches(own, name)));
        (self.only.is_empty() || any(&self.only)) && !any(&self.except)
    }
}

/// Whether a name fits a pattern, in any letter case. `*` is any text and `?` any one character.
pub fn matches(pattern: &str, name: &str) -> bool {
    let folded = |text: &str| text.chars().flat_map(char::to_lowercase).collect::<Vec<_>>();
    let (pattern, name) = (folded(pattern), folded(name));
    // On a mismatch the last star takes one more character. Earlier stars need never move.
    let (mut p, mut n, mut star) = (0, 0, None);
    while n < name.len() {
        match (pattern.get(p), star) {
            (Some('*'), _) => (p, star) = (p + 1, Some((p + 1, n))),
            (Some(&own), _) if own == '?' || own == name[n] => (p, n) = (p + 1, n + 1),
            (_, Some((after, from))) => (p, n, star) = (after, from + 1, Some((after, from + 1))),
            (_, None) => return false,
        }
    }
    pattern[p..].iter().all(|&own| own == '*')
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn stars_and_marks_match_in_any_case() {
        for (pattern, name) in
            [("cut", "CUT"), ("no*", "Notes"), ("*a?c*", "xaabc"), ("*", ""), ("é?", "Éß")]
        {
            assert!(matches(pattern, name), "{pattern}");
        }
        for (pattern, name) in [("cut", "cuts"), ("?", ""), ("*ab", "aba"), ("", "a")] {
            assert!(!matches(pattern, name), "{pattern}");
        }
    }
}
