"""Work that outlives a page: background jobs, and what is saved."""
