"""Put a rendered appendix on disk, compare it with what is there, and compile it."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from netsym.errors import InputError
from netsym.files import write_files
from netsym.render.appendix import HEADER

PDF_NAME = "standalone.pdf"
_INSTALL = (
    "install TeX Live with latexmk and pgfplots (Debian or Ubuntu: apt install latexmk lmodern "
    "texlive-latex-recommended texlive-pictures; macOS: MacTeX; Windows: MiKTeX)"
)


def _is_ours(path: Path) -> bool:
    return path.is_file() and path.read_bytes().startswith(HEADER.strip().encode())


def _leftovers(files: Mapping[str, str], folder: Path) -> list[Path]:
    return sorted(
        path for path in folder.glob("*.tex") if path.name not in files and _is_ours(path)
    )


def stale(files: Mapping[str, str], folder: Path) -> list[Path]:
    def current(name: str) -> bool:
        path = folder / name
        return path.is_file() and path.read_bytes().replace(b"\r\n", b"\n") == files[name].encode()

    return [folder / name for name in files if not current(name)] + _leftovers(files, folder)


def write(files: Mapping[str, str], folder: Path, pdf: bytes | None = None) -> None:
    for path in (folder / name for name in files):
        if path.exists() and not _is_ours(path):
            raise InputError(
                f"{path} was not written by netsym and would be lost; move it, or use --out"
            )
    contents: dict[Path, str | bytes] = {folder / name: text for name, text in files.items()}
    write_files(contents | ({folder / PDF_NAME: pdf} if pdf else {}))
    for path in _leftovers(files, folder):
        path.unlink()


def require_latexmk() -> str:
    if found := shutil.which("latexmk"):
        return found
    raise InputError(f"--pdf needs latexmk, which was not found; {_INSTALL}")


def compile_pdf(files: Mapping[str, str]) -> tuple[bytes, list[str]]:
    """The PDF, and TeX's warnings about overfull lines and undefined references."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_files({folder / name: text for name, text in files.items()})
        command = [
            require_latexmk(),
            "-pdf",
            "-norc",
            "-no-shell-escape",
            "-interaction=nonstopmode",
            "-halt-on-error",
            "standalone.tex",
        ]
        run = subprocess.run(
            command,
            cwd=folder,
            capture_output=True,
            env={**os.environ, "max_print_line": "400"},
            check=False,
        )
        log = folder / "standalone.log"
        text = (log.read_bytes() if log.exists() else run.stderr).decode(errors="replace")
        if run.returncode:
            problem = re.search(r"^! .*", text, re.MULTILINE)
            cause = problem[0][2:] if problem else text.strip()[-300:]
            raise InputError(
                f"LaTeX failed: {cause}" + (f"; {_INSTALL}" if "not found" in cause else "")
            )
        warnings = re.findall(
            r"^(?:Overfull .*|LaTeX Warning: .*(?:undefined|multiply).*)", text, re.MULTILINE
        )
        return (folder / PDF_NAME).read_bytes(), warnings
