"""What Orderpoint tells its users, and the errors that carry it."""
