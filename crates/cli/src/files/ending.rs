//! The format that a file's name promises.

use std::path::Path;

use anyhow::{Result, bail};
use m2m_plot::ImageFormat;

/// Endings that other programs take at their word. Any other, such as `.txt`, promises nothing.
const FORMATS: &str = "\
    svg svgz png apng pdf jpg jpeg jfif jp2 jxl gif bmp tif tiff webp avif heic heif ico tga ppm \
    pgm pbm pnm psd ps eps ai emf wmf pgf tikz dxf \
    csv tsv json jsonl ndjson xml yaml yml toml html htm tex rtf doc docx odt odg ppt pptx odp \
    xls xlsx xlsm xlsb ods fods numbers parquet feather arrow avro orc h5 hdf5 nc mat npy npz pkl \
    pickle rds rda rdata dta sav db sqlite sqlite3 duckdb \
    geojson geojsonl geojsons topojson geoparquet gpkg shp shx dbf kml kmz gpx gml fgb wkt wkb \
    zip gz tgz bz2 xz zst lz4 7z rar tar";

/// The format that a name says, if any, as its ending in lower case.
pub fn promised(path: &Path) -> Option<&'static str> {
    let name = path.file_name()?.to_string_lossy();
    let (_, ending) = name.rsplit_once('.')?;
    FORMATS.split(' ').find(|known| known.eq_ignore_ascii_case(ending))
}

/// Refuses a name that says a format other than those in which `what` is written.
pub fn check(path: &Path, what: &str, written: &[&str]) -> Result<()> {
    let Some(ending) = promised(path).filter(|ending| !written.contains(ending)) else {
        return Ok(());
    };
    let mut choices = format!(".{}", written.join(", ."));
    if let Some(comma) = choices.rfind(',') {
        choices.replace_range(comma..=comma, " or");
    }
    bail!(
        "cannot write {}: m2m does not write {what} as .{ending}; end the name in {choices}",
        path.display()
    )
}

/// The format for a picture: the one that its name says, or else SVG.
pub fn image_format(path: &Path) -> Result<ImageFormat> {
    let formats = || ImageFormat::ALL.iter().copied();
    check(path, "a picture", &Vec::from_iter(formats().map(ImageFormat::ending)))?;
    Ok(formats().find(|format| Some(format.ending()) == promised(path)).unwrap_or(ImageFormat::Svg))
}
