"""The files that go to ФГИС «Аршин» and to Росаккредитация, and Аршин's answer."""
