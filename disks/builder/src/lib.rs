//! Builds the system disk: copies the sources, compiles the units with the bootstrap compiler, adds
//! the fonts, then runs the machine for whatever guest programs must make. The same sources always
//! give the same bytes.

mod fonts;
mod units;

use std::path::{Path, PathBuf};

use swilcan_disk::{Disk, Files, Kind};
use swilcan_manifest::{Error, Manifest, USER_DISK, files_under};

/// The system disk's manifest, from the project's root.
pub const MANIFEST: &str = "disks/system.toml";

pub struct Build {
    pub image: Vec<u8>,
    /// Units that were rejected, and steps that failed. The image holds all the rest.
    pub faults: Vec<Error>,
    /// The host files and folders on which the image depends.
    pub inputs: Vec<PathBuf>,
}

pub fn build(manifest: &Path) -> Result<Build, Error> {
    let manifests = gather(manifest)?;
    let user = manifests[0].user.as_ref().map(|path| Manifest::load(&manifests[0].beside(path)));
    let user = user.transpose()?;

    let mut disk = Disk::scratch()?;
    let mut faults = disk.transaction(|disk| {
        manifests.iter().try_for_each(|manifest| manifest.copy_files(disk))?;
        disk.write("/machine-interface", swilcan_isa::machine_interface().as_bytes())?;
        for (name, bytes) in fonts::files() {
            disk.write(&format!("/fonts/{name}"), &bytes)?;
        }
        units::compile(&manifests, disk)
    })?;
    let mut image = disk.to_bytes()?;
    if faults.is_empty() {
        match run_steps(disk, &manifests, user.as_ref()) {
            Ok(disk) => image = disk.to_bytes()?,
            Err(fault) => faults.push(fault),
        }
    }
    Ok(Build { image, faults, inputs: manifests.iter().chain(&user).flat_map(inputs).collect() })
}

/// The second stage. The files that a step leaves on its own disk join the system's.
fn run_steps(
    mut system: Disk,
    manifests: &[Manifest],
    user: Option<&Manifest>,
) -> Result<Disk, Error> {
    for manifest in manifests {
        for step in &manifest.step {
            let made;
            (system, made) =
                manifest.run_step(step, Files::new(system, Disk::scratch()?))?.into_disks();
            for (path, entry) in made.walk("/")? {
                if entry?.kind == Kind::File {
                    system.write(&path, &made.read(&path)?)?;
                }
            }
        }
    }
    if let Some(user) = user {
        let filled;
        (system, filled) = user.fill(system)?;
        system.write(USER_DISK, &filled.to_bytes()?)?;
    }
    Ok(system)
}

/// The manifest itself, then every `units.toml` in the folders that it names.
fn gather(path: &Path) -> Result<Vec<Manifest>, Error> {
    let top = Manifest::load(path)?;
    let mut manifests = Vec::new();
    for folder in &top.units {
        for path in files_under(&top.beside(folder), &[])? {
            if path.ends_with("units.toml") {
                manifests.push(Manifest::load(&units::without_detours(&path))?);
            }
        }
    }
    manifests.insert(0, top);
    Ok(manifests)
}

fn inputs(manifest: &Manifest) -> impl Iterator<Item = PathBuf> {
    let named = manifest.units.iter().chain(manifest.copy.iter().map(|copy| &copy.from));
    named.map(|path| manifest.beside(path)).chain([manifest.path.clone()])
}
