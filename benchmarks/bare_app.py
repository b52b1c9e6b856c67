"""The baseline for the screen: one input, a 30-row table, no cursor blink."""

from textual.app import App, ComposeResult
from textual.widgets import DataTable, Input


class Bare(App[None]):
    def compose(self) -> ComposeResult:
        field = Input()
        field.cursor_blink = False
        yield field
        table: DataTable[str] = DataTable()
        table.add_columns("Band", "MHz", "Reference", "Mean", "Error", "Status")
        table.add_rows([["I", str(row), "96.40", "97.30", "+0.90", "ready"] for row in range(30)])
        yield table


if __name__ == "__main__":
    Bare().run()
