import json
import tempfile

from tests.browser.driving import Person, chromium
from tests.support.documents import many_hazards
from tests.support.processes import Installation, until

from .timing import p95

# From the key's event to the frames that show the row's new risk, and then every share and the verdicts.
_WATCH = """
window.times = [];
addEventListener("keydown", (event) => (window.began = event.timeStamp), true);
for (const name of ["grid:row-shown", "grid:shown"]) {
  document.getElementById("grid").addEventListener(name, () =>
    requestAnimationFrame(() => setTimeout(() => times.push(performance.now() - began))));
}
"""
_UNFINISHED = """
from assessments.models import Job
print(Job.objects.exclude(state=Job.State.DONE).count())
"""


def grid():
    with tempfile.TemporaryDirectory() as folder, Installation(folder) as installation, chromium() as browser:
        server = installation.serve("--demo")
        installation.python(f"""
import json
from assessments.services import drafts
from riskportal.accounts.models import User
document = json.loads({json.dumps(many_hazards(200) | {"title": "Two hundred"})!r})
drafts.create(User.objects.get(email="practitioner@demo.example"), {{"park": "P", "name": "S"}}, document)
""")
        until(lambda: installation.python(_UNFINISHED).strip() == "0", 120)  # the new demo's own reports
        engineer = Person(browser, server, "practitioner", audited=False)
        for link in ("Two hundred", "Grid"):
            engineer.press(link)
        page, times = engineer.page, []
        page.evaluate(_WATCH)
        engineer.cell("hazards", 1, "length_m").click()
        for row in range(101):
            risk = page.locator(".risk").nth(row)
            before = risk.text_content()
            page.evaluate("times.length = 0")
            page.keyboard.press("7")
            page.wait_for_timeout(300)
            times.append(
                page.evaluate(
                    "new Promise(function wait(done) { times.length > 1 ? done(times) : setTimeout(wait, 50, done) })"
                )
            )
            assert risk.text_content() not in (before, "")
            page.keyboard.press("Enter")
            page.wait_for_timeout(100)
        own, whole = zip(*times[1:], strict=True)
        yield "An edit in a grid of 200 rows, from the key to its new risk on the screen, p95", p95(own), "ms", 100
        yield "The same, to every share and the verdicts", p95(whole), "ms", None
