//! Codes, and the names of options in messages.

use curveport::{Input, LossKind, Spelling, Target, WarningKind, convert};

use crate::{input, options};

#[test]
fn the_json_report_gives_each_loss_and_warning_a_code() {
    let dxf = "0\nSECTION\n2\nENTITIES\n0\nLINE\n10\n0\n20\n0\n11\n5\n21\n5\n0\nPOINT\n0\nENDSEC\n0\nEOF\n";
    let report = convert(&input(dxf.as_bytes()), "svg", &options("{}")).unwrap().report;
    let json: serde_json::Value = serde_json::from_str(&report.to_json()).unwrap();
    assert_eq!(
        (&json["losses"][0]["code"], &json["losses"][0]["count"]),
        (&"point".into(), &1.into())
    );
    assert_eq!(json["left_out"]["POINT"], 1);
    let mut warnings = json["typed_warnings"].as_array().unwrap().iter();
    let assumed = warnings.find(|warning| warning["code"] == "unit-assumed").unwrap();
    assert_eq!(assumed["remedy"], "`input_units` sets another");
}

#[test]
fn the_manual_lists_every_code() {
    let manual = include_str!("../../docs/commands.md");
    let codes = LossKind::ALL.iter().map(|kind| kind.code());
    for code in codes.chain(WarningKind::ALL.iter().map(|kind| kind.code())) {
        assert!(manual.contains(&format!("`{code}`")), "{code}");
    }
}

#[test]
fn each_front_end_spells_a_remedy_its_own_way() {
    let broken = input(b"CURVES-1; #1 = BEZIER('', ((0,0))); END;");
    let error = convert(&broken, "curves", &options("{}")).unwrap_err();
    assert!(error.options().eq(["skip_invalid"]));
    for (spelling, name) in [
        (Spelling::Library, " `skip_invalid` "),
        (Spelling::Command, " --skip-invalid "),
        (Spelling::Python, " skip_invalid "),
        (Spelling::JavaScript, " skipInvalid "),
    ] {
        assert!(error.clone().spelled(spelling).remedy().unwrap().contains(name), "{name}");
    }
}

#[test]
fn text_from_a_file_is_never_taken_for_an_option() {
    let typo = Target::from_toml(b"version = 1\n[curves]\ndegre = 3").unwrap_err();
    assert!(typo.spelled(Spelling::Command).cause().contains("`degree`"));
    let named =
        Input::from_files("`box`", [("`box`", "CURVES-1; #1 = BEZIER('`box`', ((0,0))); END;")]);
    let error = convert(&named.unwrap(), "curves", &options("{}")).unwrap_err();
    assert!(!error.spelled(Spelling::Command).to_string().contains("--box"));
}
