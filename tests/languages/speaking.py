"""Languages to test with."""

import io
import re
from gettext import GNUTranslations, NullTranslations


def from_compiled(content):
    return GNUTranslations(io.BytesIO(content))


class Shouting(NullTranslations):
    """Whatever is translated comes out in capitals, but for its placeholders."""

    def gettext(self, message):
        return re.sub(r"(\{[^}]*\}|%\(\w+\)s)|[a-z]", lambda found: found[1] or found[0].upper(), message)

    def ngettext(self, one, many, count):
        return self.gettext(one if count == 1 else many)
