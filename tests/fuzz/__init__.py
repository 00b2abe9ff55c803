"""Coverage-guided fuzzers, outside the test run. They need atheris: `python -m tests.fuzz TARGET [SECONDS]`."""
