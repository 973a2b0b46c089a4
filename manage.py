#!/usr/bin/env python3
"""The same as the `riskportal` command."""

from riskportal.cli import main

if __name__ == "__main__":
    main()
