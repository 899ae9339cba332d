//! Surfaces into STEP and IGES text and back, with none of the library's code.

use std::collections::HashMap;

use curveport::Point;

use crate::oracle::{Net, table};

fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(",")
}

fn reals<'a>(values: impl IntoIterator<Item = &'a f64>) -> String {
    list(values.into_iter().map(|value| format!("{value:.17}")))
}

/// A STEP file in millimetres whose one face lies on #100. The net is #101, its points #1000 up.
pub fn step(net: &Net, carrier: &str) -> String {
    let width = net.rows[0].len();
    let points = net.rows.iter().flatten().zip(1000..);
    let points =
        points.map(|(p, id)| format!("#{id}=CARTESIAN_POINT('',({}));\n", reals(&[p.x, p.y, p.z])));
    let row =
        |i: usize| format!("({})", list((0..width).map(|j| format!("#{}", 1000 + i * width + j))));
    let [u, v] =
        net.knots.each_ref().map(|knots| knots.chunk_by(|a, b| a == b).collect::<Vec<_>>());
    let counts = [&u, &v].map(|runs| format!("({})", list(runs.iter().map(|run| run.len()))));
    let values = [&u, &v].map(|runs| format!("({})", reals(runs.iter().map(|run| &run[0]))));
    let weights = net.weights.clone().unwrap_or(table([net.rows.len(), width], |_, _| 1.0));
    format!(
        "ISO-10303-21;\nHEADER;ENDSEC;\nDATA;\n\
         #1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));\n\
         #2=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-07),#1,'','');\n\
         #3=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#2))\
         GLOBAL_UNIT_ASSIGNED_CONTEXT((#1))REPRESENTATION_CONTEXT('',''));\n\
         #4=SHAPE_REPRESENTATION('',(#5),#3);\n#5=GEOMETRIC_SET('',(#6,#7));\n\
         #6=ADVANCED_FACE('lid',(),#100,.T.);\n#7=POLYLINE('',(#1000,#{}));\n#100={carrier};\n\
         #101=(BOUNDED_SURFACE()B_SPLINE_SURFACE({},({}),.UNSPECIFIED.,.F.,.F.,.F.)\
         B_SPLINE_SURFACE_WITH_KNOTS({},{},.UNSPECIFIED.)GEOMETRIC_REPRESENTATION_ITEM()\
         RATIONAL_B_SPLINE_SURFACE(({}))REPRESENTATION_ITEM('skin')SURFACE());\n\
         {}ENDSEC;\nEND-ISO-10303-21;\n",
        999 + width,
        list(net.degrees),
        list((0..net.rows.len()).map(row)),
        list(counts),
        list(values),
        list(weights.iter().map(|row| format!("({})", reals(row)))),
        points.collect::<String>(),
    )
}

/// The carrier that is the net itself.
pub const WHOLE: &str = "RECTANGULAR_TRIMMED_SURFACE('',#101,0.,1.,0.,1.,.T.,.T.)";

/// The innermost bracketed lists of some text that hold only numbers or references.
fn lists(text: &str) -> Vec<Vec<f64>> {
    let inner = text.split('(').filter_map(|part| Some(part.split_once(')')?.0));
    let number = |item: &str| item.trim().trim_start_matches('#').parse().ok();
    inner.filter_map(|list| list.split(',').map(number).collect()).collect()
}

/// The B-spline surface `id`, or the curve `id` as a net of one column.
pub fn from_step(text: &str, id: u32) -> Net {
    let statements =
        text.split(';').filter_map(|own| own.trim().strip_prefix('#')?.split_once('='));
    let bodies: HashMap<u32, &str> =
        statements.map(|(id, body)| (id.parse().unwrap(), body)).collect();
    let point = |&id: &f64| {
        let numbers = lists(bodies[&(id as u32)]).remove(0);
        Point::new(numbers[0], numbers[1], numbers[2])
    };
    let knots = |counts: &[f64], values: &[f64]| -> Vec<f64> {
        values.iter().zip(counts).flat_map(|(&knot, &count)| vec![knot; count as usize]).collect()
    };
    let mut all = lists(bodies[&id]);
    if let [points, counts, values] = all.as_slice() {
        let rows = points.iter().map(|id| vec![point(id)]).collect();
        let knots = [knots(counts, values), vec![0.0, 1.0]];
        return Net { degrees: [counts[0] as usize - 1, 0], knots, rows, weights: None };
    }
    let weights = bodies[&id].contains("RATIONAL").then(|| all.split_off(all.len() / 2 + 2));
    let [u_counts, v_counts, u, v] = all.split_off(all.len() - 4).try_into().unwrap();
    Net {
        degrees: [u_counts[0] as usize - 1, v_counts[0] as usize - 1],
        knots: [knots(&u_counts, &u), knots(&v_counts, &v)],
        rows: all.iter().map(|row| row.iter().map(point).collect()).collect(),
        weights,
    }
}

/// The parameters of type 128 over 0..1, without the closing delimiter.
pub fn type_128(net: &Net) -> String {
    let shape = [net.rows[0].len(), net.rows.len()];
    let weights = table(shape, |j, i| net.weights.as_ref().map_or(1.0, |all| all[i][j])).concat();
    let points = table(shape, |j, i| [0, 1, 2].map(|axis| net.rows[i][j][axis])).concat().concat();
    let numbers = reals(&[net.knots.concat(), weights, points].concat());
    format!(
        "128,{},{},{},0,0,0,0,0,{numbers},0.,1.,0.,1.",
        shape[1] - 1,
        shape[0] - 1,
        list(net.degrees)
    )
}

/// The parameters of type 126 for a Bézier curve over 0..1.
pub fn type_126(points: &[[f64; 3]]) -> String {
    let (count, degree) = (points.len(), points.len() - 1);
    let numbers = [vec![0.0; count], vec![1.0; 2 * count], points.concat()].concat();
    format!("126,{degree},{degree},0,0,1,0,{},0.,1.,0.,0.,0.", reals(&numbers))
}

/// An IGES file in millimetres, with a resolution of 1e-7. Entity `i` is D(2i + 1).
pub fn iges(entities: &[&str]) -> String {
    let (mut directory, mut parameters) = (Vec::new(), Vec::new());
    for (i, record) in entities.iter().enumerate() {
        let (kind, first, whole) = (&record[..3], parameters.len() + 1, format!("{record};"));
        let fields: Vec<&str> = whole.split_inclusive(',').collect();
        parameters
            .extend(fields.chunks(2).map(|two| format!("{:64}{:8}", two.concat(), 2 * i + 1)));
        directory.push(format!("{kind:>8}{first:8}{:48}00000000", ""));
        directory.push(format!("{kind:>8}{:16}{:8}{:8}", 3, parameters.len() + 1 - first, 0));
    }
    let one = |line: &str| vec![line.to_owned()];
    let global = one(",,,,,,,,,,,,1.,2,2HMM,1,1.,,1.E-07,100.,6Hauthor;");
    let numbered = |(letter, lines): (char, Vec<String>)| {
        (1..).zip(lines).map(move |(number, line)| format!("{line:72}{letter}{number:7}\n"))
    };
    let sections = [one("prologue"), global, directory, parameters, one("")];
    "SGDPT".chars().zip(sections).flat_map(numbered).collect()
}

pub fn section(text: &str, letter: &str) -> Vec<String> {
    text.lines().filter(|line| &line[72..73] == letter).map(|line| line[..72].to_owned()).collect()
}

/// The numbers of the entity at `pointer`, found by the line and the count in its directory entry.
pub fn record(text: &str, pointer: usize) -> Vec<f64> {
    let directory = section(text, "D");
    let field =
        |line: usize, i: usize| directory[line][8 * i..][..8].trim().parse::<usize>().unwrap();
    let lines = &section(text, "P")[field(pointer - 1, 1) - 1..][..field(pointer, 3)];
    assert!(lines.iter().all(|line| line[64..].trim().parse() == Ok(pointer)));
    let joined: String = lines.iter().map(|line| line[..64].trim()).collect();
    let fields = joined.strip_suffix(';').unwrap().split(',');
    let numbers: Vec<f64> = fields.map(|own| own.parse().unwrap_or(f64::NAN)).collect();
    assert_eq!([field(pointer - 1, 0), field(pointer, 0)], [numbers[0] as usize; 2]);
    numbers
}

/// The entity of type 128, or of type 126 as a net of one column, and the numbers after its points.
pub fn from_iges(text: &str, pointer: usize) -> (Net, Vec<f64>) {
    let numbers = record(text, pointer);
    let whole = |i: usize| numbers[i] as usize;
    let (shape, degrees, first) = match whole(0) {
        126 => ([whole(1) + 1, 1], [whole(2), 0], 7),
        _ => ([whole(1) + 1, whole(2) + 1], [whole(3), whole(4)], 10),
    };
    let mut rest = numbers[first..].iter().copied();
    let mut take = |count: usize| rest.by_ref().take(count).collect::<Vec<f64>>();
    let knots = [0, 1]
        .map(|k| if degrees[k] == 0 { vec![0., 1.] } else { take(shape[k] + degrees[k] + 1) });
    let (weights, points) = (take(shape[0] * shape[1]), take(3 * shape[0] * shape[1]));
    let point = |k: usize| Point::new(points[3 * k], points[3 * k + 1], points[3 * k + 2]);
    let rows = table(shape, |i, j| point(j * shape[0] + i));
    let weights = Some(table(shape, |i, j| weights[j * shape[0] + i]));
    (Net { degrees, knots, rows, weights }, rest.collect())
}
