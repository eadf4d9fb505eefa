"""Lamghari-Idrissi, Basten and van Houtum (2020): tables, figures and ledger cells."""
