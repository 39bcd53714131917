"""The shapes of responses. The specification is made from these, and the tests hold responses to it."""
