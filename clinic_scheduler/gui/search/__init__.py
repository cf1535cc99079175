"""The page on which the best schedule is searched for."""
