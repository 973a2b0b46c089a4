import io
import json
from datetime import UTC, datetime, timedelta

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile as Upload
from django.utils import timezone

from assessments.examples.sites import sites
from assessments.models import Job, Report
from assessments.reports import pdf, signing
from assessments.reports.certificate import self_signed
from assessments.services import jobs, reports, workflow
from assessments.storage import files
from assessments.tasks import HANDLERS
from tests.support.documents import example
from tests.support.pages import InProcess
from tests.support.printed import pages_of, poppler
from tests.support.processes import free_port
from tests.support.servers import timestamp_service

from .conftest import approve, draft, edit, start, submitted, work
from .test_photographs import picture


def report_of(user, assessment):
    job = reports.request_draft(user.account, assessment)
    work()
    return files.read(files.report(Report.objects.get(job=job).sha256))


def test_a_draft_report_from_request_to_download(owner, tmp_path):
    hostile = '<img src="file:///etc/hostname"> & <b>'
    assessment = start(
        owner,
        example("guideline-5")
        | {"title": hostile, "conclusions": "Long. " * 3000, "recommendations": "Also long. " * 1500},
    )
    owner.get(f"/assessments/{assessment.pk}/photographs/").save(
        {"image": Upload("a.jpg", picture()), "caption": "The fill"}, "Add photograph"
    )
    document, results = draft(assessment).document, owner.get(f"/assessments/{assessment.pk}/results/")
    waiting = results.save(button="Signed draft")
    assert "Waiting for a worker" in waiting.text and results.save(button="Signed draft").url == waiting.url
    edit(owner, assessment, "hazards.fill").save({"annual_probability": "0.1"})  # after asking, so not in this report
    work()
    content = owner.get(waiting.url).follow("Download the PDF").content

    cover, summary, *rest = pages_of(content, tmp_path)
    assert hostile in cover and all("DRAFT" in page for page in (cover, summary, *rest))
    assert "4.48 × 10⁻³" in summary and "Page 2 of" in summary
    text = " ".join(rest)
    for words in ("Contents", "Photograph 1. The fill", "Number of deaths, N", "self-signed"):
        assert words in text
    # Each in full, and in the summary as many sentences as fit in 4,500 characters.
    assert [f"{summary} {text}".count(word) for word in ("Long.", "long.")] == [3000 + 749, 1500 + 409]
    signature = poppler("pdfsig", content, tmp_path)
    assert all(words in signature for words in ("Signature is Valid", "Total document signed", "ETSI.CAdES.detached"))
    assert (
        len(poppler("pdfimages", content, tmp_path, "-list").splitlines()) == 3
    )  # two of heading, and the photograph: charts are vector
    poppler("pdfdetach", content, tmp_path, "-saveall")
    assert json.loads((tmp_path / "assessment.json").read_text()) == document


def test_the_final_report_is_made_once_and_names_both_people(owner, reviewer, tmp_path):
    owner.account.qualifications = "BE (Civil), CPEng"
    owner.account.save()
    revision = approve(reviewer, submitted(owner, sites()[0].document), note="Sound work.")
    work()
    reports.request_for_revision(owner.account, revision)
    jobs.run(Report.objects.get().job_id, HANDLERS)  # delivered again
    work()
    content = files.read(files.report(Report.objects.get(final=True).sha256))
    text = " ".join(pages_of(content, tmp_path))
    assert "DRAFT" not in text
    assert all(
        words in text
        for words in (
            "Owner, BE (Civil), CPEng",
            "by Reviewer of Agency",
            "Sound work.",
            "Rates that the record",
            "Appendix",
            revision.sha256,
        )
    )
    poppler("pdfdetach", content, tmp_path, "-saveall")
    assert files.digest((tmp_path / "revision.json").read_bytes()) == revision.sha256


def standing(content):
    page = InProcess().get("/verify/").save({"report": Upload("r.pdf", content)})
    assert "Cabin" not in page.text and "First Firm" not in page.text
    return page.tree.xpath("//main//h2")[0].text


def test_the_public_page_says_how_a_report_stands(owner, reviewer, plain_reports):
    assessment = start(owner, example(bare=True))
    assert standing(report_of(owner, assessment)) == "Genuine, but a draft"
    approve(reviewer, workflow.submit(owner.account, assessment))
    work()
    final = files.read(files.report(Report.objects.get(final=True).sha256))
    assert standing(final) == "Genuine and current"
    approve(reviewer, workflow.submit(owner.account, assessment))
    assert standing(final) == "Genuine, but superseded"


def test_any_alteration_fails_even_with_a_forged_receipt(owner, plain_reports):
    from pyhanko.pdf_utils import generic
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import signers

    genuine = report_of(owner, start(owner))
    editor = IncrementalPdfFileWriter(io.BytesIO(genuine))
    editor.root["/Lang"] = generic.pdf_string("fr")
    editor.update_root()
    editor.write(edited := io.BytesIO())
    stranger = signers.SimpleSigner.load_pkcs12_data(self_signed(), other_certs=[])
    unsigned = IncrementalPdfFileWriter(io.BytesIO(pdf.require_pango().HTML(string="Forged").write_pdf()))
    foreign = signers.sign_pdf(unsigned, signers.PdfSignatureMetadata(field_name="riskportal"), stranger).getvalue()

    def flipped(at):
        return genuine[:at] + bytes([genuine[at] ^ 1]) + genuine[at + 1 :]

    assert standing(flipped(genuine.rindex(b"0000>"))) == "Altered or unknown"  # in the signature's padding
    for content in (
        flipped(len(genuine) // 3),
        genuine + b"\n%",
        edited.getvalue(),
        foreign,
        genuine[:-9],
        b"%PDF-1.7",
    ):
        assert standing(content) == "Altered or unknown"
        files.write(f"signed/{files.digest(content)}.cer", signing.signer().signing_cert.dump())
        assert standing(content) == "Altered or unknown"


def test_an_organisations_key_and_a_timestamp_and_old_reports_still_verify(owner, settings, tmp_path, plain_reports):
    earlier = report_of(owner, start(owner))
    agency = self_signed("Test Agency", rsa.generate_private_key(65537, 2048))
    key, certificate, _ = pkcs12.load_key_and_certificates(agency, None)
    (tmp_path / "key.p12").write_bytes(
        pkcs12.serialize_key_and_certificates(
            b"k", key, certificate, None, serialization.BestAvailableEncryption(b"open sesame")
        )
    )
    settings.SIGNING_KEY, settings.SIGNING_PASSWORD = str(tmp_path / "key.p12"), "open sesame"
    with timestamp_service() as clock:
        settings.TIMESTAMP_URL = clock.url
        later = signing.verify(report_of(owner, start(owner)))
    assert (later.signer, later.timestamped) == ("Test Agency (self-signed)", True)
    assert abs(later.at - datetime.now(UTC)) < timedelta(hours=1)
    assert (signing.verify(earlier).signer, signing.verify(earlier).timestamped) == (
        "riskportal (self-signed)",
        False,
    )


def test_a_failure_says_why_and_a_retry_succeeds(owner, settings, plain_reports):
    settings.TIMESTAMP_URL = f"http://127.0.0.1:{free_port()}/"
    job = reports.request_draft(owner.account, start(owner))
    work()
    failed = owner.get(f"/jobs/{job.pk}/")
    assert "The timestamp service did not answer" in failed.text
    settings.TIMESTAMP_URL = ""
    failed.save(button="Try again")
    work()
    assert "report is ready" in owner.get(failed.url).text


def test_a_missing_photograph_fails_the_report_rather_than_leaving_a_gap(owner):
    assessment = start(owner)
    owner.get(f"/assessments/{assessment.pk}/photographs/").save(
        {"image": Upload("a.jpg", picture((7, 9))), "caption": "Gone"}, "Add photograph"
    )
    default_storage.delete(files.photograph(assessment.photographs.get().sha256))
    reports.request_draft(owner.account, assessment)
    work()
    assert "photograph is missing" in Job.objects.get().error


def test_a_worker_that_was_given_up_on_cannot_finish_and_attempts_are_capped(owner):
    job, finished = reports.request_draft(owner.account, start(owner)), []

    def falls_silent(job, progress):
        Job.objects.update(heard_at=timezone.now() - timedelta(hours=1))
        jobs.sweep()
        return lambda: finished.append(job)

    for _ in range(5):
        jobs.run(job.pk, {"report": falls_silent})
    job.refresh_from_db()
    assert (job.state, job.attempts, finished) == ("failed", 3, [])
