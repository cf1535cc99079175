"""The pages of a clinic that has weekdays. One without has none of them."""
