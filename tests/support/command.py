"""The installed command."""

import json
import subprocess
import sys
from pathlib import Path

POVERKA = str(Path(sys.executable).with_name("poverka"))


def poverka(*arguments, **options):
    command = [POVERKA, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode != 70, done.stderr
    return done


def json_lines(done):
    return [json.loads(line) for line in done.stdout.splitlines()]
