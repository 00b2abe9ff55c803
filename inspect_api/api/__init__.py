"""The JSON API: a file of routes for each resource."""
