"""Inspecting a voice and its replies: coverage, joins and plots."""
