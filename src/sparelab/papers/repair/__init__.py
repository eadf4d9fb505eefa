"""The tables, figures and ledger cells of the repair paper."""
