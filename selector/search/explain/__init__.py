"""What is said of an answer: its figures, assumptions, headroom and remedies."""
