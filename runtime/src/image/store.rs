//! Replaces files so that a kill or a full disk leaves the old one whole.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The file that a path leads to, which need not exist yet, and its folder.
fn resolve(path: &Path) -> (PathBuf, PathBuf) {
    let folder_of = |path: &Path| match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder.to_owned(),
        _ => PathBuf::from("."),
    };
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(target);
    }
    let folder = folder_of(&path);
    (path, folder)
}

/// Has `write` fill a new file, which then takes the place of any at `path`, with its permissions.
pub fn replace_file(
    path: &Path,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe can only be written, not replaced.
        return write(&mut File::options().write(true).open(path)?);
    }
    let (path, folder) = resolve(path);
    let mut new = tempfile::Builder::new()
        .prefix(".little-")
        .permissions(Permissions::from_mode(if old.is_some() { 0o600 } else { 0o666 }))
        .tempfile_in(&folder)
        // The library's message would name a temporary file, of which the user knows nothing.
        .map_err(|error| fs::metadata(&folder).err().unwrap_or_else(|| error.kind().into()))?;
    write(new.as_file_mut())?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.as_file().sync_all()?;
    new.persist(path).map_err(|failure| failure.error)?;
    // The file is in place by now, whether or not its folder can be synced.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Makes commands that read an image and write it back take turns, for as long as it is held.
pub struct Lock {
    _folder: File,
}

impl Lock {
    /// Waits for the lock. It is the folder's, since the file is replaced and may not exist yet.
    pub fn acquire(image: &Path) -> io::Result<Self> {
        let folder = File::open(resolve(image).1)?;
        folder.lock()?;
        Ok(Self { _folder: folder })
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_failed_write_leaves_only_the_old_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("image");
        fs::write(&path, "old").unwrap();
        let outcome = replace_file(&path, |file| {
            file.write_all(b"half")?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(outcome.is_err());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn links_and_permissions_stay() {
        let folder = tempfile::tempdir().unwrap();
        let (path, link) = (folder.path().join("image"), folder.path().join("link"));
        std::os::unix::fs::symlink("image", &link).unwrap();
        replace_file(&link, |file| file.write_all(b"old")).unwrap();
        fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
        replace_file(&link, |file| file.write_all(b"new")).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o640);
    }
}
