"""The static site: the notebooks, the docs and an API reference, rendered by Sphinx."""
