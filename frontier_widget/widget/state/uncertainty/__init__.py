"""Resampling and backtests that follow the widget's inputs and limits."""
