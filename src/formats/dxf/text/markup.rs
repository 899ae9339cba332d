//! The control codes of TEXT and the format codes of MTEXT.

use std::rc::Rc;

/// A font as a drawing asks for it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Font {
    /// Either may be empty.
    pub file: String,
    pub family: String,
    pub bold: bool,
    pub italic: bool,
}

/// How characters are set.
#[derive(Clone, Debug)]
pub struct Format {
    pub font: Rc<Font>,
    /// Of a capital letter.
    pub height: f64,
    pub width_factor: f64,
    /// The tangent of the angle by which letters lean forward.
    pub slant: f64,
    /// The factor on each letter's advance.
    pub tracking: f64,
    /// Of the paragraph: 0 is left, 0.5 centred and 1 right.
    pub alignment: Option<f64>,
}

pub enum Token {
    Character(char),
    /// One text above another, as in a fraction or a pair of limits.
    Stack {
        upper: String,
        lower: String,
        bar: bool,
    },
    NewParagraph,
}

#[derive(Default)]
pub struct Markup {
    pub tokens: Vec<(Token, Format)>,
    /// It asks for lines under, over or through its letters.
    pub has_lines: bool,
    /// It changes colour on the way.
    pub has_colours: bool,
    /// It asks for columns, indents or tab stops.
    pub has_columns: bool,
}

impl Markup {
    /// One line of a TEXT or an attribute.
    pub fn of_text(mut text: &str, format: &Format) -> Self {
        let mut markup = Self::default();
        while !text.is_empty() {
            text = markup.character(text, format);
        }
        markup
    }

    pub fn of_mtext(mut text: &str, format: &Format) -> Self {
        let (mut markup, mut format, mut outer) = (Self::default(), format.clone(), Vec::new());
        while let Some(first) = text.chars().next() {
            let rest = &text[first.len_utf8()..];
            text = match first {
                '\\' => markup.code(rest, &mut format),
                '{' => {
                    outer.push(format.clone());
                    rest
                }
                '}' => {
                    let alignment = format.alignment;
                    format = Format { alignment, ..outer.pop().unwrap_or(format) };
                    rest
                }
                '\n' => {
                    markup.tokens.push((Token::NewParagraph, format.clone()));
                    rest
                }
                _ => markup.character(text, &format),
            };
        }
        markup
    }

    /// Takes one character or one code that begins with `%%`, and gives what follows.
    fn character<'t>(&mut self, text: &'t str, format: &Format) -> &'t str {
        let first = text.chars().next().unwrap_or(' ');
        let (character, length) = match text.as_bytes() {
            [b'%', b'%', b'c' | b'C', ..] => ('Ø', 3),
            [b'%', b'%', b'd' | b'D', ..] => ('°', 3),
            [b'%', b'%', b'p' | b'P', ..] => ('±', 3),
            [b'%', b'%', b'%', ..] => ('%', 3),
            [b'%', b'%', b'u' | b'U' | b'o' | b'O' | b'k' | b'K', ..] => {
                self.has_lines = true;
                return &text[3..];
            }
            [b'%', b'%', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', ..] => {
                (text[2..5].parse().ok().and_then(char::from_u32).unwrap_or('?'), 5)
            }
            _ if first.is_control() => {
                self.has_columns |= first == '\t';
                (' ', first.len_utf8())
            }
            _ => (first, first.len_utf8()),
        };
        self.tokens.push((Token::Character(character), format.clone()));
        &text[length..]
    }

    /// Takes the code that follows a backslash, and gives what follows it.
    fn code<'t>(&mut self, text: &'t str, format: &mut Format) -> &'t str {
        let Some(code) = text.chars().next() else { return text };
        let rest = &text[code.len_utf8()..];
        let mut push = |token| self.tokens.push((token, format.clone()));
        match code {
            'P' | 'X' => push(Token::NewParagraph),
            'N' => {
                push(Token::NewParagraph);
                self.has_columns = true;
            }
            '~' => push(Token::Character('\u{a0}')),
            '\\' | '{' | '}' => push(Token::Character(code)),
            'L' | 'O' | 'K' => self.has_lines = true,
            'l' | 'o' | 'k' => {}
            'A' | 'C' | 'c' | 'F' | 'f' | 'H' | 'p' | 'Q' | 'S' | 'T' | 'W' => {
                let (value, rest) = rest.split_once(';').unwrap_or((rest, ""));
                self.set(code, value, format);
                return rest;
            }
            _ => {
                push(Token::Character('\\'));
                return text;
            }
        }
        rest
    }

    fn set(&mut self, code: char, value: &str, format: &mut Format) {
        let number = value.trim_end_matches(['x', 'X']).parse::<f64>().ok();
        // A value that ends in x is a factor on the present one.
        let size = |present: f64| match number.filter(|&number| number > 0.0) {
            Some(factor) if value.ends_with(['x', 'X']) => present * factor,
            own => own.unwrap_or(present),
        };
        match code {
            'H' => format.height = size(format.height),
            'W' => format.width_factor = size(format.width_factor),
            'T' => format.tracking = size(format.tracking),
            'Q' => format.slant = number.unwrap_or(0.0).to_radians().tan(),
            'C' | 'c' => self.has_colours |= value != "256",
            'F' | 'f' => {
                let name = value.split('|').next().unwrap_or("").to_owned();
                let (file, family) =
                    if code == 'F' { (name, String::new()) } else { (String::new(), name) };
                let (bold, italic) = (value.contains("|b1"), value.contains("|i1"));
                format.font = Rc::new(Font { file, family, bold, italic });
            }
            'p' => {
                let alignments = [("ql", Some(0.0)), ("qc", Some(0.5)), ("qr", Some(1.0))];
                let mut known = alignments.into_iter().chain([("q*", None)]);
                let found = known.find(|(code, _)| value.contains(code));
                format.alignment = found.map_or(format.alignment, |found| found.1);
                self.has_columns |= value.contains(|c| matches!(c, '1'..='9'));
            }
            'S' => match value.split_once(['/', '^']) {
                Some((upper, lower)) => {
                    let bar = value[upper.len()..].starts_with('/');
                    let (upper, lower) = (upper.to_owned(), lower.to_owned());
                    self.tokens.push((Token::Stack { upper, lower, bar }, format.clone()));
                }
                None => self.tokens.extend(Self::of_text(&value.replace('#', "/"), format).tokens),
            },
            _ => {}
        }
    }
}
