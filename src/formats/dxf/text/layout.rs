//! Sets characters in lines, and lines in a box.

use super::glyphs::Glyphs;
use super::markup::{Format, Markup, Token};
use crate::error::Result;
use crate::geometry::{Path, Point, Segment, Transform};

/// From one baseline of an MTEXT to the next, in heights: the reference's "3-on-5" spacing.
const LINE_PITCH: f64 = 5.0 / 3.0;
/// The space on either side of the middle of a stack, and the thickness of its bar, in heights.
/// No source gives these; they were chosen by eye.
const STACK_GAP: f64 = 0.2;
const STACK_BAR: f64 = 0.08;

/// Outlines that start at the origin, on the X axis.
#[derive(Default)]
pub struct Line {
    pub paths: Vec<Path>,
    pub width: f64,
    /// Of the tallest capital.
    height: f64,
}

impl Line {
    /// `height` is that of the entity, on whose middle a stack is centred.
    pub fn set(tokens: &[(Token, Format)], height: f64, glyphs: &mut Glyphs) -> Result<Self> {
        let mut line = Self::default();
        for (token, format) in tokens {
            match token {
                Token::Character(character) => {
                    let (paths, width) = glyphs.outline(*character, format)?;
                    line.append(Self { paths, width, height: format.height });
                }
                Token::Stack { upper, lower, bar } => {
                    let mut part =
                        |text| Self::set(&Markup::of_text(text, format).tokens, 0., glyphs);
                    let stack =
                        Self::stack([part(upper)?, part(lower)?], *bar, format.height, height);
                    line.append(stack);
                }
                Token::NewParagraph => {}
            }
        }
        Ok(line)
    }

    fn stack([upper, lower]: [Self; 2], bar: bool, own: f64, height: f64) -> Self {
        let (width, middle) = (upper.width.max(lower.width), height / 2.0);
        let mut paths = Vec::new();
        for (part, baseline) in [(upper, STACK_GAP * own), (lower, -(1.0 + STACK_GAP) * own)] {
            let indent = if bar { (width - part.width) / 2.0 } else { 0.0 };
            paths.extend(part.at(Point::xy(indent, middle + baseline)));
        }
        if bar && width > 0.0 {
            let corner = |x, side: f64| Point::xy(x, middle + side * STACK_BAR * own / 2.0);
            let corners = [corner(0., -1.), corner(0., 1.), corner(width, 1.), corner(width, -1.)];
            let sides = corners.windows(2).map(|pair| Segment::Line(pair[0], pair[1]));
            paths.push(Path::new(sides).closed());
        }
        Self { paths, width, height: own }
    }

    fn at(self, place: Point) -> impl Iterator<Item = Path> {
        self.paths.into_iter().map(move |mut path| {
            path.transform(&Transform::translation(place));
            path
        })
    }

    fn append(&mut self, next: Self) {
        let start = Point::xy(self.width, 0.0);
        (self.width, self.height) = (self.width + next.width, self.height.max(next.height));
        self.paths.extend(next.at(start));
    }
}

/// What an MTEXT says of its box.
pub struct Frame {
    pub height: f64,
    /// Lines break between words to stay within it; 0 for none.
    pub width: f64,
    pub spacing: f64,
    /// Where in the box the origin lies, from (0, 0) at the top left to (1, 1).
    pub attachment: Point,
}

impl Frame {
    pub fn set(&self, tokens: &[(Token, Format)], glyphs: &mut Glyphs) -> Result<Vec<Path>> {
        let mut lines = Vec::new();
        for paragraph in tokens.split(|(token, _)| matches!(token, Token::NewParagraph)) {
            let alignment = paragraph.last().and_then(|(_, format)| format.alignment);
            let alignment = alignment.unwrap_or(self.attachment.x);
            lines.extend(self.wrap(paragraph, glyphs)?.into_iter().map(|line| (line, alignment)));
        }
        let widest = lines.iter().map(|(line, _)| line.width).fold(0.0, f64::max);
        let width = if self.width > 0.0 { self.width } else { widest };
        let mut depth = 0.0;
        let baselines = lines.iter().enumerate().map(|(i, (line, _))| {
            let height = if line.height > 0.0 { line.height } else { self.height };
            depth += if i == 0 { height } else { LINE_PITCH * self.spacing * height };
            depth
        });
        let baselines: Vec<f64> = baselines.collect();
        let corner = Point::xy(-self.attachment.x * width, self.attachment.y * depth);
        let placed = lines.into_iter().zip(baselines).flat_map(|((line, alignment), baseline)| {
            let indent = alignment * (width - line.width);
            line.at(corner + Point::xy(indent, -baseline))
        });
        Ok(placed.collect())
    }

    fn wrap(&self, paragraph: &[(Token, Format)], glyphs: &mut Glyphs) -> Result<Vec<Line>> {
        let is_space = |(token, _): &(Token, Format)| matches!(token, Token::Character(' '));
        let (mut lines, mut line, mut spaces) = (Vec::new(), Line::default(), Line::default());
        for word in paragraph.chunk_by(|a, b| is_space(a) == is_space(b)) {
            let set = Line::set(word, self.height, glyphs)?;
            if is_space(&word[0]) {
                spaces = set;
                continue;
            }
            let before = std::mem::take(&mut spaces);
            let overflows = self.width > 0.0 && line.width + before.width + set.width > self.width;
            if overflows && line.width > 0.0 {
                lines.push(std::mem::take(&mut line));
            } else {
                line.append(before);
            }
            line.append(set);
        }
        lines.push(line);
        Ok(lines)
    }
}
