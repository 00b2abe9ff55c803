"""Designs and boreholes, in forms."""
