"""What Pilebook prints: forms, drawings and spreadsheets."""
