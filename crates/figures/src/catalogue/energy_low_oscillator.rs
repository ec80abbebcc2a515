//! Energy against γ at P_LO = 5 mW, redrawn from the paper's equations for its Figure 4.

pub fn build() -> anyhow::Result<crate::product::Product> {
    crate::study::energy::against_fraction(5.0)
}
