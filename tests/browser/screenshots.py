"""`make screenshots`: the README's pictures, from a fresh demo."""

import subprocess
import tempfile
from pathlib import Path

from PIL import Image

from tests.support.processes import ROOT, Installation, need

from .driving import Person, chromium

IMAGES = ROOT / "docs/images"


def save(image, name):
    image.convert("RGB").quantize(256, dither=Image.Dither.NONE).save(IMAGES / name, optimize=True)


def photograph(person, folder, name, height):
    person.page.set_viewport_size({"width": 1280, "height": height})
    person.page.screenshot(path=folder / name)
    save(Image.open(folder / name), name)


def report_pages(report, folder):
    texts = subprocess.check_output([need("pdftotext"), report, "-"], text=True).split("\f")
    evaluation = next(number for number, text in enumerate(texts) if "The F-N chart:" in text)
    subprocess.run([need("pdftoppm"), "-r", "75", "-png", report, folder / "page"], check=True)
    files = sorted(folder.glob("page-*.png"))
    pages = [Image.open(files[number]) for number in (0, 1, evaluation)]
    sheet = Image.new("RGB", (3 * pages[0].width + 48, pages[0].height + 24), "#dbe2e4")
    for index, page in enumerate(pages):
        sheet.paste(page, (12 + index * (page.width + 12), 12))
    return sheet


def main():
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser, Installation(scratch) as portal:
        folder, engineer = Path(scratch), Person(browser, portal.serve("--demo"), "practitioner", audited=False)
        for link in ("Cabin below a debris-flow gully", "Debris flow at Cabin"):
            engineer.press(link)
        photograph(engineer, folder, "wizard.png", 900)
        for link in ("Projects", "Cliff-base track", "Grid"):
            engineer.press(link)
        engineer.cell("hazards", 7, "annual_probability").click()
        photograph(engineer, folder, "grid.png", 900)
        engineer.press("Results")
        photograph(engineer, folder, "results.png", 1120)
        for link in ("Projects", "Park office", "Results"):
            engineer.press(link)
        engineer.press("Signed draft PDF")
        save(report_pages(engineer.download("Download the PDF", folder / "report.pdf"), folder), "report.png")
        engineer.go(
            portal.python(
                "from assessments.models import Terrain; print(Terrain.objects.get().get_absolute_url())"
            ).strip()
        )
        engineer.control("Run the study").click()
        engineer.sees("Reach along the chainage")
        engineer.page.wait_for_load_state("networkidle")
        photograph(engineer, folder, "terrain.png", 1010)
        manager = Person(browser, engineer.server, "manager", audited=False)
        manager.press("Waterfall Circuit", manager.page.locator("#reassessments"))
        photograph(manager, folder, "site.png", 1000)


if __name__ == "__main__":
    main()
