"""Two ways to play a day: the SimPy model, which is the definition, and its compiled twin."""
