import pkgutil
from importlib import import_module

from ratexl.case import checks
from ratexl.case.checks.base import Check


def test_every_check_that_is_written_is_run():
    written = [
        value.find.__name__
        for module in pkgutil.iter_modules(checks.__path__, f"{checks.__name__}.")
        for value in vars(import_module(module.name)).values()
        if isinstance(value, Check)
    ]
    assert sorted(written) == sorted(check.find.__name__ for check in checks.CHECKS)
