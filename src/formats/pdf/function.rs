//! The functions that give a spot colour's look (ISO 32000-1, 7.10).

use hayro_syntax::object::{Dict, Object, dict_or_stream};

use super::streams::Streams;
use crate::error::Result;

/// Words of a calculator function, and numbers on its stack. A tint needs some tens.
const WORDS: usize = 1024;

/// The outputs of a function, or `None` for a kind that is not followed.
pub fn evaluate(
    function: &Object,
    inputs: &[f64],
    streams: &mut Streams,
) -> Result<Option<Vec<f64>>> {
    let Some((dict, stream)) = dict_or_stream(function) else { return Ok(None) };
    let data = stream.map(|stream| streams.get(stream)).transpose()?.flatten();
    Ok(match (dict.get::<u8>("FunctionType"), inputs, data) {
        (Some(0), &[tint], Some(samples)) => sampled(dict, &samples, tint),
        (Some(2), &[tint], _) => {
            let end = |key, default| dict.get::<Vec<f64>>(key).unwrap_or_else(|| vec![default]);
            let share = tint.powf(dict.get("N").unwrap_or(1.0));
            Some(
                end("C0", 0.0)
                    .iter()
                    .zip(end("C1", 1.0))
                    .map(|(a, b)| a + (b - a) * share)
                    .collect(),
            )
        }
        (Some(4), _, Some(program)) => calculate(&program, inputs),
        _ => None,
    })
}

/// A table over the tints from 0 to 1, with samples of whole bytes.
fn sampled(dict: &Dict, samples: &[u8], tint: f64) -> Option<Vec<f64>> {
    let ranges: Vec<f64> = dict.get("Decode").or_else(|| dict.get("Range"))?;
    let ([size], bits) = (dict.get::<[u16; 1]>("Size")?, dict.get::<u8>("BitsPerSample")?);
    let width = Some(usize::from(bits / 8)).filter(|_| matches!(bits, 8 | 16 | 24 | 32))?;
    let [first, last] = dict.get("Encode").unwrap_or([0.0, f64::from(size) - 1.0]);
    let place = (first + (last - first) * tint).min(f64::from(size) - 1.0).max(0.0);
    let output = |(index, range): (usize, &[f64])| {
        let sample = |row: f64| {
            let at = (row as usize * (ranges.len() / 2) + index) * width;
            Some(
                samples.get(at..at + width)?.iter().fold(0.0, |sum, &b| sum * 256.0 + f64::from(b)),
            )
        };
        let (low, high) = (sample(place.floor())?, sample(place.ceil())?);
        let share = (low + (high - low) * place.fract()) / (f64::from(bits).exp2() - 1.0);
        Some(range[0] + (range[1] - range[0]) * share)
    };
    ranges.chunks_exact(2).enumerate().map(output).collect()
}

/// A PostScript calculator function without branches.
fn calculate(program: &[u8], inputs: &[f64]) -> Option<Vec<f64>> {
    let program = str::from_utf8(&program[..program.len().min(16 * WORDS)]).ok()?;
    let mut stack = inputs.to_vec();
    for word in program.trim().strip_prefix('{')?.strip_suffix('}')?.split_whitespace() {
        let from_top = |stack: &[f64], count: f64| stack.len().checked_sub(count as usize);
        match word {
            "cvr" => {}
            "pop" => _ = stack.pop()?,
            "dup" => stack.push(*stack.last()?),
            "neg" => *stack.last_mut()? *= -1.0,
            "index" => {
                let depth = stack.pop()?;
                stack.push(*stack.get(from_top(&stack, depth + 1.0)?)?);
            }
            "copy" => {
                let count = stack.pop()?;
                stack.extend_from_within(from_top(&stack, count)?..);
            }
            "add" | "sub" | "mul" | "div" | "exch" | "roll" => {
                let (b, a) = (stack.pop()?, stack.pop()?);
                match word {
                    "add" => stack.push(a + b),
                    "sub" => stack.push(a - b),
                    "mul" => stack.push(a * b),
                    "div" => stack.push(a / b),
                    "exch" => stack.extend([b, a]),
                    _ => {
                        let start = from_top(&stack, a)?;
                        stack[start..]
                            .rotate_right((b as i64).rem_euclid((a as i64).max(1)) as usize);
                    }
                }
            }
            number => stack.push(number.parse().ok()?),
        }
        if stack.len() > WORDS {
            return None;
        }
    }
    Some(stack)
}
