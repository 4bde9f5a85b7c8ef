"""How large an input may be. The size of a file is limited in modelgen.files."""

from modelgen.errors import InputError

MAX_ROWS = 250_000
MAX_COLUMNS = 20_000
MAX_SHEET_CELLS = 10_000_000
MAX_POINTS = 1_000_000
MAX_PORTS = 256
MAX_ELEMENTS = 10_000_000


def require_network_size(ports: int, points: int = 1) -> None:
    if not 1 <= ports <= MAX_PORTS:
        raise InputError(f"{ports} ports, but the limit is 1 to {MAX_PORTS}")
    if points > MAX_POINTS:
        raise InputError(f"over the limit of {MAX_POINTS:,} frequencies")
    if points * ports**2 > MAX_ELEMENTS:
        raise InputError(f"over the limit of {MAX_ELEMENTS:,} S-parameters (frequencies times ports squared)")
