"""Reading a PDF or a Word file as other programs do."""

import subprocess

from .processes import need


def poppler(tool, content, folder, *arguments):
    (folder / "report.pdf").write_bytes(content)
    return subprocess.run([need(tool), "report.pdf", *arguments], cwd=folder, capture_output=True, text=True).stdout


def pages_of(content, folder):
    return [" ".join(page.split()) for page in poppler("pdftotext", content, folder, "-").split("\f")[:-1]]


def as_pdf(word, folder):
    (folder / "copy.docx").write_bytes(word)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [need("soffice"), profile, "--headless", "--convert-to", "pdf", "copy.docx"]
    subprocess.run(command, cwd=folder, capture_output=True, check=True)
    return (folder / "copy.pdf").read_bytes()
