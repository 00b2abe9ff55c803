"""What the API takes and gives, by resource. A command's `--json` prints the same, so none needs a request."""
