"""Tables of samples: as text, in a workbook or as an array."""
