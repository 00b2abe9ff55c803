"""What the records mean: designs and boreholes, verdicts and sign-offs, capacity and tests."""
