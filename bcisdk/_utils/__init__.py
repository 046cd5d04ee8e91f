"""Array types, lazy imports and atomic writes."""
