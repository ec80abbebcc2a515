//! From bytes to text, and from text to numbers and line numbers.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::memchr_iter;

use crate::SitesError;

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252. That last is
/// an inference, so it comes with a notice.
pub fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, Option<&'static str>), SitesError> {
    if bytes.starts_with(b"PK\x03\x04")
        || bytes.starts_with(b"\x1f\x8b")
        || bytes.starts_with(b"\xd0\xcf\x11\xe0")
    {
        return Err(SitesError::new(
            "this is a workbook or a compressed file; unpack it, or save it as text",
        ));
    }
    let head = &bytes[..bytes.len().min(400)];
    let mostly_zero = |parity| {
        4 * head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() > head.len()
    };
    let (encoding, mark) =
        Encoding::for_bom(bytes).unwrap_or(match (mostly_zero(0), mostly_zero(1)) {
            (true, false) => (UTF_16BE, 0),
            (false, true) => (UTF_16LE, 0),
            _ => (UTF_8, 0),
        });
    let decoded = match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])
    {
        Some(text) => (text, None),
        None if encoding == UTF_8 => {
            let text = WINDOWS_1252.decode_without_bom_handling(&bytes[mark..]).0;
            (text, Some("The file is not UTF-8, so its text was read as Windows-1252."))
        }
        None => {
            return Err(SitesError::new("the file starts as UTF-16, but is damaged or cut short"));
        }
    };
    if decoded.0.contains('\0') {
        return Err(SitesError::new(
            "this is not text in UTF-8, UTF-16 or Windows-1252; export it as CSV in UTF-8",
        ));
    }
    Ok(decoded)
}

/// A finite number, with a decimal point or comma, and perhaps a typographic minus or a degree sign.
pub(crate) fn number(cell: &str) -> Option<f64> {
    let tidied = || {
        cell.trim()
            .trim_start_matches('\'')
            .trim_end_matches('°')
            .replace(',', ".")
            .replace('−', "-")
            .parse()
    };
    cell.parse().or_else(|_| tidied()).ok().filter(|value: &f64| value.is_finite())
}

/// Finds the line of each of a rising series of offsets, in one pass.
pub(crate) struct Lines<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), offset: 0, line: 1 }
    }

    /// The line of the first byte from `offset` on that is not a line break.
    pub fn at(&mut self, offset: usize) -> usize {
        let start = offset.clamp(self.offset, self.text.len());
        let breaks = self.text[start..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n'));
        let end = start + breaks.count();
        let passed = &self.text[std::mem::replace(&mut self.offset, end)..end];
        let is_lone = |&at: &usize| passed.get(at + 1) != Some(&b'\n');
        self.line +=
            memchr_iter(b'\n', passed).count() + memchr_iter(b'\r', passed).filter(is_lone).count();
        self.line
    }
}
