"""Long work, queued for the job runner."""
