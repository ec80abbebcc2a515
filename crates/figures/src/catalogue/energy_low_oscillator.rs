//! The paper's Figure 4.

pub fn build() -> anyhow::Result<crate::product::Product> {
    crate::study::energy::against_fraction(5.0)
}
