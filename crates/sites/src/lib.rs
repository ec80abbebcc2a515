//! Position files as people save them, laid out on a flat map in km.
//!
//! [`read`] takes GeoJSON or delimited text in any common encoding. It never guesses silently: an
//! ambiguous file is a [`SitesError`] with the cause, the line and the [`Remedy`].
//!
//! ```
//! use m2m_sites::{Layout, Options, read};
//!
//! let options = Options::default();
//! let meters = read(b"Meters\nid;Lat;Lon\na;47,37;8,54\nb;47,38;8,54\n", &options)?;
//! let [a, b] = Layout::new(Some(&meters), None, &options)?.devices.unwrap()[..] else { panic!() };
//! assert!((b[1] - a[1] - 1.112).abs() < 0.001);
//! assert_eq!(meters.id(1), "b");
//! # Ok::<(), m2m_sites::SitesError>(())
//! ```

mod columns;
mod delimited;
mod error;
mod geojson;
mod hull;
mod layout;
mod options;
mod positions;
mod text;
mod thousands;

pub use error::{Remedy, SitesError};
pub use layout::Layout;
pub use options::{MAX_FILE_BYTES, MAX_FILE_POINTS, Options, Unit};
pub use positions::Positions;
pub use text::decode;

/// Reads the bytes of a position file. The format is told from the content.
pub fn read(bytes: &[u8], options: &Options) -> Result<Positions, SitesError> {
    let (text, notice) = decode(bytes)?;
    let mut positions = match text.trim_start().strip_prefix('{') {
        Some(_) => geojson::read(&text, options)?,
        None => delimited::read(&text, options)?,
    };
    positions.notices.extend(notice.map(String::from));
    Ok(positions)
}
