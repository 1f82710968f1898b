"""Plots, explorers, listings and exercises."""
