"""Stock, repair priority and emergency repair in one repair shop."""
