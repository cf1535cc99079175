"""AS-MPS: the search for the cheapest way to put patients of several types into slots."""
