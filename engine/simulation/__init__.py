"""Simulates ordering by given policies against the demand that really came."""
