//! `swilcan disk`: making, inspecting and looking after disk images from the host.

mod inspect;
mod transfer;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use indicatif::{ProgressBar, ProgressStyle};
use swilcan_disk::{Access, Disk, Error, Kind, Pinned};

use crate::launch::{BuiltIn, new_disk_from_manifest};
use crate::{Failure, note};

#[derive(Args)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Make a disk image
    New {
        /// The image to make, which must not exist
        disk: PathBuf,
        /// Fill it as this manifest describes
        #[arg(long, value_name = "MANIFEST")]
        from: Option<PathBuf>,
    },
    /// Copy a disk image; of a damaged one, all that is whole
    Copy {
        /// The image to read
        disk: PathBuf,
        /// The image to make, which must not exist
        copy: PathBuf,
    },
    /// Describe a disk image and list its stores
    Info {
        /// The image
        disk: PathBuf,
    },
    /// List a folder of a disk image
    Ls {
        /// The image
        disk: PathBuf,
        /// The folder or file
        #[arg(default_value = "/")]
        path: String,
        /// List everything under it, by full path
        #[arg(short, long)]
        recursive: bool,
    },
    /// Copy a file or a whole folder out of a disk image
    Get {
        /// The image
        disk: PathBuf,
        /// The file or folder on the disk
        path: String,
        /// Where to put it; `-` is standard output [default: its own name, in this folder]
        #[arg(value_name = "HOSTFILE")]
        host_file: Option<PathBuf>,
    },
    /// Copy a file or a whole folder into a disk image
    Put {
        /// The image
        disk: PathBuf,
        /// The file or folder to copy; `-` is standard input
        #[arg(value_name = "HOSTFILE")]
        host_file: PathBuf,
        /// Where to put it on the disk [default: its own name, in /]
        path: Option<String>,
    },
    /// Remove files or folders from a disk image
    Rm {
        /// The image
        disk: PathBuf,
        /// The files or folders
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<String>,
        /// Accepted for habit's sake: a folder always goes with all that is in it
        #[arg(short, long, hide = true)]
        recursive: bool,
    },
    /// Verify every record and reference of a disk image
    Check {
        /// The image
        disk: PathBuf,
    },
    /// Reclaim the stored objects that nothing reaches, and shrink the image
    Gc {
        /// The image
        disk: PathBuf,
    },
}

pub fn run(arguments: Arguments, built_in: BuiltIn) -> Result<(), Failure> {
    match arguments.action {
        Action::New { disk, from: None } => Disk::create(&disk).map(drop).map_err(Failure::new),
        Action::New { disk, from: Some(manifest) } => {
            new_disk_from_manifest(built_in, &disk, &manifest)
        }
        Action::Copy { disk, copy } => copy_disk(&disk, &copy),
        Action::Info { disk } => inspect::describe(&disk),
        Action::Ls { disk, path, recursive } => inspect::list(&disk, &path, recursive),
        Action::Get { disk, path, host_file } => transfer::get(&disk, &path, host_file),
        Action::Put { disk, host_file, path } => transfer::put(&disk, &host_file, path),
        Action::Rm { disk, paths, .. } => remove(&disk, &paths),
        Action::Check { disk } => inspect::check(&disk),
        Action::Gc { disk } => collect(&disk),
    }
}

fn open(image: &Path, access: Access) -> Result<Disk, Failure> {
    let mut disk = Disk::open(image, access).map_err(Failure::new)?;
    disk.be_thorough();
    Ok(disk)
}

/// A failure that concerns one path on a disk.
fn failure_at(image: &Path, path: &str, cause: impl Display) -> Failure {
    Failure::about(image, format!("{}: {cause}", swilcan_disk::path::printable(path.as_bytes())))
}

fn say(line: impl Display) -> Result<(), Failure> {
    writeln!(io::stdout(), "{line}").map_err(Failure::from_output)
}

/// A number and its noun: `1 file`, `2 files`.
fn counted(number: u64, noun: &str) -> String {
    let ending = if noun.ends_with('s') { "es" } else { "s" };
    format!("{number} {noun}{}", if number == 1 { "" } else { ending })
}

/// Does long work under a progress bar, which shows only on a terminal.
fn with_progress<T>(title: &'static str, work: impl FnOnce(&mut dyn FnMut(u64, u64)) -> T) -> T {
    let style = ProgressStyle::with_template("{msg} [{bar:40}] {percent}%")
        .map_or_else(|_| ProgressStyle::default_bar(), |style| style.progress_chars("=> "));
    let bar = ProgressBar::new(1000).with_style(style).with_message(title);
    let result = work(&mut |done, total| bar.set_position(done.min(total) / (total / 1000).max(1)));
    bar.finish_and_clear();
    result
}

fn copy_disk(image: &Path, target: &Path) -> Result<(), Failure> {
    let original = open(image, Access::Salvage)?;
    let mut copy = Disk::create(target).map_err(Failure::new)?;
    let copied = with_progress("copying", |progress| original.copy_into(&mut copy, progress));
    drop(copy);
    let damage = copied.map_err(|error| {
        let _ = std::fs::remove_file(target);
        Failure::about(if matches!(error, Error::Damaged(_)) { image } else { target }, error)
    })?;
    if damage.is_empty() {
        return Ok(());
    }
    damage.iter().for_each(note);
    let outcome = format!("the disk is damaged; all that is whole is in {}", target.display());
    Err(Failure::about(image, outcome))
}

fn remove(image: &Path, paths: &[String]) -> Result<(), Failure> {
    let mut failed = "";
    let removed = open(image, Access::Write)?.transaction(|disk| {
        paths.iter().try_for_each(|path| {
            failed = path;
            match disk.entry(path)? {
                root if root.name.is_empty() => Err(Error::Denied),
                folder if folder.kind == Kind::Folder => disk.remove_all(path),
                _ => disk.remove(path),
            }
        })
    });
    removed.map_err(|error| failure_at(image, failed, error))
}

fn collect(image: &Path) -> Result<(), Failure> {
    let named = |error| Failure::about(image, error);
    let mut disk = open(image, Access::Write)?;
    let before = disk.size().map_err(named)?;
    let reclaimed = with_progress("collecting", |progress| {
        let reclaimed = disk.collect(&Pinned::default(), progress)?;
        disk.shrink().map(|()| reclaimed)
    });
    let (reclaimed, after) = (reclaimed.map_err(named)?, disk.size().map_err(named)?);
    say(format!(
        "{}: reclaimed {} and {}; the image went from {before} to {after} bytes",
        image.display(),
        counted(reclaimed.objects, "object"),
        counted(reclaimed.stores.into(), "removed store"),
    ))
}
