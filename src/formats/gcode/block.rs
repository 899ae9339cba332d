//! Splits a line of a program, which RS274/NGC calls a block, into its words.

use crate::error::{Error, Result};
use crate::formats::number::{self, excerpt};

/// The words of one line.
#[derive(Debug, Default)]
pub struct Block {
    /// The G codes in tenths, so that G91.1 is 911.
    pub g: Vec<u32>,
    /// The M codes, in tenths too.
    pub m: Vec<u32>,
    /// The value of each other letter.
    values: [Option<f64>; 26],
}

impl Block {
    /// Reads a line. Its `number` is for errors.
    pub fn parse(line: &str, number: usize) -> Result<Self> {
        let mut block = Self::default();
        let mut code = without_comments(line).peekable();
        match code.peek() {
            // The ends of a tape, and Grbl's own commands. Of those, only a jog moves.
            Some((_, '%')) => return Ok(block),
            Some((_, '$')) if !line.to_ascii_uppercase().contains("$J") => return Ok(block),
            // Block delete, whose switch is taken to be off.
            Some((_, '/')) => drop(code.next()),
            _ => {}
        }
        let (mut digits, mut numbered) = (String::new(), None);
        // A checksum follows the star.
        while let Some((column, letter)) = code.next().filter(|word| word.1 != '*') {
            digits.clear();
            while let Some((_, digit)) = code.next_if(|next| "0123456789.,+-".contains(next.1)) {
                digits.push(digit);
            }
            let letter = letter.to_ascii_uppercase();
            let next = code.peek().map(|next| next.1);
            numbered = numbered.or((letter == 'O').then_some(column));
            let is_macro = [Some(letter), next].iter().flatten().any(|c| "#[<".contains(*c))
                || numbered.is_some() && next.is_some();
            if is_macro {
                let error = not_modelled("a parameter, an expression or a subroutine");
                return Err(error.at(number, numbered.unwrap_or(column)));
            }
            block.add(letter, &digits).map_err(|error| error.at(number, column))?;
        }
        Ok(block)
    }

    pub fn get(&self, letter: char) -> Option<f64> {
        self.values[letter as usize - 'A' as usize]
    }

    /// The first of `letters` that has a word.
    pub fn any_of(&self, letters: &str) -> Option<char> {
        letters.chars().find(|&letter| self.get(letter).is_some())
    }

    fn add(&mut self, letter: char, digits: &str) -> Result<()> {
        if !letter.is_ascii_uppercase() || digits.is_empty() {
            let found = excerpt(&format!("{letter}{digits}"));
            return Err(Error::input(format!("expected a letter and a number, found '{found}'")));
        }
        if digits.contains(',') {
            return Err(Error::input(format!("'{letter}{}' has a comma", excerpt(digits)))
                .with_remedy("export the program again with decimal points"));
        }
        let value = number::parse(digits)?;
        let codes = match letter {
            'G' => &mut self.g,
            'M' => &mut self.m,
            _ => {
                return match self.values[letter as usize - 'A' as usize].replace(value) {
                    Some(_) => Err(Error::input(format!("the line has two {letter} words"))),
                    None => Ok(()),
                };
            }
        };
        let tenths = (value * 10.0).round();
        if !(0.0..1e6).contains(&tenths) || (value * 10.0 - tenths).abs() > 1e-6 {
            return Err(Error::input(format!("{letter}{} is not a code", excerpt(digits))));
        }
        codes.push(tenths as u32);
        Ok(())
    }
}

/// The refusal of something that may move the tool in a way that the reader does not follow.
pub fn not_modelled(what: impl std::fmt::Display) -> Error {
    Error::input(format!("curveport does not model {what}"))
        .with_remedy("post the program again with plain G0 to G3 moves in one coordinate system")
}

/// The characters that count, each with its column. Spaces do not, even inside a number.
fn without_comments(line: &str) -> impl Iterator<Item = (usize, char)> {
    let mut inside = false;
    let marked = (1..).zip(line.chars()).map(move |(column, character)| {
        let is_comment = inside || character == '(';
        inside = is_comment && character != ')';
        (column, if is_comment { ' ' } else { character })
    });
    marked.take_while(|mark| mark.1 != ';').filter(|mark| !mark.1.is_whitespace())
}
