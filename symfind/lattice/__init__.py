"""Integer normal forms, and the reduction of bases."""
