//! `curveport plugin`: extensions that make Inkscape call this program.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use curveport::io::inkscape;
use curveport::{Error, ErrorKind, Result};

use super::args::usage;
use super::console;

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  curveport plugin install inkscape")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// Add an effect, and the CAD formats to Open, Import and Save As
    Install(Place),
    /// Remove what `install` added
    Uninstall(Place),
}

#[derive(Debug, clap::Args)]
struct Place {
    /// The program to extend
    #[arg(value_parser = ["inkscape"], ignore_case = true)]
    program: String,
    /// Its folder of extensions [default: the one in your Inkscape profile]
    #[arg(long, value_name = "FOLDER")]
    dir: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let (Action::Install(place) | Action::Uninstall(place)) = &args.action;
    let folder = match &place.dir {
        Some(folder) => folder.clone(),
        None => user_folder(env::consts::OS, |name| env::var_os(name), env::home_dir())?,
    };
    let outcome = match args.action {
        Action::Install(_) => install(&folder)?,
        Action::Uninstall(_) => uninstall(&folder)?,
    };
    if !console::is_quiet() {
        console::note(&outcome);
    }
    Ok(())
}

fn install(folder: &Path) -> Result<String> {
    let program = env::current_exe()
        .map_err(|error| Error::new(ErrorKind::Io, format!("cannot find its own path: {error}")))?;
    let (count, folder) = (inkscape::install(folder, &program)?, folder.display());
    Ok(format!("installed {count} extensions in {folder}; restart Inkscape to see them"))
}

fn uninstall(folder: &Path) -> Result<String> {
    Ok(match inkscape::uninstall(folder)? {
        0 => format!("no extension of curveport is in {}", folder.display()),
        count => format!("removed {count} extensions from {}", folder.display()),
    })
}

/// Where Inkscape 1.x looks for a user's extensions on the system `os`.
fn user_folder(
    os: &str,
    variable: impl Fn(&str) -> Option<OsString>,
    home: Option<PathBuf>,
) -> Result<PathBuf> {
    let folder = |name| variable(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let at_home = |path: &str| home.as_ref().map(|home| home.join(path));
    let settings = match os {
        "windows" => folder("APPDATA"),
        "macos" => at_home("Library/Application Support/org.inkscape.Inkscape/config"),
        _ => folder("XDG_CONFIG_HOME").or_else(|| at_home(".config")),
    };
    let profile = folder("INKSCAPE_PROFILE_DIR").or(settings.map(|path| path.join("inkscape")));
    profile.map(|path| path.join("extensions")).ok_or_else(|| {
        usage("the folder of Inkscape's settings is unknown").with_remedy(
            "give --dir the folder that Inkscape shows at Preferences > System > User extensions",
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folder(os: &str, variables: &[(&str, &str)]) -> PathBuf {
        let variable = |name: &str| variables.iter().find(|v| v.0 == name).map(|v| v.1.into());
        user_folder(os, variable, Some("/me".into())).unwrap()
    }

    #[test]
    fn each_system_has_its_folder() {
        let mac = "/me/Library/Application Support/org.inkscape.Inkscape/config/inkscape";
        let cases = [
            ("linux", [].as_slice(), "/me/.config/inkscape"),
            ("linux", &[("XDG_CONFIG_HOME", "")], "/me/.config/inkscape"),
            ("freebsd", &[("XDG_CONFIG_HOME", "/xdg")], "/xdg/inkscape"),
            ("macos", &[("XDG_CONFIG_HOME", "/xdg")], mac),
            ("windows", &[("APPDATA", "C:/Roaming")], "C:/Roaming/inkscape"),
            ("windows", &[("APPDATA", "C:/Roaming"), ("INKSCAPE_PROFILE_DIR", "D:/p")], "D:/p"),
        ];
        for (os, variables, profile) in cases {
            assert_eq!(folder(os, variables), Path::new(profile).join("extensions"));
        }
        assert!(user_folder("linux", |_| None, None).unwrap_err().to_string().contains("--dir"));
    }
}
