//! From the coordinates of one or two files to one flat map.

mod crs;
mod earth;
mod frame;
mod hull;
mod layout;
mod plausibility;

pub use self::crs::{Crs, best_declaration, epsg_code};
pub use self::layout::Layout;
