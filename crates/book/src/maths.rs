//! TeX to MathML, which browsers draw without a script.

use anyhow::{Result, anyhow};
use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};

use crate::html;

const MACROS: [(&str, &str); 6] = [
    ("E", r"\mathbb{E}"),
    ("Prob", r"\mathbb{P}"),
    ("dd", r"\,\mathrm{d}"),
    ("sub", r"_{\mathrm{#1}}"),
    ("PT", r"P_{\mathrm{T}}"),
    ("Pmax", r"P_{\mathrm{Tmax}}"),
];

pub struct Maths(LatexToMathML);

impl Maths {
    pub fn new() -> Result<Self> {
        let macros = MACROS.map(|(name, body)| (name.into(), body.into())).to_vec();
        let converter = LatexToMathML::new(MathCoreConfig { macros, ..Default::default() });
        Ok(Self(converter.map_err(|(error, _, body)| anyhow!("bad macro {body}: {error}"))?))
    }

    fn convert(&self, tex: &str, display: MathDisplay) -> Result<String> {
        let converted = self
            .0
            .convert_with_local_state(tex, display)
            .map_err(|error| anyhow!("bad TeX in `{}`: {error}", tex.trim()))?;
        Ok(html::inert(&converted.mathml))
    }

    pub fn inline(&self, tex: &str) -> Result<String> {
        self.convert(tex, MathDisplay::Inline)
    }

    /// A displayed equation, with its anchor and number if it has them. It scrolls if it is too wide.
    pub fn display(&self, tex: &str, numbered: Option<(&str, &str)>) -> Result<String> {
        let maths = self.convert(tex, MathDisplay::Block)?;
        let (id, number) = numbered
            .map(|(id, number)| {
                (format!(r#" id="{id}""#), format!(r##"<a href="#{id}">({number})</a>"##))
            })
            .unwrap_or_default();
        Ok(format!("\n<div class=\"equation\"{id}><div>{maths}</div>{number}</div>\n"))
    }
}
