"""The page on which a schedule is seen, changed by hand and compared."""
