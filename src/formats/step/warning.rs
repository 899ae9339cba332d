//! What the reader warns of, by kind, so that a rewrite can keep what applies to it.

use crate::drawing::WarningKind;

#[derive(Clone, Copy)]
pub enum Warning {
    StrayVertex,
    SecondFile,
    AssumedParameter,
    HiddenCurve,
    FacesLeftOut,
}

impl Warning {
    /// Whether it tells of a fault in the file, which a rewrite passes on. The others tell of what
    /// a drawing makes of a sound file.
    pub fn is_about_the_file(self) -> bool {
        match self {
            Self::StrayVertex | Self::SecondFile => true,
            Self::AssumedParameter | Self::HiddenCurve | Self::FacesLeftOut => false,
        }
    }

    pub fn kind(self) -> WarningKind {
        match self {
            Self::StrayVertex => WarningKind::FaultyInput,
            Self::SecondFile => WarningKind::NotRead,
            Self::AssumedParameter => WarningKind::Assumed,
            Self::HiddenCurve => WarningKind::HiddenKept,
            Self::FacesLeftOut => WarningKind::Dropped,
        }
    }

    pub fn text(self) -> &'static str {
        match self {
            Self::StrayVertex => {
                "a vertex lies off its curve, so its edge ends at the nearest point"
            }
            Self::SecondFile => "another STEP file follows the end of this one, and is not read",
            Self::AssumedParameter => {
                "a parameter on a pcurve that cannot be read is taken as one on its 3D curve"
            }
            Self::HiddenCurve => "curves that the STEP file hides are converted like the others",
            Self::FacesLeftOut => "faces are not carried to a curve format: only their edges are",
        }
    }
}
