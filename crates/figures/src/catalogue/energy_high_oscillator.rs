//! Energy against γ at P_LO = P_RX / 4, redrawn from the paper's equations for its Figure 5.

pub fn build() -> anyhow::Result<crate::product::Product> {
    crate::study::energy::against_fraction(50.0)
}
