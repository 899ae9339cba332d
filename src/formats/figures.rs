//! Numbers for people to read, in messages and summaries.

/// Three significant digits that are never below `value`, so that a bound stays a bound.
pub fn rounded_up(value: f64) -> String {
    rounded_toward(value, 1.0)
}

/// Three significant digits that are never above `value`, which is not negative.
pub fn rounded_down(value: f64) -> String {
    rounded_toward(value, -1.0)
}

fn rounded_toward(value: f64, direction: f64) -> String {
    let mut shown = significant(value, 3);
    // A unit conversion leaves 0.01 a rounding error away from itself.
    if (value - shown) * direction > 4.0 * f64::EPSILON * value {
        shown = significant(shown + direction * 10f64.powf(value.log10().floor() - 2.0), 3);
    }
    short(shown)
}

/// Up to seven significant digits.
pub fn short(value: f64) -> String {
    let shown = significant(value, 7) + 0.0;
    if shown == 0.0 || (1e-5..1e9).contains(&shown.abs()) {
        format!("{shown}")
    } else {
        format!("{shown:e}")
    }
}

fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// `1,234,567`
pub fn grouped(count: usize) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// `1 curve`, `2 curves`
pub fn counted(count: usize, what: &str) -> String {
    format!("{} {what}{}", grouped(count), if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_is_rounded_up_to_three_digits() {
        let cases = [(0.01, "0.01"), (0.009991, "0.01"), (0.12301, "0.124"), (1234.0, "1240")];
        for (value, text) in cases.into_iter().chain([(0.0, "0"), (1.001e-9, "1.01e-9")]) {
            assert_eq!(rounded_up(value), text);
        }
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..10_000 {
            let value = 10f64.powf(random.f64() * 40.0 - 20.0);
            let ratio = rounded_up(value).parse::<f64>().unwrap() / value;
            assert!((1.0..=1.0101).contains(&ratio), "{value}");
        }
    }

    #[test]
    fn thousands_are_grouped() {
        assert_eq!([0, 999, 1000, 12_003_040].map(grouped), ["0", "999", "1,000", "12,003,040"]);
    }
}
