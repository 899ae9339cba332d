//! The entities that a rewrite examines, and what it hands to the fitter for each.

use rustc_hash::FxHashMap;

use super::chain::chains;
use super::curves::{self, Curves};
use super::document::{Document, Entity, Parsed};
use super::hatch::Hatch;
use super::insert::Insert;
use super::refusal::refusal;
use super::replace::PROPERTIES;
use crate::error::Result;
use crate::fit::Accepts;
use crate::formats::dialect::Dialect;
use crate::formats::{Job, ReadOptions};
use crate::geometry::{Point, Transform};

/// One entity that has curves, or may be refused for another reason.
pub struct Candidate<'d> {
    pub parsed: Parsed<'d>,
    label: String,
    pub content: Content,
}

pub enum Content {
    Curves(Curves),
    /// With the placements of its plane.
    Hatch(Hatch, Vec<Transform>),
    /// An MPOLYGON, if it can be read. It has the boundaries of a hatch, but is never rewritten.
    Polygon(Option<Hatch>),
    Insert(Insert),
    Mesh,
    /// It stays as it is, since no curve of the drawing depends on it.
    UnreadableHatch,
    /// In paper space, which the receiver would draw into the model.
    OnPaper,
    /// A part of the path that an earlier candidate holds.
    Link {
        first: usize,
    },
}

impl Content {
    pub fn curves(&mut self) -> Vec<&mut Curves> {
        match self {
            Self::Curves(curves) => vec![curves],
            Self::Hatch(hatch, _) => {
                hatch.boundaries.iter_mut().flat_map(|b| &mut b.edges).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Candidate<'_> {
    /// In the order of [`Content::curves`].
    pub fn jobs<'j>(&'j self, placements: &'j [Transform], jobs: &mut Vec<Job<'j>>) {
        let mut add = |curves: &'j Curves, placements| {
            let job = |path| Job { label: &self.label, path, placements, same_parameter: false };
            jobs.extend(curves.paths.iter().map(job));
        };
        match &self.content {
            Content::Curves(curves) => add(curves, placements),
            Content::Hatch(hatch, own) => {
                hatch.boundaries.iter().flat_map(|b| &b.edges).for_each(|edge| add(edge, own));
            }
            _ => {}
        }
    }
}

pub fn candidate<'d>(
    entity: &Entity<'d>,
    document: &Document,
    options: &ReadOptions,
    dialect: &Dialect,
    placements: &[Transform],
) -> Result<Option<Candidate<'d>>> {
    let (parsed, is_stray) = (entity.parse(), entity.in_paper_space && !dialect.paper_space);
    let content = if is_stray && parsed.kind != "VIEWPORT" {
        Content::OnPaper
    } else if let Some(mut curves) = curves::read(&parsed)? {
        curves.paths.iter_mut().for_each(|path| dialect.prepare(path));
        Content::Curves(curves)
    } else if parsed.kind == "HATCH" {
        let outer = if placements.is_empty() { &[Transform::IDENTITY] } else { placements };
        match Hatch::read(&parsed) {
            Ok(hatch) => {
                let own = outer.iter().map(|&outer| outer * hatch.plane).collect();
                Content::Hatch(hatch, own)
            }
            Err(error) if options.skip_invalid => return Err(error),
            Err(_) => Content::UnreadableHatch,
        }
    } else if parsed.kind == "MPOLYGON" {
        Content::Polygon(Hatch::read(&parsed).ok())
    } else if parsed.kind == "INSERT" {
        match Insert::read(&parsed, document) {
            Ok(insert) => Content::Insert(insert),
            Err(error) if options.skip_invalid => return Err(error),
            // It is not drawn in model space, or finding the bounds would have failed.
            Err(_) => return Ok(None),
        }
    } else if curves::is_mesh(&parsed) {
        Content::Mesh
    } else {
        return Ok(None);
    };
    Ok(Some(Candidate { label: parsed.label(), parsed, content }))
}

/// Readies the entities of one block, or of the drawing, to be simplified. Loose ones that continue
/// each other and look alike become one path, which the first of them holds.
pub fn link(candidates: &mut [Result<Option<Candidate>>], dialect: &Dialect, accepts: Accepts) {
    let (mut groups, mut places, mut loose) = (FxHashMap::default(), Vec::new(), Vec::new());
    let mut kept = Vec::new();
    for (place, candidate) in candidates.iter().enumerate() {
        let Ok(Some(Candidate { parsed, content: Content::Curves(curves), .. })) = candidate else {
            continue;
        };
        if refusal(curves, true, dialect, accepts).is_some() || curves.doubt.is_some() {
            continue;
        }
        let head = parsed.head();
        // Not every entity that it might become has a width or a thickness.
        if curves.wide || head.real_or(39, 0.0).is_ok_and(|thickness| thickness != 0.0) {
            kept.extend(curves.paths.iter().all(|path| accepts.path(path)).then_some(place));
        } else if let [path] = &curves.paths[..]
            && !path.is_closed()
            // Groups, hatches and applications refer to an entity with these, so it must not go.
            && head.find(102).is_none()
        {
            let own = head.0.iter().filter(|tag| PROPERTIES.contains(&tag.code));
            let look = own.chain(parsed.extended_data().0).map(|tag| (tag.code, tag.value));
            let next = groups.len();
            loose.push((*groups.entry(look.collect::<Vec<_>>()).or_insert(next), path));
            places.push(place);
        }
    }
    for chain in chains(&loose) {
        let first = places[chain.members[0]];
        for &member in &chain.members[1..] {
            if let Ok(Some(candidate)) = &mut candidates[places[member]] {
                candidate.content = Content::Link { first };
            }
        }
        if let Ok(Some(Candidate { content: Content::Curves(curves), .. })) = &mut candidates[first]
        {
            (curves.paths, curves.normal) = (vec![chain.path], Point::Z);
            curves.spelling = curves::Spelling::Line;
        }
    }
    kept.into_iter().for_each(|place| candidates[place] = Ok(None));
}
