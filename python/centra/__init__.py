"""Centra solves time-dependent problems with shocks and kinks."""
