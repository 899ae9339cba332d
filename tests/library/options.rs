//! Options by name.

use curveport::{
    Bounds, BoxRule, CompareOptions, ConvertOptions, ErrorKind, Length, LossKind, OptionKind,
    Options, ReduceOptions, Unit, convert,
};

use crate::{input, options};

#[test]
fn json_gives_what_the_flags_give_in_any_spelling() {
    let read = options(
        r#"{"degree": 3, "tolerance": 0.5, "inputUnits": "in", "skip_invalid": true, "font-index": 2,
            "box": [0, -1, 4, 5], "select": ["a", "b,c"], "target": "laser", "join": null}"#,
    );
    assert_eq!((read.degree, read.tolerance), (Some(3), Some(Length::Plain(0.5))));
    assert_eq!((read.input.units, read.input.font_index), (Some(Unit::Inch), Some(2)));
    assert_eq!(read.box_rule, Some(BoxRule::Given(Bounds::xy(0., -1., 4., 5.))));
    assert!(read.input.skip_invalid && read.input.select == ["a", "b,c"]);
    assert_eq!(read.target.unwrap().name(), "laser");

    let reduce: ReduceOptions =
        serde_json::from_str(r#"{"degree": [6, 7], "joins": "c1,c2"}"#).unwrap();
    assert_eq!((reduce.method.degrees, reduce.method.joins), (vec![6, 7], vec![1, 2]));
    let compare: CompareOptions =
        serde_json::from_str(r#"{"input_units": "in", "text": "outline"}"#).unwrap();
    assert!(compare.first.outline_text && compare.second.outline_text);
    assert_eq!((compare.first.units, compare.second.units), (Some(Unit::Inch), None));
}

#[test]
fn a_mistake_is_named() {
    for (json, named) in [
        (r#"{"degre": 3}"#, "no option 'degre'"),
        (r#"{"degre": null}"#, "no option 'degre'"),
        (r#"{"degree": 2.5}"#, "degree: '2.5' is not a whole number"),
        (r#"{"effort": "slow"}"#, "one of compact, fast"),
        (r#"{"box": {}}"#, "box: the value must be"),
        ("[]", "no JSON object"),
    ] {
        let error = ConvertOptions::from_json(json, &curveport::io::read).unwrap_err();
        assert!(error.kind() == ErrorKind::Usage && error.to_string().contains(named), "{error}");
    }
}

#[test]
fn deserialising_reads_no_file() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/targets/version-1.toml");
    let json = serde_json::json!({ "target": path }).to_string();
    assert!(serde_json::from_str::<ConvertOptions>(&json).is_err());
    assert!(ConvertOptions::from_json(&json, &curveport::io::read).is_ok());
}

#[test]
fn every_option_has_help_and_takes_its_own_words() {
    for option in ConvertOptions::declared() {
        assert!(option.help.ends_with('.') && !option.heading.is_empty(), "{option:?}");
        assert!(option.kind != OptionKind::Word || option.words.len() > 1, "{option:?}");
        for word in &option.words {
            ConvertOptions::default().set(option.name, &word.to_uppercase()).unwrap();
        }
    }
}

#[test]
fn lengths_are_read_as_people_type_them() {
    let micrometres = ["10um", "10µm", "10 μm", "0,01mm", "0.01 MM", "0,010 millimeters", "1e-2mm"];
    let thou = ["1thou", "1mil", "0.001inch", "0.001 inches", "0.001\"", ",001in"];
    for (texts, expected) in [(&micrometres[..], 0.01), (&thou[..], 0.0254)] {
        for text in texts {
            let Length::Physical(amount, unit) = text.parse().unwrap() else { panic!("{text}") };
            assert!((amount * unit.millimetres() - expected).abs() < 1e-15, "{text}");
        }
    }
    for text in ["1,000mm", "1,2,3", "1 2", "mm", "1yd", "-1mm", "1ms"] {
        assert!(text.parse::<Length>().is_err(), "{text}");
    }
}

#[test]
fn allowed_styling_does_not_excuse_lost_geometry() {
    let svg = |rest: &str| {
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg'><path d='M0 0H9V9Z' fill='red'/>{rest}</svg>"
        )
    };
    let passes = |rest: &str, allow: &str| {
        let options = options(&format!(r#"{{"strict": true, "allow": "{allow}"}}"#));
        convert(&input(svg(rest).as_bytes()), "curves", &options).is_ok()
    };
    assert!(passes("", "style") && passes("", "color,fill") && !passes("", "colour"));
    assert!(!passes("<text>a</text>", "style") && passes("<text>a</text>", "style,text"));
    assert!(!options(r#"{"allow": "style"}"#).allow.contains(&LossKind::Curve));
}
