//! Colour spaces (ISO 32000-1, 8.6), as sRGB without profiles.

use std::rc::Rc;

use hayro_syntax::object::{Dict, Name, Object};

use super::function::evaluate;
use super::layers::decode;
use super::streams::Streams;
use crate::drawing::{Color, LossKind};
use crate::error::Result;

/// What stands for paint that has no one colour.
pub const GREY: Color = Color(128, 128, 128);

#[derive(Clone, Default)]
pub enum Space<'a> {
    /// Grey, RGB or CMYK, by the number of components.
    #[default]
    Device,
    Lab,
    Indexed(Rc<Space<'a>>, usize, Rc<[u8]>),
    /// Named inks, with the space and the function that give their look.
    Inks(Option<Rc<str>>, Rc<(Space<'a>, Object<'a>)>),
    Pattern,
    Unknown,
}

/// What a fill or a stroke is painted with.
#[derive(Clone)]
pub struct Paint<'a> {
    pub space: Space<'a>,
    pub colour: Color,
    /// What `colour` fails to show.
    pub loss: Option<(LossKind, &'static str)>,
    pub alpha: f64,
}

impl Default for Paint<'_> {
    fn default() -> Self {
        Self { space: Space::Device, colour: Color(0, 0, 0), loss: None, alpha: 1.0 }
    }
}

impl Paint<'_> {
    pub fn set(&mut self, components: &[f64], streams: &mut Streams) -> Result<()> {
        let colour = self.space.colour(components, streams)?;
        self.colour = colour.unwrap_or(GREY);
        self.loss = colour.is_none().then_some((LossKind::Colour, "colour of an unknown kind"));
        Ok(())
    }

    /// The name of its spot colour. `All` is the ink of registration marks.
    pub fn spot(&self) -> Option<&str> {
        match &self.space {
            Space::Inks(name, _) => name.as_deref().filter(|&name| name != "All"),
            _ => None,
        }
    }

    pub fn is_seen(&self) -> bool {
        self.alpha > 0.0 && self.spot() != Some("None")
    }
}

impl<'a> Space<'a> {
    /// A space by its name among `named`, with the components of its first colour.
    pub fn named(name: &[u8], named: &Dict<'a>, streams: &mut Streams) -> Result<(Self, Vec<f64>)> {
        let object = named.get(name).unwrap_or(Object::Name(Name::new_unescaped(match name {
            b"DeviceGray" => b"DeviceGray",
            b"DeviceRGB" => b"DeviceRGB",
            b"DeviceCMYK" => b"DeviceCMYK",
            b"Pattern" => b"Pattern",
            _ => b"",
        })));
        // An index into inks that look like a device colour is as deep as spaces go.
        let (space, count) = Self::read(&object, 3, streams)?;
        let first = match space {
            Self::Device => vec![0.0],
            Self::Inks(..) => vec![1.0; count],
            _ => vec![0.0; count],
        };
        Ok((space, first))
    }

    /// A space and its number of components.
    fn read(object: &Object<'a>, depth: u8, streams: &mut Streams) -> Result<(Self, usize)> {
        let parts: Vec<Object> = match object {
            Object::Array(array) => array.iter().take(4).collect(),
            other => vec![other.clone()],
        };
        let [Object::Name(family), rest @ ..] = parts.as_slice() else {
            return Ok((Self::Unknown, 1));
        };
        Ok(match (&**family, rest) {
            (b"DeviceGray" | b"CalGray", _) => (Self::Device, 1),
            (b"DeviceRGB" | b"CalRGB", _) => (Self::Device, 3),
            (b"DeviceCMYK", _) => (Self::Device, 4),
            (b"ICCBased", [Object::Stream(profile)]) => {
                let is_lab = profile.dict().get::<[f64; 6]>("Range").is_some_and(|r| r[1] == 100.0);
                let count = profile.dict().get::<u8>("N").unwrap_or(3).into();
                (if is_lab { Self::Lab } else { Self::Device }, count)
            }
            (b"Lab", _) => (Self::Lab, 3),
            (b"Pattern", _) => (Self::Pattern, 0),
            (b"Indexed", [base, _, table]) if depth > 0 => {
                let (base, count) = Self::read(base, depth - 1, streams)?;
                let table = match table {
                    Object::String(text) => Some(text.as_bytes().into()),
                    Object::Stream(stream) => streams.get(stream)?,
                    _ => None,
                };
                (Self::Indexed(Rc::new(base), count, table.unwrap_or_default()), 1)
            }
            (b"Separation" | b"DeviceN", [names, look, function]) if depth > 0 => {
                let names: Vec<Name> = match names {
                    Object::Array(names) => names.iter().take(32).collect(),
                    other => other.clone().into_name().into_iter().collect(),
                };
                let spot = if let [name] = &names[..] { Some(decode(name).into()) } else { None };
                let look = Self::read(look, depth - 1, streams)?.0;
                (Self::Inks(spot, Rc::new((look, function.clone()))), names.len())
            }
            _ => (Self::Unknown, 1),
        })
    }

    fn colour(&self, components: &[f64], streams: &mut Streams) -> Result<Option<Color>> {
        Ok(match (self, components) {
            (Self::Device, &[grey]) => Some(rgb([grey; 3])),
            (Self::Device, &[red, green, blue]) => Some(rgb([red, green, blue])),
            // Full inks give pure colours, by which laser drivers pick their settings.
            (Self::Device, &[c, m, y, k]) => {
                Some(rgb([c, m, y].map(|ink| (1.0 - ink) * (1.0 - k))))
            }
            (Self::Lab, &[lightness, a, b]) => Some(from_lab(lightness, a, b)),
            (Self::Indexed(base, count, table), &[index]) if !matches!(**base, Self::Lab) => {
                let entry = table.chunks_exact((*count).max(1)).nth(index as usize).unwrap_or(&[]);
                let entry: Vec<f64> = entry.iter().map(|&byte| f64::from(byte) / 255.0).collect();
                base.colour(&entry, streams)?
            }
            (Self::Inks(_, look), _) => match evaluate(&look.1, components, streams)? {
                Some(components) => look.0.colour(&components, streams)?,
                None => None,
            },
            _ => None,
        })
    }
}

fn rgb(components: [f64; 3]) -> Color {
    let [red, green, blue] = components.map(|value| (255.0 * value).round() as u8);
    Color(red, green, blue)
}

/// From CIELAB under D50, which swatch books use, with the constants of CSS Color 4.
fn from_lab(lightness: f64, a: f64, b: f64) -> Color {
    const TO_LINEAR: [[f64; 3]; 3] =
        [[3.1341, -1.6174, -0.4907], [-0.9788, 1.9163, 0.0334], [0.0720, -0.2290, 1.4054]];
    let cube =
        |f: f64| if f > 6.0 / 29.0 { f.powi(3) } else { (116.0 * f - 16.0) * 27.0 / 24389.0 };
    let y = (lightness + 16.0) / 116.0;
    let xyz = [0.9643 * cube(y + a / 500.0), cube(y), 0.8251 * cube(y - b / 200.0)];
    rgb(TO_LINEAR.map(|row| {
        let linear: f64 = row.iter().zip(xyz).map(|(factor, value)| factor * value).sum();
        if linear > 0.003_130_8 { 1.055 * linear.powf(1.0 / 2.4) - 0.055 } else { 12.92 * linear }
    }))
}
