//! New path data, read back by svgtypes and kurbo.

use std::fmt::Write;

use curveport::{ArcRule, ConvertOptions, Effort};

use crate::{between, converted, lines, options, page};

fn rewritten(data: &str, options: &ConvertOptions) -> String {
    let (text, _) = converted(&page(&format!(r#"<path d="{data}"/>"#)), "svg", options);
    between(&text, " d=\"", "\"").to_owned()
}

/// Any commands in any order, with letters left out where they may be.
pub fn random_data(random: &mut fastrand::Rng) -> String {
    let (mut data, mut last) = ("M5 5".to_owned(), 'L');
    for _ in 0..random.usize(1..12) {
        let fresh = char::from(*random.choice(b"MmLlHhVvCcCcSsSsQqTtTtAaZz").unwrap());
        let letter = if random.u8(..4) == 0 { last } else { fresh };
        if letter != last || "MmZz".contains(letter) || random.bool() {
            data.push(letter);
        }
        let count = match letter.to_ascii_uppercase() {
            'Z' => 0,
            'H' | 'V' => 1,
            'S' | 'Q' => 4,
            'C' => 6,
            _ => 2,
        };
        if letter.eq_ignore_ascii_case(&'A') {
            let [rx, ry, turn] = [0..40, 1..40, 0..180].map(|range| random.u8(range));
            write!(data, " {rx} {ry} {turn} {} {}", random.u8(..2), random.u8(..2)).unwrap();
        }
        for index in 0..count {
            let separator = if index > 0 && random.bool() { ',' } else { ' ' };
            write!(data, "{separator}{}", f64::from(random.i16(-5000..5000)) / 100.0).unwrap();
        }
        last = letter;
    }
    data
}

#[test]
fn any_mix_of_commands_keeps_its_shape() {
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..300 {
        let data = random_data(&mut random) + "l1 1";
        let (degree, arcs, refused) = [
            (1, None, "CcSsQqTtAa"),
            (2, None, "CcSs"),
            (2, Some(ArcRule::None), "CcSsAa"),
            (3, Some(ArcRule::None), "Aa"),
        ][round % 4];
        let mut options = options(degree, 0.1);
        (options.arcs, options.effort) = (arcs, Effort::Fast);
        let new = rewritten(&data, &options);
        assert!(!new.contains(|letter| refused.contains(letter)), "{data}\n{new}");
        assert!(lines::data_distance(&data, &new, 0.102).is_finite(), "{data}\n{new}");
        let closes = |data: &str| data.matches(['Z', 'z']).count();
        assert_eq!(closes(&data), closes(&new));
    }
}

#[test]
fn a_smooth_command_after_a_replaced_one_keeps_its_meaning() {
    // After a cubic, `T` is straight. After the quadratic that replaces it, it would not be.
    let data = "M0 0C2 4 4 4 6 0T20 0";
    assert!(lines::data_distance(data, &rewritten(data, &options(2, 0.01)), 0.0101).is_finite());
    // The second pair was a lineto by its place after the moveto.
    assert_eq!(
        rewritten("m1 1 2 2C4 4 5 5 6 6l1 0 0 1", &options(1, 0.01)),
        "m1 1 2 2L6 6l1 0 0 1"
    );
}

#[test]
fn a_long_path_does_not_drift() {
    // One smooth subpath, long enough to be fitted in several pieces.
    const WAVES: u32 = 20_000;
    let data = format!("M.1 0{}", "c.1.2.2.2.3 0 .1-.2.2-.2.3 0".repeat(WAVES as usize));
    let mut options = options(2, 0.01);
    options.effort = Effort::Fast;
    let new = rewritten(&data, &options);
    let end = 0.1 + 0.6 * f64::from(WAVES);
    let double = lines::parse(&new, |value| value);
    let single = lines::parse(&new, |value| f64::from(value as f32));
    let last = double.elements().last().unwrap().end_point().unwrap();
    assert!(last.distance((end, 0.0).into()) <= 8.0 * f64::EPSILON * end, "{last}");
    for (a, b) in double.segments().zip(single.segments()) {
        let (a, b) = (a.to_cubic(), b.to_cubic());
        let gap = a.p1.distance(b.p1).max(a.p3.distance(b.p3));
        assert!(gap <= 12.0 * f64::from(f32::EPSILON) * end, "{gap}");
        assert!(a.p3.y.abs() <= 0.16);
    }
    let digits = new.split(|c: char| !c.is_ascii_digit()).map(str::len).max();
    assert!(digits <= Some(8) && new.matches('t').count() > 0, "{digits:?}");
}
