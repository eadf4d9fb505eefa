"""Van Wijk, Adan and van Houtum (2009): tables, figures and ledger cells."""
