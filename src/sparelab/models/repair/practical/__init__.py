"""The policy `practical`: one rule for a shop of any size and load, and a bound on its gap."""
