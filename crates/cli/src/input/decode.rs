//! From bytes to text with plain line ends.

use anyhow::{Result, bail, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Follows a byte-order mark, knows UTF-16 without one by its zero bytes, and falls back from
/// UTF-8 to Windows-1252. Digits are the same in every legacy code page, so that last guess can
/// only affect labels and comments.
pub fn decode(bytes: &[u8], notes: &mut Vec<String>) -> Result<String> {
    if bytes.starts_with(b"PK\x03\x04")
        || bytes.starts_with(b"\xd0\xcf\x11\xe0")
        || bytes.starts_with(b"\x1f\x8b")
    {
        bail!("found a workbook or an archive, expected text or .npy; save the matrix as CSV");
    }
    let zeros =
        |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match (zeros(0), zeros(1)) {
        (_, odd) if odd > bytes.len() / 4 => (UTF_16LE, 0),
        (even, _) if even > bytes.len() / 4 => (UTF_16BE, 0),
        _ if std::str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    ensure!(!damaged, "found bytes that are not valid {}, expected text", encoding.name());
    ensure!(
        !text.contains('\0'),
        "found binary data, expected text in UTF-8, UTF-16 or a code page, or .npy"
    );
    if encoding == WINDOWS_1252 {
        notes.push("it is not UTF-8, so it was read as Windows-1252".into());
    }
    // DOS ends a file with Ctrl-Z, and joined files keep their marks.
    Ok(text
        .trim_end_matches('\x1a')
        .replace(['\u{feff}', '\u{200b}'], "")
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}
