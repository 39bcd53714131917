"""The four ways to find Q and r, and the global search that feeds them."""
