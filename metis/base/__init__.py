"""What every stage stands on: errors, files, stored models and progress."""
