import os
import subprocess
import sys

import pytest

PROGRAM = "from tui.base.charset import has_utf8; print(has_utf8())"


# Python changes the environment as it starts, so each case needs a process of its own. The
# answers are the same whether or not the machine has installed these locales.
@pytest.mark.parametrize(
    ("variables", "is_utf8"),
    [
        ({"LANG": "en_US.ISO-8859-1"}, False),
        ({"LANG": "ja_JP.eucJP"}, False),
        ({"LANG": "de_DE@euro"}, False),
        ({"LANG": "en_US"}, False),
        ({"LANG": "en_US.UTF-8", "LC_CTYPE": "ru_RU.KOI8-R"}, False),
        ({"LANG": "en_US.UTF-8", "LC_ALL": "en_US.ISO-8859-1"}, False),
        ({"LANG": "en_US.UTF-8", "LC_ALL": "C"}, False),
        ({"LANG": "en_US.UTF-8", "PYTHONIOENCODING": "latin-1"}, False),
        ({}, True),
        ({"LANG": "C"}, True),
        ({"LANG": "fi_FI.UTF-8"}, True),
        ({"LANG": "sr_RS.utf8@latin"}, True),
        ({"LANG": "en_US.ISO-8859-1", "LC_CTYPE": "C.UTF-8"}, True),
        ({"LANG": "en_US.ISO-8859-1", "LC_ALL": "C.UTF-8"}, True),
        ({"LC_CTYPE": "UTF-8"}, True),  # what macOS sends through SSH
    ],
)
def test_the_locale_that_the_user_named_decides(variables, is_utf8):
    others = {name: os.environ[name] for name in os.environ if not name.startswith(("LC_", "LANG"))}
    answer = subprocess.check_output([sys.executable, "-c", PROGRAM], env=others | variables)
    assert answer.decode().strip() == str(is_utf8)
