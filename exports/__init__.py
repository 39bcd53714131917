"""Results as users get them."""
