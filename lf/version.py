"""The version of lfkit."""

VERSION = "0.2.0"
