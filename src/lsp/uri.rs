//! Between `file:` URIs and paths.

use lsp_types::Uri;
use std::path::{Path, PathBuf};

/// The path, unless the URI is of something else, such as a buffer that has never been saved.
pub fn to_path(uri: &Uri) -> Option<PathBuf> {
    if !uri.scheme()?.eq_lowercase("file") {
        return None;
    }
    let path = uri.path().as_estr().decode().into_string_lossy();
    // There, `/C:/a` stands for `C:/a`.
    let drive = path.strip_prefix('/').filter(|_| cfg!(windows));
    Some(PathBuf::from(drive.unwrap_or(&path))).filter(|it| it.file_name().is_some())
}

/// The URI of an absolute path.
pub fn from_path(path: &Path) -> Option<Uri> {
    let mut text = String::from("file:///");
    for byte in path.to_str()?.trim_start_matches('/').bytes() {
        match byte {
            b'\\' if cfg!(windows) => text.push('/'),
            b'/' | b'-' | b'.' | b'_' | b'~' => text.push(byte.into()),
            _ if byte.is_ascii_alphanumeric() => text.push(byte.into()),
            _ => text += &format!("%{byte:02X}"),
        }
    }
    text.parse().ok()
}
