"""Users' tables, in four steps that know little of each other:

1. `formats` turns a file into a `grid` of cells;
2. `finding` and `rows` find the table in the grid;
3. `headings` and `meanings` give its `columns` their meanings and units;
4. `values` and `contents` check what it holds.

`reading` takes them in turn, and accounts for every number that was not used.
"""
