"""The version of lfkit."""

VERSION = "0.1.0"
