"""The scheduler, the job runner and webhooks."""
