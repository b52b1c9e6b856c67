"""The rules of МИ 1106-86 and the data they judge. Pure: no files, clock or words."""
