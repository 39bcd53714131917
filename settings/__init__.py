"""What an operator can set, and the defaults that follow from the machine."""
