import re

from poverka.language.i18n import _, pgettext, speaking
from tools.catalogue import read_catalogue, source_messages


def test_every_message_is_translated_compiled_and_keeps_its_placeholders():
    catalogue, wanted = read_catalogue(), source_messages()
    assert len(catalogue) == len(wanted), "run make catalogue"
    for message in filter(lambda message: message.id, wanted):
        russian = catalogue.get(message.id, message.context).string
        is_worded = re.search("[a-z]", re.sub("{.*?}", "", str(message.id)), re.IGNORECASE)
        assert re.search("[А-яЁё]", russian) or not is_worded, message.id
        assert sorted(re.findall("{.*?}", russian)) == sorted(re.findall("{.*?}", message.id))
        with speaking("ru"):
            compiled = pgettext(message.context, message.id) if message.context else _(message.id)
        assert compiled == russian, "run make catalogue"
