//! The paper's Figure 5, with P_LO = P_RX / 4.

pub fn build() -> anyhow::Result<crate::product::Product> {
    crate::study::energy::against_fraction(50.0)
}
