"""Compiles Verilog with slang, and fails on any error or warning.

Each argument is one slang command line, such as "-DFORMAL soc.v soc_tb.v".
"""

import sys

from pyslang.driver import Driver


def is_accepted(arguments: str) -> bool:
    driver = Driver()
    driver.addStandardArgs()
    return bool(
        driver.parseCommandLine(f"slang -Wextra -Werror {arguments}")
        and driver.processOptions()
        and driver.parseAllSources()
        and driver.runFullCompilation(quiet=True)
    )


if __name__ == "__main__":
    refused = [arguments for arguments in sys.argv[1:] if not is_accepted(arguments)]
    sys.exit(f"slang refused: {refused}" if refused else 0)
