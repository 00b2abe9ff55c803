"""What Pilebook prints."""
