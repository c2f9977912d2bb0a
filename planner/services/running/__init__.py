"""Running the service: its settings, health, backups and demo."""
