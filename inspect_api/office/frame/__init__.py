"""What every page shares: its guard, language, forms, paging and rendering."""
