"""Turning published networks into study folders."""
