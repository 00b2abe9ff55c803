"""Reads the files that a site keeps: bytes in, designs and records out. No database."""
