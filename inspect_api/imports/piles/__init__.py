"""Ledgers, schedules and readings files → designs and readings."""
