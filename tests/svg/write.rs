//! Other formats to SVG.

use curveport::ConvertOptions;
use kurbo::{Affine, BezPath, Point, Shape, Vec2};

use crate::{between, converted, lines, options, page};

fn from_curves(unit: &str, entities: &str) -> String {
    let source = format!("CURVES-1;\nUNIT('{unit}');\n{entities}\nEND;\n");
    converted(&source, "svg", &ConvertOptions::default()).0
}

#[test]
fn the_page_is_true_to_size_and_shows_the_drawing() {
    for (unit, pixels) in [("mm", 96.0 / 25.4), ("in", 96.0), ("m", 96e3 / 25.4), ("ft", 1152.0)] {
        for [x, y] in [[0.0, 0.0], [-700.0, 90.0], [500_000.0, 5_000_000.0]] {
            let line = format!("#1 = BEZIER('', (({x},{y}), ({},{})));", x + 40.1, y + 30.1);
            let tree = lines::tree(from_curves(unit, &line).as_bytes()).unwrap();
            let bounds = lines::drawn(&tree).bounding_box();
            assert!((bounds.width() / pixels / 40.1 - 1.0).abs() < 1e-5, "{unit} {bounds}");
            assert!((bounds.height() / pixels / 30.1 - 1.0).abs() < 1e-5, "{unit} {bounds}");
            let (width, height) = (f64::from(tree.size().width()), f64::from(tree.size().height()));
            assert!(bounds.x0 > 0.0 && bounds.y0 > 0.0 && bounds.x1 < width && bounds.y1 < height);
            assert!(bounds.width() > 0.85 * width);
        }
    }
}

#[test]
fn data_is_short_and_reads_back_exactly() {
    let text = from_curves(
        "mm",
        "#1 = BSPLINE('a', 1, ((100,0), (100.5,0), (100.5,0.25), (100.25,0.5), (0,7)), (0,0,1,2,3,4,4), $);
         #2 = BSPLINE('b', 2, ((0,0), (1,2), (3,2), (4,0)), (0,0,0,1,2,2,2), $);
         #3 = BEZIER('c', ((0.1234567890123456,1e-30), (3.0000000000000004,2)));",
    );
    let data = |name: &str| between(between(&text, &format!("id=\"{name}\""), "/>"), "d=\"", "\"");
    assert_eq!(data("a"), "M100 0h.5V-.25l-.25-.25L0-7");
    assert_eq!(data("b"), "M0 0q1-2 2-2t2 2");
    assert_eq!(data("c"), "M0.1234567890123456-1e-30 3.0000000000000004-2");
}

#[test]
fn names_become_distinct_ids_and_come_back() {
    let names = ["a", "a", "1 <b> & \"c\""];
    let curve = |(i, name)| format!("#{} = BEZIER('{name}', ((0,0), (1,{i})));", i + 1);
    let text = from_curves("mm", &names.into_iter().enumerate().map(curve).collect::<String>());
    let tree = lines::tree(text.as_bytes()).unwrap();
    assert!(["a", "a-2", "_1__b_____c_"].iter().all(|id| tree.node_by_id(id).is_some()), "{text}");
    let (back, _) = converted(&text, "curves", &ConvertOptions::default());
    assert_eq!(back.split('\'').skip(3).step_by(2).collect::<Vec<_>>(), names);
}

#[test]
fn arcs_stay_arcs_under_any_map_that_leaves_them_some_width() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut options = ConvertOptions::default();
    options.units = Some(curveport::Unit::Point);
    for round in 0..60 {
        let map: [f64; 6] =
            [0.01, 0.02, 0.03, 0.04, 0.0, 0.0].map(|odd| odd + f64::from(random.i8(-20..20)) / 8.0);
        let radii = kurbo::Ellipse::from_affine(Affine::new(map)).radii();
        if radii.y < 0.01 * radii.x {
            continue;
        }
        let (x, y) = [(40, 0), (1, 1), (20, 20)][round % 3];
        let data = format!("M0 0A20 20 0 {} {} {x} {y}", random.u8(..2), random.u8(..2));
        let matrix = map.map(|value| value.to_string()).join(" ");
        let source = page(&format!(r#"<path transform="matrix({matrix})" d="{data}"/>"#));
        let (text, _) = converted(&source, "svg", &options);
        let new = between(&text, " d=\"", "\"");
        assert!(new.contains(['A', 'a']) && !new.contains(['C', 'c', 'Q', 'q']), "{new}");
        let to_points = Affine::scale(0.75) * Affine::translate((0.0, -200.0)) * Affine::new(map);
        let expected: BezPath = to_points * lines::parse(&data, |exact| exact);
        let [a, b] = [expected, lines::parse(new, |exact| exact)].map(|p| lines::flatten(&p, 1e-3));
        assert!(lines::distance(&a, &b, 3e-3).is_finite(), "{source}\n{new}");
    }
}

#[test]
fn a_drawing_too_small_for_a_page_of_its_own_reads_back() {
    let (text, _) =
        converted("CURVES-1; #1 = BEZIER('', ((0,0), (1e-33,0))); END;", "svg", &options(3, 0.1));
    assert_eq!(converted(&text, "curves", &options(3, 0.1)).1.after.segments, 1);
}

#[test]
fn a_thin_ellipse_is_within_the_reported_distance_as_written() {
    let mut options = options(3, 1e-4);
    options.units = Some(curveport::Unit::Point);
    for ratio in [2e-8, 1e-5, 2e-3] {
        let map = format!("matrix(.8 .6 {:e} {:e} 50000 50000)", -0.6 * ratio, 0.8 * ratio);
        let arc = format!(r#"<path transform="{map}" d="M60-80A100 100 0 0 1 28 96"/>"#);
        let (text, report) = converted(&page(&arc), "svg", &options);
        // The tip is at the end of the major axis, and the y of the file counts from the page's foot.
        let (tip, axis) = (Point::new(50080.0 * 0.75, 49860.0 * 0.75), Vec2::new(0.8, 0.6));
        let lines =
            lines::flatten(&lines::parse(between(&text, " d=\"", "\""), |exact| exact), 1e-7);
        let farthest = lines.iter().map(|line| (line.p0 - tip).dot(axis)).fold(f64::MIN, f64::max);
        assert!(farthest.abs() <= report.distance + 3e-7, "{farthest} at {ratio}: {report}");
    }
}

#[test]
fn dashes_keep_their_lengths_as_drawn() {
    let mut options = ConvertOptions::default();
    options.units = Some(curveport::Unit::Point);
    let line = r#"<g stroke-dasharray="1, 2% 3" stroke-dashoffset="-2"><path transform="scale(4)" stroke="red" d="M0 0H9"/></g>"#;
    let (text, report) = converted(&page(line), "svg", &options);
    assert_eq!(between(&text, "dasharray=\"", "\""), "3 12 9 3 12 9");
    assert_eq!((between(&text, "dashoffset=\"", "\""), report.left_out().count()), ("-6", 0));
}

#[test]
fn strokes_keep_their_caps_and_joins() {
    let mut options = ConvertOptions::default();
    options.units = Some(curveport::Unit::Point);
    let body = r#"<g stroke="red" style="stroke-linecap: square"><path d="M0 0H9V9" stroke-miterlimit="7"/></g>"#;
    let tree = lines::tree(converted(&page(body), "svg", &options).0.as_bytes()).unwrap();
    let group = tree.root().children().first();
    let Some(usvg::Node::Path(path)) = group.map(|node| match node {
        usvg::Node::Group(group) => &group.children()[0],
        path => path,
    }) else {
        panic!("{tree:?}")
    };
    let stroke = path.stroke().unwrap();
    assert_eq!(
        (stroke.linecap(), stroke.linejoin(), stroke.miterlimit().get()),
        (usvg::LineCap::Square, usvg::LineJoin::Miter, 7.0)
    );
}

#[test]
fn fills_keep_their_order_across_layers() {
    let mut options = ConvertOptions::default();
    options.units = Some(curveport::Unit::Point);
    let square = |id| format!(r#"<rect id="{id}" width="9" height="9"/>"#);
    let body =
        format!(r#"<g inkscape:groupmode="layer">{}</g>{}"#, square("under"), square("over"));
    let (text, _) = converted(&page(&body), "svg", &options);
    assert!(text.find("under").unwrap() < text.find("over").unwrap(), "{text}");
}
