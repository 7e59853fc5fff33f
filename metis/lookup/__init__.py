"""Dictionary lookup: readings in, units with bags of target lemmas out."""
