import errno

from numba.core import caching

from lattice.base.compiled import compiled


def double(number):
    return 2 * number


def test_compiling_works_with_nowhere_to_cache(monkeypatch):
    def read_only(locator):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", read_only)
    assert compiled(double)(2) == 4


def test_compiling_works_on_a_full_disk(monkeypatch):
    attempts = []

    def full(*arguments):
        attempts.append(arguments)
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(caching.IndexDataCacheFile, "save", full)
    assert compiled(double)(3) == 6
    assert attempts
