"""From an address to whole lines: serial ports, VISA and GPIB adapters."""
