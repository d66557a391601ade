"""What all models share: the terms of GE, their sum, its states, and storage."""
