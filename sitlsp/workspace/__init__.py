"""Work that outlives a page: background tasks, and what is saved."""
