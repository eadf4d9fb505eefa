"""Tables as people save them, in and out. Nothing here knows a model."""
