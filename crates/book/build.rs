//! Picks the maths font out of `typst-assets`, so that its other fonts stay out of the program.

use std::path::PathBuf;
use std::{env, fs};

const NAME: &[u8] = b"NewCMMath-Book";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let font = typst_assets::fonts()
        .find(|font| font.windows(NAME.len()).any(|name| name == NAME))
        .expect("typst-assets holds the maths font");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    fs::write(out.join("math.otf"), font).expect("OUT_DIR is writable");
}
