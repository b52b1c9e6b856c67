"""A small archive: one meter over three years, and two others."""

from datetime import date

from tests.support.sessions import changed, example, for_registry, unfit, write, write_sealed


def fill_archive(workspace):
    """The meter 0421 drifts by 0.4 dB a year at 30 MHz, up to +1.82 dB."""
    for year, reading in ((2024, 99.5), (2025, 99.9), (2026, 100.3)):
        data = changed(
            for_registry(example()),
            verification__date=date(year, 1, 10),
            verification__number=f"{year}-007",
            points__8__readings=[reading] * 3,
        )
        write_sealed(workspace.sessions / str(year) / "0421.toml", data)
    other = {
        "meter__serial": "77",
        "verification__submitted_by": "Завод «Ёлка»",
        "standard__serial": "018",
    }
    write_sealed(workspace.sessions / "bench 2" / "77.toml", changed(unfit(example()), **other))
    write(workspace.sessions / "draft.toml", changed(example(), meter__serial="5", points=[]))
    (workspace.sessions / "damaged.toml").write_text("format = 1\nmeter = \n")
    register = {key: example()[key] for key in ("format", "standard", "equipment")}
    write(
        workspace.register,
        changed(register, verifier="Поверитель", equipment__0__valid_until=date(2027, 1, 5)),
    )
