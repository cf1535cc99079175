"""The pages that compare rules and ask what-if."""
