"""What a search found, and the fields that follow from it. Nothing here searches."""
