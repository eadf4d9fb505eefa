"""From results to each paper's tables, figures and ledger cells."""
