"""Results that go past the papers."""
