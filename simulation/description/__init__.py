"""What the user describes: the clinic and its schedules, what may be booked, and validation."""
