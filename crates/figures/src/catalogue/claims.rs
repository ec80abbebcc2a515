//! The ledger of the paper's claims.

use anyhow::Result;
use m2m_ledger::Verdict;
use m2m_numerics::significant;

use crate::product::{Product, numbers, texts};

pub fn build() -> Result<Product> {
    let claims = m2m_ledger::claims()?;
    let count = |verdict: Verdict| {
        claims.iter().filter(|claim| claim.finding.verdict == verdict).count() as f64
    };
    let counts =
        Verdict::ALL.map(|verdict| (format!("{verdict:?}").to_lowercase(), count(verdict)));
    Ok(Product::default()
        .with_numbers(counts)
        .with_numbers([("all", claims.len() as f64)])
        .with_table(
            "claims",
            vec![
                texts("source", claims.iter().map(|claim| claim.source)),
                texts("claim", claims.iter().map(|claim| claim.statement)),
                texts("verdict", claims.iter().map(|claim| claim.finding.verdict.name())),
                numbers(
                    "measure",
                    claims.iter().map(|claim| significant(claim.finding.measure, 3)),
                ),
                texts("evidence", claims.iter().map(|claim| &claim.finding.evidence)),
                texts("page", claims.iter().map(|claim| claim.page)),
                texts("heading", claims.iter().map(|claim| claim.heading)),
                texts("unit", claims.iter().map(|claim| claim.finding.unit)),
                texts("scope", claims.iter().map(|claim| &claim.finding.scope)),
            ],
        ))
}
