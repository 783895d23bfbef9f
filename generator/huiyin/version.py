"""The version of both distributions."""

VERSION = "0.1.0"
