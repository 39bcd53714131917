"""The forecasting method that blends exponentially smoothed levels, with a yearly season."""
