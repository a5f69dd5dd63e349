"""Finds a Chromium for the browser tests. Run as a script, it installs one if there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright


def find(playwright):
    candidates = [
        os.environ.get("CHROMIUM"),
        "chromium",
        "google-chrome",
        playwright.chromium.executable_path,
    ]
    return next(filter(None, (shutil.which(each) for each in candidates if each)), None)


def launch(playwright):
    path = find(playwright)
    if path is None:
        raise RuntimeError("No Chromium was found. Run `make test`, or set CHROMIUM to its path.")
    return playwright.chromium.launch(executable_path=path, args=["--disable-quic"])


def install():
    # Debian's own package also works where only package registries can be reached.
    release = Path("/etc/os-release")
    if release.exists() and "\nID=debian" in release.read_text() and os.geteuid() == 0:
        subprocess.run(["apt-get", "update", "-qq"], check=True)
        subprocess.run(["apt-get", "install", "-y", "-qq", "chromium"], check=True)
    else:
        libraries = ["--with-deps"] if sys.platform == "linux" else []
        subprocess.run(
            [sys.executable, "-m", "playwright", "install", *libraries, "chromium"], check=True
        )


if __name__ == "__main__":
    with sync_playwright() as started:
        if find(started) is None:
            install()
