//! What simplifying asks of a whole drawing: contours stay apart, and coarse facets are pointed out.

use std::borrow::Cow;
use std::collections::BTreeSet;

use crate::drawing::{Notes, WarningKind};
use crate::error::Result;
use crate::fit::{Fitted, Spec};
use crate::geometry::{Path, Transform};
use crate::measure::contacts::contacts;
use crate::parallel;

/// The parts of the tolerance at which a path that has come to cross is fitted again, in turn. After
/// the last it is not simplified. A third costs about 1.4 times the arcs.
const RETRIES: [f64; 3] = [1.0 / 3.0, 1.0 / 9.0, 1.0 / 27.0];
/// Paths that are this part of the tolerance apart touch.
const TOUCHING: f64 = 1e-3;

/// A path with the map under which it is drawn, if any.
pub type Placed<'a> = (&'a Path, Option<&'a Transform>);

/// Fits again, ever more closely, each path that meets one which its source did not meet.
/// `fit` fits the path with an index to a spec.
pub fn keep_apart(
    sources: &[Placed],
    fits: &mut [Option<Fitted>],
    spec: &Spec,
    fit: impl Fn(usize, &Spec) -> Result<Option<Fitted>> + Sync + Send,
) {
    let resolution = TOUCHING * spec.tolerance;
    let mut is_new: Vec<bool> = fits.iter().map(Option::is_some).collect();
    let mut retries = vec![0; fits.len()];
    while is_new.contains(&true) {
        let result =
            |i: usize| placed(fits[i].as_ref().map_or(sources[i].0, |fit| &fit.path), sources[i].1);
        let results: Vec<Cow<Path>> = (0..fits.len()).map(result).collect();
        let met = contacts(results.iter().map(Cow::as_ref).enumerate(), |i| is_new[i], resolution);
        let involved: BTreeSet<usize> = met.iter().flat_map(|&(a, b)| [a, b]).collect();
        let own: Vec<_> =
            involved.iter().map(|&i| (i, placed(sources[i].0, sources[i].1))).collect();
        let before =
            contacts(own.iter().map(|(i, path)| (*i, path.as_ref())), |i| is_new[i], resolution);
        let may_retry = |&i: &usize| fits[i].is_some() && retries[i] <= RETRIES.len();
        let tangled = met.difference(&before).flat_map(|&(a, b)| [a, b]).filter(may_retry);
        let tangled = Vec::from_iter(tangled.collect::<BTreeSet<usize>>());

        let closer = parallel::map(&tangled, |&i| {
            let tolerance = spec.tolerance * RETRIES[retries[i].min(RETRIES.len() - 1)];
            let simplify = spec.simplify.filter(|_| retries[i] < RETRIES.len());
            fit(i, &Spec { tolerance, simplify, ..*spec })
        });
        is_new.fill(false);
        for (i, closer) in tangled.into_iter().zip(closer) {
            retries[i] += 1;
            // A tolerance that cannot be met leaves the last fit, which is within the one asked for.
            if let Ok(closer) = closer {
                (fits[i], is_new[i]) = (closer, true);
            }
        }
    }
}

fn placed<'a>(path: &'a Path, map: Option<&Transform>) -> Cow<'a, Path> {
    let mut path = Cow::Borrowed(path);
    if let Some(map) = map.filter(|&map| *map != Transform::IDENTITY) {
        path.to_mut().transform(map);
    }
    path
}

/// Says which tolerance would pass the facets that are left, from how far each is from its curve.
pub fn advise_on_facets(mut sags: Vec<f64>, tolerance: f64, unit: &str, notes: &mut Notes) {
    /// A polygon that is this many tolerances from its circle was drawn as one.
    const DRAWN: f64 = 200.0;
    sags.retain(|sag| (tolerance..DRAWN * tolerance).contains(sag));
    if sags.is_empty() {
        return;
    }
    // A few very coarse facets are no reason to loosen the whole drawing.
    let (count, rank) = (sags.len(), sags.len() * 19 / 20);
    let needed = 1.05 * *sags.select_nth_unstable_by(rank, f64::total_cmp).1;
    let digits = (-needed.log10().floor()) as i32;
    let rounded = (needed * 10f64.powi(digits)).ceil() / 10f64.powi(digits);
    let unit = if unit.ends_with("units") { "" } else { unit };
    notes.advise(
        WarningKind::Advice,
        format!(
            "{count} lines look like facets of curves, but are too coarse for the default tolerance"
        ),
        &format!("`tolerance={rounded:.*}{unit}` would make them smooth", digits.max(0) as usize),
    );
}
