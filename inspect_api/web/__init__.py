"""What the API, the office and the tablet's pages share: who may ask, how much, and how a failure is told."""
