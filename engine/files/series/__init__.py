"""Reads time series: tables, arrays, EEG trials and EDF."""
