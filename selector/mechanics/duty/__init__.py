"""The loads through a cycle, as samples."""
