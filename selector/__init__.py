"""Find the smallest linear guide that meets a life."""
