"""Adding runs to those already made."""
